#include "host/families/baumslag/lane_stacks.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

#include "host/base/highway.hpp"
#include "kernels/baumslag/generators.hpp"

#define HWY_TARGET_INCLUDE "host/families/baumslag/lane_stacks.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "host/base/text_vectors.hpp"

HWY_BEFORE_NAMESPACE();
namespace britton::detail::HWY_NAMESPACE {
namespace {

// Emulated vectors are slower than the ordinary solver.
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

std::optional<LaneStacks> affine(std::int64_t /*m*/, std::int64_t /*n*/) { return std::nullopt; }
std::optional<LaneStacks> paths(std::int64_t /*m*/, std::int64_t /*n*/) { return std::nullopt; }

#else

constexpr std::size_t tile = LaneStreams::tile;

// The two lowest bits of a frame's state say which letter opened it. They are 0 for the lowest frame.
constexpr int by_b = 1;
constexpr int by_b_inverse = 2;

// The code of a letter has those two bits, the exponents of a and of t in two bits each, and two flags.
constexpr int place_of_a = 2;
constexpr int place_of_t = 4;
constexpr int opens_frame = 0x40;
constexpr int ends_word = 0x80;

/// By the three lowest bits of a byte, plus 8 for a small letter.
constexpr std::array<Byte, 16> codes = [] {
  std::array<Byte, 16> table{opens_frame | ends_word};
  for (const char letter : std::string_view("atbATB")) {
    const int sign = exponent_of(letter);
    const std::uint32_t generator = generator_of(letter);
    table[static_cast<std::size_t>((letter & 7) + (sign > 0 ? 8 : 0))] =
        static_cast<Byte>(generator == gen_b   ? opens_frame | (sign > 0 ? by_b : by_b_inverse)
                          : generator == gen_a ? (sign & 3) << place_of_a
                                               : (sign & 3) << place_of_t);
  }
  return table;
}();

template <class T>
struct Lanes {
  using Number = T;
  using Tag = hn::CappedTag<T, 64 / sizeof(T)>;
  using Numbers = hn::Vec<Tag>;
  using Flags = hn::Mask<Tag>;

  static constexpr Tag tag{};
  static constexpr std::size_t count = hn::MaxLanes(Tag());
  static constexpr int bits = 8 * sizeof(T);
  /// The sum of two numbers within this bound does not wrap.
  static constexpr T bound = T{1} << (bits - 2);

  /// Hides the value from GCC, which would build a known constant anew at every step.
  static HWY_INLINE Numbers all(std::int64_t value) {
    asm("" : "+r"(value));
    return hn::Set(tag, static_cast<T>(value));
  }

  /// Each part of 16 bytes comes from its own stream.
  template <class Part>
  static HWY_INLINE hn::Vec<Part> load_parts(Part part, const char* first, std::size_t stride) {
    if constexpr (hn::MaxLanes(Part()) * sizeof(T) == tile) {
      return hn::BitCast(part, hn::LoadU(hn::Full128<Byte>(), reinterpret_cast<const Byte*>(first)));
    } else {
      const hn::Half<Part> half;
      const std::size_t parts = hn::MaxLanes(half) * sizeof(T) / tile;
      return hn::Combine(part, load_parts(half, first + parts * stride, stride),
                         load_parts(half, first, stride));
    }
  }

  static constexpr std::size_t rows = tile / sizeof(T);

  /// Each lane of a row gets the codes of as many letters of its stream as it has bytes.
  static HWY_INLINE void fetch(const char* first, std::size_t stride, Numbers* tile_rows) {
    // Not std::array, whose members are compiled without this target's instructions.
    Numbers from[rows];
    Numbers to[rows];
    for (std::size_t i = 0; i < rows; ++i) from[i] = load_parts(tag, first + i * stride, rows * stride);
    // Perfect shuffles transpose each part.
    for (std::size_t done = 1; done < rows; done *= 2) {
      for (std::size_t i = 0; i < rows / 2; ++i) {
        to[2 * i] = hn::InterleaveLower(tag, from[i], from[i + rows / 2]);
        to[2 * i + 1] = hn::InterleaveUpper(tag, from[i], from[i + rows / 2]);
      }
      for (std::size_t i = 0; i < rows; ++i) from[i] = to[i];
    }
    const hn::Repartition<Byte, Tag> bytes;
    for (std::size_t i = 0; i < rows; ++i) {
      const auto places = hn::Or(hn::And(hn::BitCast(bytes, from[i]), hn::Set(bytes, 7)),
                                 hn::And(hn::BitCast(bytes, hn::ShiftRight<2>(from[i])), hn::Set(bytes, 8)));
      tile_rows[i] = hn::BitCast(tag, hn::TableLookupBytes(hn::LoadDup128(bytes, codes.data()), places));
    }
  }

  static HWY_INLINE void report(Flags flags, std::uint32_t* bits) {
    hn::StoreMaskBits(tag, flags, reinterpret_cast<Byte*>(bits));
  }

  /// The state is four times a small number, plus the letter that opened the frame.
  struct Frame {
    Numbers x;
    Numbers state;
  };

  /// What a frame would leave if it were closed: b a^k b^-1 = t^k, and b^-1 t^h b = a^h.
  struct Pinch {
    Flags holds;  ///< In the other lanes the exponents mean nothing.
    Numbers as;
    Numbers ts;
  };
};

/// a^A t^h in BS(1,q) is the integer A q^point, with h in the state. That integer is held divided by the odd
/// part of q^point, modulo the size of a lane, so that a shift gives A. Lanes of 16 bits are for q = ±2
/// alone.
template <class T>
class Fractions : public Lanes<T> {
 public:
  using L = Lanes<T>;
  using L::all;
  using typename L::Flags;
  using typename L::Frame;
  using typename L::Numbers;
  using typename L::Pinch;

  /// By level, which is h + point. The first and the last stand for all that are out of range.
  struct Tables {
    /// `turned` exchanges t with its inverse.
    Tables(std::int64_t q, bool turned) {
      std::array<std::int64_t, 14> powers{1};
      std::size_t levels = 1;
      for (; levels < powers.size() && magnitude(powers[levels - 1] * q) <= L::bound; ++levels)
        powers[levels] = powers[levels - 1] * q;
      const std::size_t middle = (levels - 1) / 2;
      one = powers[middle];
      level_of_one = static_cast<std::int64_t>(turned ? levels - middle : middle + 1);
      for (std::size_t i = 0; i < levels; ++i) {
        const std::size_t level = turned ? levels - i : i + 1;
        most_as[level] = static_cast<Byte>(std::min<std::int64_t>(255, L::bound / magnitude(powers[i])));
        const std::uint64_t unit = static_cast<std::uint64_t>(powers[i]) * Divisor(one).odd_inverse();
        for (std::size_t k = 0; k < sizeof(T); ++k) units[k][level] = static_cast<Byte>(unit >> 8 * k);
      }
    }

    std::int64_t one = 1;  ///< q^point
    std::int64_t level_of_one = 0;
    std::array<std::array<Byte, 16>, sizeof(T)> units{};  ///< The bytes of what x gains from one letter a.
    std::array<Byte, 16> most_as{};                       ///< That keep the gain within the bound.
  };

  static constexpr T identity = 0;
  static constexpr std::size_t cycles_a_turn = 30;
  static constexpr std::size_t more_turns = 0;

  HWY_INLINE explicit Fractions(const Tables& tables)
      : twos_(std::countr_zero(static_cast<std::uint64_t>(tables.one))),
        odd_part_(all(tables.one >> twos_)),
        even_mask_(all(Divisor(tables.one).even_mask())),
        past_quotients_(all(L::bound / magnitude(tables.one) + 1)),
        level_of_one_(all(tables.level_of_one)),
        most_as_(table(tables.most_as)) {
    for (std::size_t k = 0; k < sizeof(T); ++k) units_[k] = table(tables.units[k]);
    assert(!is_binary || tables.one == 1 << binary_point);
    whole_units_ = unit_by_bytes(hn::Iota(L::tag, 0));
  }

  /// It needs a power of t where `is_b`, and elsewhere a power of a. It fails wherever `misses` is not zero.
  [[nodiscard]] HWY_INLINE Pinch pinch(Frame top, Flags is_b, Numbers misses) const {
    const Numbers k = is_binary ? hn::ShiftRight<binary_point>(top.x) : hn::ShiftRightSame(top.x, twos_);
    const Numbers h = hn::ShiftRight<2>(top.state);
    const Flags fits = hn::Eq(hn::Or(misses, hn::IfThenElse(is_b, top.x, hn::OrAnd(h, top.x, even_mask_))),
                              hn::Zero(L::tag));
    // What the odd part does not divide has a huge quotient, as in a Divisor.
    return {is_binary ? fits : hn::And(fits, hn::Lt(hn::Abs(k), past_quotients_)), h, k};
  }

  /// By a^as or t^ts. Sets the sign of `strays` where the frame has left its range.
  HWY_INLINE void multiply(Frame& top, Numbers as, Numbers ts, Numbers& strays) const {
    const hn::RebindToUnsigned<typename L::Tag> sizes;
    const Numbers level =
        hn::BitCast(L::tag, hn::Min(hn::BitCast(sizes, hn::Add(hn::ShiftRight<2>(top.state), level_of_one_)),
                                    hn::BitCast(sizes, last_level_)));
    const Numbers unit = unit_at(level);
    top = {hn::Add(top.x, hn::Mul(as, unit)), hn::Add(top.state, hn::ShiftLeft<2>(ts))};
    strays = hn::Or3(strays, hn::Add(is_binary ? top.x : hn::Mul(top.x, odd_part_), bound_),
                     hn::Add(top.state, bound_));
    strays = hn::Or(strays, hn::Sub(hn::TableLookupBytes(most_as_, level), hn::Abs(as)));
  }

 private:
  static constexpr bool is_binary = sizeof(T) == 2;
  static constexpr int binary_point = 6;
  static constexpr bool has_lane_for_each_level = sizeof(T) == 4 && L::count == 16;

  [[nodiscard]] HWY_INLINE Numbers unit_at(Numbers level) const {
    if constexpr (has_lane_for_each_level) {
      return hn::TableLookupLanes(whole_units_, hn::IndicesFromVec(L::tag, level));
    } else {
      return unit_by_bytes(level);
    }
  }

  /// The other bytes of a lane look up level 0, which has zeros.
  [[nodiscard]] HWY_INLINE Numbers unit_by_bytes(Numbers level) const {
    Numbers unit = hn::TableLookupBytes(units_[sizeof(T) - 1], level);
    for (std::size_t k = sizeof(T) - 1; k-- > 0;)
      unit = hn::Or(hn::ShiftLeft<8>(unit), hn::TableLookupBytes(units_[k], level));
    return unit;
  }

  static HWY_INLINE Numbers table(const std::array<Byte, 16>& entries) {
    return hn::BitCast(L::tag, hn::LoadDup128(hn::Repartition<Byte, typename L::Tag>(), entries.data()));
  }

  int twos_;
  Numbers odd_part_;
  Numbers even_mask_;
  Numbers past_quotients_;
  Numbers level_of_one_;
  Numbers last_level_ = all(15);
  Numbers bound_ = all(L::bound);
  Numbers most_as_;
  Numbers units_[sizeof(T)];
  Numbers whole_units_;
};

/// An element of BS(m,n) is a^r1 t^±1 a^r2 t^±1 ... a^k in only one way, with residues r and no pinch. Here x
/// is a bit 1, followed by a digit for each letter t, and k is in the state. The digit of a^r t^-1 is r, and
/// that of a^r t is its complement. So the powers of t have only zeros, or only ones.
class Paths : public Lanes<std::int32_t> {
 public:
  struct Tables {
    std::int64_t m;
    std::int64_t n;
  };

  static constexpr std::int64_t greatest_exponent = 256;
  static constexpr Number identity = 1;
  static constexpr std::size_t cycles_a_turn = 72;
  std::size_t more_turns = 0;

  HWY_INLINE explicit Paths(const Tables& group)
      : width_(std::max(2, static_cast<int>(std::bit_width(
                               static_cast<std::uint32_t>(magnitude(group.m) + magnitude(group.n) - 1))))),
        up_(passage(group.n, group.m)),
        down_(passage(group.m, group.n)),
        digit_mask_(all((1 << width_) - 1)),
        longest_before_push_(all((1 << (31 - width_)) - 1)),
        most_ts_(all(30 / width_)),
        by_width_(all(whole_parts(256, width_))) {}

  /// As in Fractions.
  [[nodiscard]] HWY_INLINE Pinch pinch(Frame top, Flags is_b, Numbers misses) const {
    const Numbers k = hn::ShiftRight<2>(top.state);
    // For a power of t this is a power of 2, and as a float it tells the number of digits.
    const Numbers even = hn::Add(top.x, hn::And(top.x, one_));
    const Numbers length =
        hn::Sub(hn::ShiftRight<23>(hn::BitCast(tag, hn::Abs(hn::ConvertTo(reals, even)))), exponent_bias_);
    const hn::Repartition<std::int16_t, Tag> halves;
    const Numbers digits = hn::ShiftRight<8>(
        hn::BitCast(tag, hn::Mul(hn::BitCast(halves, length), hn::BitCast(halves, by_width_))));
    misses =
        hn::Or(misses, hn::IfThenElse(is_b, hn::OrAnd(k, even, hn::Sub(even, one_)), hn::Xor(top.x, one_)));
    return {hn::Eq(misses, hn::Zero(tag)), hn::IfThenElse(hn::TestBit(top.x, one_), digits, hn::Neg(digits)),
            k};
  }

  /// By a^as or t^ts. Sets the sign of `strays` where the frame has left its range.
  HWY_INLINE void multiply(Frame& top, Numbers as, Numbers ts, Numbers& strays) {
    const Numbers zero = hn::Zero(tag);
    Numbers k = hn::Add(hn::ShiftRight<2>(top.state), as);
    Numbers left = hn::Abs(ts);
    strays = hn::Or(strays, hn::Sub(most_ts_, left));
    const Flags rises = hn::Gt(ts, zero);
    const Passage way{
        hn::IfThenElse(rises, up_.from, down_.from), hn::IfThenElse(rises, up_.to, down_.to),
        hn::IfThenElse(hn::RebindMask(reals, rises), up_.half_reciprocal, down_.half_reciprocal)};
    const Numbers complement = hn::IfThenElseZero(rises, digit_mask_);
    while (true) {
      strays = hn::Or(strays, hn::Sub(greatest_k_, hn::Abs(k)));
      step(top.x, k, hn::Gt(left, zero), way, complement, strays);
      // A word that has failed keeps no other waiting.
      if (HWY_LIKELY(hn::AllFalse(tag, hn::Gt(left, one_)))) break;
      left = hn::IfThenZeroElse(hn::Lt(strays, zero), hn::Sub(left, one_));
      ++more_turns;
    }
    top.state = hn::Or(hn::ShiftLeft<2>(k), hn::And(top.state, three_));
  }

 private:
  using RealTag = hn::RebindToFloat<Tag>;
  static constexpr RealTag reals{};

  /// a^(from j) t^±1 = t^±1 a^(to j), with from > 0.
  struct Passage {
    Numbers from;
    Numbers to;
    hn::Vec<RealTag> half_reciprocal;
  };

  static HWY_INLINE Passage passage(std::int64_t from, std::int64_t to) {
    return {all(magnitude(from)), all(to * sign_of(from)),
            hn::Set(reals, 0.5F / static_cast<float>(magnitude(from)))};
  }

  /// One letter t or t^-1, in the lanes that move.
  HWY_INLINE void step(Numbers& path, Numbers& k, Flags moves, const Passage& way, Numbers complement,
                       Numbers& strays) const {
    // The floor of k / from is the integer nearest to (2 k + 1 - from) / (2 from). The residue confirms it.
    const Numbers j = hn::NearestInt(
        hn::Mul(hn::ConvertTo(reals, hn::Add(hn::Add(k, k), hn::Sub(one_, way.from))), way.half_reciprocal));
    const Numbers r = hn::Sub(k, hn::Mul(j, way.from));
    // This is the residue in the last digit, if that has the other letter.
    const Numbers before = hn::AndNot(hn::Xor(path, complement), digit_mask_);
    const Flags pinches =
        hn::And(hn::Eq(r, hn::Zero(tag)), hn::And(hn::Ne(path, one_), hn::Lt(before, hn::Abs(way.to))));
    const Numbers faults = hn::Or3(r, hn::Sub(hn::Sub(way.from, one_), r),
                                   hn::IfThenZeroElse(pinches, hn::Sub(longest_before_push_, path)));
    strays = hn::Or(strays, hn::IfThenElseZero(moves, faults));
    k = hn::IfThenElse(moves, hn::Add(hn::Mul(j, way.to), hn::IfThenElseZero(pinches, before)), k);
    const Numbers pushed = hn::Or(hn::ShiftLeftSame(path, width_), hn::Xor(r, complement));
    path = hn::IfThenElse(moves, hn::IfThenElse(pinches, hn::ShiftRightSame(path, width_), pushed), path);
  }

  int width_;
  Passage up_;
  Passage down_;
  Numbers digit_mask_;
  Numbers longest_before_push_;
  Numbers most_ts_;
  Numbers by_width_;  ///< 256 / width, rounded up.
  /// A float holds twice this exactly, and four times its product with an exponent does not wrap.
  Numbers greatest_k_ = all(1 << 20);
  Numbers exponent_bias_ = all(127);
  Numbers one_ = all(1);
  Numbers three_ = all(3);
};

template <class Elements>
[[gnu::flatten]] std::size_t read(const typename Elements::Tables& tables, const LaneStreams& streams,
                                  std::size_t depth, LaneReports reports) {
  using L = Lanes<typename Elements::Number>;
  using Numbers = typename L::Numbers;
  using Flags = typename L::Flags;
  using Frame = typename L::Frame;
  assert(depth <= LaneStacks::deepest && depth % LaneStacks::rows_at_once == 0 && streams.steps % tile == 0);
  Elements elements(tables);
  const Numbers zero = hn::Zero(L::tag);
  const Numbers identity = L::all(Elements::identity);
  const Numbers b = L::all(by_b);
  const Numbers either_b = L::all(by_b | by_b_inverse);
  const Numbers opening = L::all(opens_frame);
  const Numbers ending = L::all(ends_word);

  // The nearest first. The last one stands for all that were dropped, and is out of range.
  Frame below[LaneStacks::deepest + 1];
  for (std::size_t i = 0; i <= depth; ++i) below[i] = {zero, L::all(L::bound / 2 * 3)};
  Frame top{identity, zero};
  Numbers strays = zero;

  const auto step = [&](Numbers code) HWY_ATTR {
    const Flags is_identity = hn::Eq(hn::Or(hn::Xor(top.x, identity), top.state), zero);
    L::report(is_identity, reports.identities++);
    L::report(hn::Lt(strays, zero), reports.failures++);
    strays = hn::IfThenZeroElse(hn::TestBit(code, ending), strays);

    // Only b and its inverse differ in both bits.
    const typename L::Pinch pinch =
        elements.pinch(top, hn::TestBit(code, b), hn::AndNot(hn::Xor(top.state, code), either_b));
    const Flags pinches = pinch.holds;
    // The end of a word opens a frame too, which no letter closes.
    const Flags opens = hn::TestBit(code, opening);
    const auto choose = [&](Frame pushed, Frame same, Frame popped) HWY_ATTR {
      return Frame{hn::IfThenElse(pinches, popped.x, hn::IfThenElse(opens, pushed.x, same.x)),
                   hn::IfThenElse(pinches, popped.state, hn::IfThenElse(opens, pushed.state, same.state))};
    };
    Frame above = top;
    Frame here = below[0];
    top = choose({identity, hn::And(code, either_b)}, top, here);
    for (Frame* rows = below; rows != below + depth; rows += LaneStacks::rows_at_once) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < LaneStacks::rows_at_once; ++i) {
        const Frame deeper = rows[i + 1];
        rows[i] = choose(above, here, deeper);
        above = here;
        here = deeper;
      }
    }

    const Numbers as = hn::ShiftRight<L::bits - 2>(hn::ShiftLeft<L::bits - 2 - place_of_a>(code));
    const Numbers ts = hn::ShiftRight<L::bits - 2>(hn::ShiftLeft<L::bits - 2 - place_of_t>(code));
    elements.multiply(top, hn::IfThenElse(pinches, pinch.as, as), hn::IfThenElse(pinches, pinch.ts, ts),
                      strays);
  };

  for (std::size_t place = 0; place < streams.steps; place += tile) {
    Numbers rows[L::rows];
    L::fetch(streams.first + place, streams.stride, rows);
    for (Numbers code : rows) {
#pragma GCC unroll 1
      for (int left = L::bits; left > 0; left -= 8, code = hn::ShiftRight<8>(code)) step(code);
    }
  }
  return streams.steps + elements.more_turns;
}

template <class Elements>
LaneStacks stacks_of(const typename Elements::Tables& tables) {
  return {Elements::count, Elements::cycles_a_turn, std::bind_front(read<Elements>, tables)};
}

std::optional<LaneStacks> affine(std::int64_t m, std::int64_t n) {
  const std::int64_t q = m * n;
  const bool turned = magnitude(m) != 1;
  // Up to this the point is at least 3, so no pinch leaves enough letters t to bring a dropped frame into
  // range.
  constexpr std::int64_t greatest_q = 32;
  if ((turned && magnitude(n) != 1) || magnitude(q) == 1 || magnitude(q) > greatest_q) return std::nullopt;
  if (magnitude(q) == 2) return stacks_of<Fractions<std::int16_t>>({q, turned});
  return stacks_of<Fractions<std::int32_t>>({q, turned});
}

std::optional<LaneStacks> paths(std::int64_t m, std::int64_t n) {
  if (std::max(magnitude(m), magnitude(n)) > Paths::greatest_exponent) return std::nullopt;
  return stacks_of<Paths>({m, n});
}

#endif

}  // namespace
}  // namespace britton::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace britton::detail {

std::optional<LaneStacks> affine_lanes(std::int64_t m, std::int64_t n, Instructions instructions) {
  return BRITTON_FOR_INSTRUCTIONS(instructions, affine)(m, n);
}

std::optional<LaneStacks> path_lanes(std::int64_t m, std::int64_t n, Instructions instructions) {
  return BRITTON_FOR_INSTRUCTIONS(instructions, paths)(m, n);
}

}  // namespace britton::detail
#endif
