#include "host/groups/baumslag/affine_frames.hpp"

#include <bit>
#include <cstring>

namespace britton::detail {
namespace {

static_assert(std::endian::native == std::endian::little);

/// The eight bytes at `next`, with zeros for those past `end`.
std::uint64_t load(const char* begin, const char* next, const char* end) {
  std::uint64_t bytes = 0;
  if (end - next >= 8) [[likely]] {
    std::memcpy(&bytes, next, 8);
  } else if (end - begin >= 8) {
    std::memcpy(&bytes, end - 8, 8);
    bytes >>= 8 * (8 - (end - next));
  } else {
    std::memcpy(&bytes, next, static_cast<std::size_t>(end - next));
  }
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
  if (std::int64_t whole = 0; window_.is_integer(m, whole)) {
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
    if (top_.h != 0 || !window_.is_integer(top_.m, k)) return std::nullopt;
    return circuit_->integer(k);
  }
  if (anchor().height != Int{-top_.h}) return std::nullopt;
  spill(top_.m, Int{top_.h});
  if (!sums_.is_multiple(anchor().sum, Int{})) return std::nullopt;
  return sums_.take(anchor().sum, Int{});
}

std::optional<Int> AffineFrames::take_power_of_t() {
  if ((top_.flags & anchored) != 0) spill(top_.m, Int{top_.h});
  if ((top_.flags & anchored) == 0) return top_.m == 0 ? std::optional(Int{top_.h}) : std::nullopt;
  return sums_.is_zero(anchor().sum) ? std::optional(anchor().height) : std::nullopt;
}

void AffineFrames::take_reversed(Word& out) {
  spill(top_.m, Int{top_.h});
  Anchor& base = anchor();
  // a^A t^h = t^f a^k t^(h - f) with an integer k, and Britton-reduced if f is as near to 0 as it can be.
  const Int f = sums_.is_multiple(base.sum, Int{}) ? Int{} : sums_.ceiling(base.sum).value_or(Int{});
  append(*circuit_, out, {gen_t, circuit_->subtract(circuit_->add(base.height, Int{top_.h}), f)});
  append(*circuit_, out, {gen_a, sums_.take(base.sum, f)});
  append(*circuit_, out, {gen_t, f});
}

std::size_t AffineFrames::run(std::string_view letters) {
  frames_.reserve(frames_.size() + letters.size() + 1);
  Frame* above = frames_.data() + frames_.size();
  std::int64_t m = top_.m;
  std::int64_t h = top_.h;
  std::int32_t flags = top_.flags;
  const char* const end = letters.data() + letters.size();
  const char* next = letters.data();
  const std::uint64_t longest = std::uint64_t{b_bit} << 8 * window_.letters;
  while (next != end) {
    const std::uint64_t text = load(letters.data(), next, end);
    const auto length = static_cast<int>(
        lesser<std::ptrdiff_t>(std::countr_zero((text & 0x0202020202020202U) | longest) / 8, end - next));
    window_.advance(text, length, m, h);
    next += length;
    if (!window_.holds(m, h)) [[unlikely]]
      break;
    const std::uint64_t letter = text >> 8 * length;
    if ((letter & b_bit) == 0) continue;

    // `opens` is the flag of the frame that this letter would open; it may close one with the other flag.
    const std::int64_t positive = static_cast<std::int64_t>(letter / positive_bit) & 1;
    const auto opens = static_cast<std::int32_t>(by_b_inverse - positive);
    const std::int32_t closes = opens ^ (by_b | by_b_inverse);
    if (flags == (closes | anchored)) [[unlikely]]
      break;
    ++next;
    std::int64_t k = 0;
    const std::int64_t fraction = window_.is_integer(m, k) ? 0 : 1;
    const std::int64_t if_b = -positive;
    if (((flags ^ closes) | (m & if_b) | ((h | fraction) & ~if_b)) != 0) {
      *above++ = {m, static_cast<std::int32_t>(h), flags};
      m = h = 0;
      flags = opens;
    } else {
      const Frame below = *--above;
      m = below.m + (h & if_b) * window_.unit(below.h);
      h = below.h + (k & ~if_b);
      flags = below.flags;
      if (!window_.holds(m, h)) [[unlikely]]
        break;
    }
  }
  frames_.resize(static_cast<std::size_t>(above - frames_.data()));
  top_ = {m, static_cast<std::int32_t>(h), flags};
  if (!window_.holds(m, h)) spill(m, circuit_->integer(h));
  return static_cast<std::size_t>(next - letters.data());
}

}  // namespace britton::detail
