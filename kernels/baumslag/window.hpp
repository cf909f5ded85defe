// Britton-reduces words of G(1,q) in machine words, several letters at a time, with linear work.
//
// An element of BS(1,q) is a pair (A, h) in Z[1/q] x Z, which stands for the word a^A t^h. While |h| stays
// within `reach`, A is held as the fixed-point number m = A q^point. A table gives the pair of every short
// word in a and t, so the inner loop branches only at the letter b.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/baumslag/generators.hpp"

namespace britton::detail {

/// A b or its inverse, then the element (m, h).
struct WindowFrame {
  enum Flag : std::int32_t {
    by_b = 1,
    by_b_inverse = 2,
    anchored = 4,  ///< The element has a left factor that is kept elsewhere.
  };

  std::int64_t m;
  std::int32_t h;
  std::int32_t flags;

  [[nodiscard]] BRITTON_HD int beta() const { return (flags & by_b) - (flags & by_b_inverse) / 2; }
};

/// The top frame, whose h may have left the window, and the room for those below it.
struct WindowStack {
  WindowFrame* above;  ///< Past the last frame below the top.
  WindowFrame* end;
  std::int64_t m = 0;
  std::int64_t h = 0;
  std::int32_t flags = 0;
};

/// k q^f, where f is 0, or negative with k no multiple of q.
struct Fraction {
  std::int64_t k = 0;
  std::int64_t f = 0;
};

/// t^f a^k t^(h - f)
struct SmallElement {
  std::int64_t k = 0;
  std::int64_t f = 0;
  std::int64_t h = 0;
};

class Window {
 public:
  /// Sizes are chosen so that one step changes m by less than 2^59.
  explicit Window(std::int64_t q) : q_(q), by_q_(q), by_q_cubed_(q * q * q) {
    const std::int64_t base = greater<std::int64_t>(magnitude(q), 2);
    int digits = 0;
    for (Wide power = base; power <= Wide{1} << 54; power *= base) ++digits;
    const int letters = greater(1, lesser(+max_letters, digits / 5));
    longest_ = std::uint64_t{b_bit} << 8 * letters;
    reach_ = lesser(+max_reach, digits / 2 - (letters - 1));
    point_ = reach_ + letters - 1;
    const auto power = [q](std::int64_t e) {
      std::int64_t x = 1;
      scale_up(x, q, e);
      return x;
    };
    for (std::int64_t h = -reach_; h <= reach_; ++h) {
      scales_[max_reach + h] = power(h + reach_);
      units_[max_reach + h] = power(h + point_);
    }
    // An index is a bit 1, then two bits a letter. Dropping its last letter gives a smaller one.
    for (int index = 4; index < 2 << 2 * letters; ++index) {
      if (std::bit_width(static_cast<unsigned>(index)) % 2 == 0) continue;
      Step& step = steps_[index] = steps_[index / 4];
      const int sign = (index & 2) - 1;
      if (index % 2 == 0) step.a += static_cast<std::int32_t>(sign * power(step.h + letters - 1));
      if (index % 2 != 0) step.h += sign;
    }
    one_ = Divisor(power(point_));
    while (near_ < reach_ && Wide{power(near_ + 1)} * power(near_ + 1) <= 1 << 30) ++near_;
    near_one_ = Divisor(power(near_));
  }

  [[nodiscard]] BRITTON_HD bool is_binary() const { return q_ == 2; }
  [[nodiscard]] BRITTON_HD std::int64_t point() const { return point_; }
  /// What m gains from the letter a at height h.
  [[nodiscard]] BRITTON_HD std::int64_t unit(std::int64_t h) const { return units_[max_reach + h]; }
  /// Whether m stands for an integer, which is then `k`.
  BRITTON_HD bool is_integer(std::int64_t m, std::int64_t& k) const { return one_.divide(m, k); }

  [[nodiscard]] BRITTON_HD bool holds(std::int64_t m, std::int64_t h) const {
    const bool h_fits = static_cast<std::uint64_t>(h + reach_) <= static_cast<std::uint64_t>(2 * reach_);
    const bool m_fits = static_cast<std::uint64_t>((m >> 60) + 1) < 2;
    return h_fits && m_fits;
  }

  /// With it, t^f a^k t^(h - f) is the Britton-reduced word of (m, h).
  [[nodiscard]] BRITTON_HD Fraction fraction(std::int64_t m) const {
    return is_binary() ? fraction<true>(m) : fraction<false>(m);
  }
  template <bool binary>
  [[nodiscard]] BRITTON_HD Fraction fraction(std::int64_t m) const {
    if (binary) {  // Without a branch.
      const unsigned zeros = trailing_zeros(static_cast<std::uint64_t>(m) | std::uint64_t{1} << binary_point);
      return {m >> zeros, std::int64_t{zeros} - binary_point};
    }
    Fraction x;
    if (is_integer(m, x.k)) return x;
    x = {m, -point_};
    for (std::int64_t k = 0; by_q_cubed_.divide(x.k, k); x.f += 3) x.k = k;
    for (std::int64_t k = 0; by_q_.divide(x.k, k); ++x.f) x.k = k;
    return x;
  }

  /// That of a frame of the stack, or of its top if the frame is `stack.above`.
  [[nodiscard]] BRITTON_HD SmallElement element(const WindowStack& stack, const WindowFrame* frame) const {
    const bool is_top = frame == stack.above;
    const Fraction a = fraction(is_top ? stack.m : frame->m);
    return {a.k, a.f, is_top ? stack.h : frame->h};
  }

  /// Whether a position of a merge pinches: that is, whether left t^y right, or left a^y right unless `inner`
  /// is positive, is a power of a if `outer` is positive or else of t. If so, y becomes that
  /// exponent. Also false if the numbers are not very small. Its only branches are those for false.
  /// Each y waits for the last, so for q = 2 shifts take the place of slower products.
  template <bool binary>
  BRITTON_HD bool pinches(SmallElement left, SmallElement right, int inner, int outer,
                          std::int64_t& y) const {
    // Each is zero if the number is in its range.
    const auto past_word = [](std::int64_t x) { return (static_cast<std::uint64_t>(x) + (1 << 29)) >> 30; };
    const auto past_near = [&](std::int64_t e) -> std::uint64_t {
      if (binary) return static_cast<std::uint64_t>(e + binary_near) / (2 * binary_near);
      return static_cast<std::uint64_t>(e + near_) > static_cast<std::uint64_t>(2 * near_);
    };
    if (past_word(y) != 0) return false;
    const std::int64_t of_t = y & -static_cast<std::int64_t>(inner > 0);
    const std::int64_t second = left.h + of_t + right.f;
    if ((past_word(left.k) | past_word(right.k) | past_near(left.f) | past_near(left.h) |
         past_near(second)) != 0)
      return false;
    // The sum is A q^near.
    const auto term = [&](std::int64_t k, std::int64_t e) {
      return binary ? k << (e + binary_near) : k * scales_[max_reach - reach_ + near_ + e];
    };
    const std::int64_t sum = term(left.k, left.f) + term(y - of_t, left.h) + term(right.k, second);
    const std::int64_t h = left.h + of_t + right.h;
    std::int64_t k = sum >> binary_near;
    const bool is_integer = binary ? k << binary_near == sum : near_one_.divide(sum, k);
    // A power of a has h = 0, and a power of t has k = 0.
    const std::int64_t if_a = -static_cast<std::int64_t>(outer > 0);
    if (!is_integer || ((h & if_a) | (k & ~if_a)) != 0) return false;
    y = h + k;
    return true;
  }

  /// Reads text[next, end) onto the stack, whose top the window holds, and returns how far it came. It stops
  /// after the top has left the window, and before a b that needs more room or may close an anchored frame.
  template <class Text>
  [[gnu::always_inline]] BRITTON_HD std::size_t read(WindowStack& stack, const Text& text, std::size_t next,
                                                     std::size_t end) const {
    return is_binary() ? read_as<true>(stack, text, next, end) : read_as<false>(stack, text, next, end);
  }

 private:
  static constexpr int max_letters = 4;
  static constexpr int max_reach = 24;

  struct Step {
    std::int32_t a;  ///< A q^(letters - 1)
    std::int32_t h;
  };

  template <bool binary, class Text>
  [[gnu::always_inline]] BRITTON_HD std::size_t read_as(WindowStack& stack, const Text& text,
                                                        std::size_t next, std::size_t end) const {
    WindowStack top = stack;
    const std::uint64_t longest = binary ? std::uint64_t{b_bit} << 8 * max_letters : longest_;
    bool easy = true;
    while (easy && next + 8 <= end) easy = step<binary>(top, load_letters(text, next), longest, next);
    while (easy && next < end) {
      easy = step<binary>(top, load_last_letters(text, next, end),
                          longest | std::uint64_t{b_bit} << 8 * (end - next), next);
    }
    stack = top;
    return next;
  }

  /// For q = 2 the sizes are constants, which spares the loop its loads.
  template <bool binary>
  [[nodiscard]] BRITTON_HD bool holds(const WindowStack& top) const {
    if (!binary) return holds(top.m, top.h);
    return static_cast<std::uint64_t>(top.h + max_reach) <= 2 * max_reach &&
           static_cast<std::uint64_t>((top.m >> 60) + 1) < 2;
  }

  /// Reads a word in a and t, up to a bit of `stops`, and the b after it, from eight bytes.
  template <bool binary>
  [[gnu::always_inline]] BRITTON_HD bool step(WindowStack& top, std::uint64_t bytes, std::uint64_t stops,
                                              std::size_t& next) const {
    const unsigned stop = trailing_zeros((bytes & 0x02020202U) | stops);
    // Bits 4 and 5 of a byte tell t and the sign. One product lines up four such pairs, the first on top.
    const std::uint32_t pairs = (static_cast<std::uint32_t>(bytes) >> 4 & 0x03030303U) * 0x40100401U;
    const Step word = steps_[(pairs | std::uint64_t{1} << 32) << stop / 4 >> 32];
    top.m += word.a * scales_[max_reach + top.h];
    top.h += word.h;
    next += stop / 8;
    if (!holds<binary>(top)) [[unlikely]]
      return false;

    const std::uint64_t letter = bytes >> stop;
    if ((letter & 1) == 0) return true;
    const auto positive = static_cast<std::int32_t>(letter / (positive_bit / b_bit) & 1);
    const std::int32_t closes = WindowFrame::by_b + positive;
    const std::int64_t if_inverse = positive - 1;
    const std::int64_t fraction_bits = binary ? (std::int64_t{1} << binary_point) - 1 : one_.even_mask();
    std::int64_t k = top.m >> binary_point;
    if (((top.flags ^ closes) | (top.m & (fraction_bits | ~if_inverse)) | (top.h & if_inverse)) != 0 ||
        (!binary && !is_integer(top.m, k))) {
      if (top.flags == (closes | WindowFrame::anchored) || top.above == top.end) [[unlikely]]
        return false;
      ++next;
      *top.above++ = {top.m, static_cast<std::int32_t>(top.h), top.flags};
      top.m = top.h = 0;
      top.flags = closes ^ (WindowFrame::by_b | WindowFrame::by_b_inverse);
      return true;
    }
    // One of h and k is zero: b a^k b^-1 = t^k, and b^-1 t^h b = a^h.
    ++next;
    const WindowFrame& below = *--top.above;
    top.m = below.m + top.h * unit(below.h);
    top.h = below.h + k;
    top.flags = below.flags;
    return holds<binary>(top);
  }

  static constexpr int binary_near = 16;
  static constexpr int binary_point = max_reach + max_letters - 1;

  std::int64_t q_;
  Divisor by_q_;
  Divisor by_q_cubed_;
  std::uint64_t longest_ = 0;  ///< Where a b would stand after the longest word in the table.
  std::int64_t reach_ = 0;
  std::int64_t point_ = 0;
  Divisor one_;            ///< q^point, the m of A = 1.
  std::int64_t near_ = 0;  ///< `pinches` takes heights up to this, so that q^(2 near) is at most 2^30.
  Divisor near_one_;
  Step steps_[2 << 2 * max_letters]{};
  std::int64_t scales_[2 * max_reach + 1]{};  ///< q^(h + reach)
  std::int64_t units_[2 * max_reach + 1]{};   ///< q^(h + point)
};

}  // namespace britton::detail
