#include "host/groups/baumslag/affine_frames.hpp"

#include <bit>

#include "host/base/clones.hpp"

namespace britton::detail {
namespace {

/// The letters from `next` on, which are fewer than eight, with zeros after them.
std::uint64_t load_last_letters(std::string_view letters, std::size_t next) {
  if (letters.size() >= 8)
    return load_letters(letters.data() + letters.size() - 8) >> 8 * (next + 8 - letters.size());
  std::uint64_t bytes = 0;
  for (std::size_t i = letters.size(); i > next; --i)
    bytes = bytes << 8 | static_cast<unsigned char>(letters[i - 1]);
  return bytes;
}

}  // namespace
AffineFrames::AffineFrames(Circuit& circuit, const BaumslagShape& shape)
    : circuit_(&circuit), window_(shape.q), sums_(circuit, shape.q) {
  clear();
}

void AffineFrames::clear() {
  top_ = {};
  frames_.clear();
  frames_.push_back({});
  anchors_.clear();
  sums_.clear();
}

void AffineFrames::open(int beta) {
  frames_.push_back(top_);
  top_ = {0, 0, beta > 0 ? by_b : by_b_inverse};
}

void AffineFrames::close() {
  if ((top_.flags & anchored) != 0) anchors_.pop_back();
  top_ = frames_.back();
  frames_.pop_back();
}

AffineFrames::Anchor& AffineFrames::anchor() {
  if ((top_.flags & anchored) == 0) anchors_.push_back({});
  top_.flags |= anchored;
  return anchors_.back();
}

/// Multiplies the anchor by (m, h), which takes the place of the window's element.
void AffineFrames::spill(std::int64_t m, Int h) {
  Anchor& base = anchor();
  if (std::int64_t whole = 0; window_.one.divide(m, whole)) {
    sums_.add(base.sum, whole, base.height);
  } else {
    sums_.add(base.sum, m, circuit_->add(base.height, Int{-window_.point}));
  }
  base.height = circuit_->add(base.height, h);
  top_.m = 0;
  top_.h = 0;
  if (base.sum == Sum::none && base.height.is_small() && window_.holds(0, base.height.low)) {
    top_.h = static_cast<std::int32_t>(base.height.low);
    top_.flags &= ~anchored;
    anchors_.pop_back();
  }
}

void AffineFrames::push_a(Int k) {
  const Wide m = top_.m + Wide{k.low} * window_.unit(top_.h);
  if (k.is_small() && fits_word(m) && window_.holds(static_cast<std::int64_t>(m), 0)) {
    top_.m = static_cast<std::int64_t>(m);
  } else {
    Anchor& base = anchor();
    sums_.add(base.sum, k, circuit_->add(base.height, Int{top_.h}));
  }
}

void AffineFrames::push_t(Int x) {
  const Int h = circuit_->add(x, Int{top_.h});
  if (h.is_small() && window_.holds(0, h.low)) {
    top_.h = static_cast<std::int32_t>(h.low);
  } else {
    spill(top_.m, h);
  }
}

std::optional<Int> AffineFrames::take_power_of_a() {
  if ((top_.flags & anchored) == 0) {
    std::int64_t k = 0;
    if (top_.h != 0 || !window_.one.divide(top_.m, k)) return std::nullopt;
    return circuit_->integer(k);
  }
  if (anchor().height != Int{-top_.h}) return std::nullopt;
  // An integer in the window cannot mend a fraction in the sum, so it stays out of the heap until the pinch.
  std::int64_t whole = 0;
  if (top_.h != 0 || !window_.one.divide(top_.m, whole)) {
    spill(top_.m, Int{top_.h});
    whole = 0;
  }
  Sum& sum = anchor().sum;
  if (!sums_.is_multiple(sum, Int{})) return std::nullopt;
  return circuit_->add(sums_.take(sum, Int{}), circuit_->integer(whole));
}

std::optional<Int> AffineFrames::take_power_of_t() {
  if ((top_.flags & anchored) != 0) spill(top_.m, Int{top_.h});
  if ((top_.flags & anchored) == 0) return top_.m == 0 ? std::optional(Int{top_.h}) : std::nullopt;
  return sums_.is_zero(anchor().sum) ? std::optional(anchor().height) : std::nullopt;
}

void AffineFrames::take_reversed(Word& out) {
  if ((top_.flags & anchored) == 0) {
    std::int64_t k = 0;
    std::int64_t f = 0;
    if (!window_.one.divide(top_.m, k)) f = remove_factors(k = top_.m, window_.q) - window_.point;
    if (k == 0) return append(*circuit_, out, {gen_t, Int{top_.h}});
    for (const Syllable s :
         {Syllable{gen_t, Int{top_.h - f}}, {gen_a, circuit_->integer(k)}, {gen_t, Int{f}}}) {
      if (!s.exponent.is_zero()) out.push_back(s);
    }
    return;
  }
  spill(top_.m, Int{top_.h});
  Anchor& base = anchor();
  // a^A t^h = t^f a^k t^(h - f) with an integer k, and Britton-reduced if f is as near to 0 as it can be.
  const Int f = sums_.is_multiple(base.sum, Int{}) ? Int{} : sums_.ceiling(base.sum).value_or(Int{});
  append(*circuit_, out, {gen_t, circuit_->subtract(circuit_->add(base.height, Int{top_.h}), f)});
  append(*circuit_, out, {gen_a, sums_.take(base.sum, f)});
  append(*circuit_, out, {gen_t, f});
}

BRITTON_CLONES std::size_t AffineFrames::run(std::string_view letters) {
  frames_.reserve(frames_.size() + letters.size() + 1);
  Frame* above = frames_.data() + frames_.size();
  std::int64_t m = top_.m;
  std::int64_t h = top_.h;
  std::int32_t flags = top_.flags;
  const std::uint64_t longest = std::uint64_t{b_bit} << 8 * window_.letters;
  // By the sign of the letter: the bits of m and h that must be zero for a pinch.
  const std::array<std::int64_t, 2> m_masks{window_.one.even_mask(), -1};
  std::size_t next = 0;

  // Reads a word in a and t, and the b after it, from eight bytes. Returns false where the slow path must.
  const auto step = [&](std::uint64_t text, std::uint64_t stops) __attribute__((always_inline)) {
    const auto length = static_cast<unsigned>(std::countr_zero((text & 0x0202020202020202U) | stops)) / 8;
    window_.advance(text, length, m, h);
    next += length;
    if (!window_.holds(m, h)) [[unlikely]]
      return false;
    const std::uint64_t letter = text >> 8 * length;
    if ((letter & b_bit) == 0) return true;

    const std::size_t positive = letter / positive_bit & 1;
    const std::int64_t if_inverse = static_cast<std::int64_t>(positive) - 1;
    const auto closes = static_cast<std::int32_t>(by_b + positive);
    if (flags == (closes | anchored)) [[unlikely]]
      return false;
    ++next;
    std::int64_t k = 0;
    if (((flags ^ closes) | (m & m_masks[positive]) | (h & if_inverse)) != 0 || !window_.one.divide(m, k)) {
      *above++ = {m, static_cast<std::int32_t>(h), flags};
      m = h = 0;
      flags = closes ^ (by_b | by_b_inverse);
      return true;
    }
    // One of h and k is zero: b a^k b^-1 = t^k, and b^-1 t^h b = a^h.
    const Frame below = *--above;
    m = below.m + h * window_.unit(below.h);
    h = below.h + k;
    flags = below.flags;
    return window_.holds(m, h);
  };
  bool easy = true;
  while (easy && next + 8 <= letters.size()) easy = step(load_letters(letters.data() + next), longest);
  while (easy && next < letters.size()) {
    easy =
        step(load_last_letters(letters, next), longest | std::uint64_t{b_bit} << 8 * (letters.size() - next));
  }

  frames_.resize(static_cast<std::size_t>(above - frames_.data()));
  top_ = {m, static_cast<std::int32_t>(h), flags};
  if (!window_.holds(m, h)) spill(m, circuit_->integer(h));
  return next;
}

}  // namespace britton::detail
