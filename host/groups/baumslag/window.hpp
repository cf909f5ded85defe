// BS(1,q) in machine words, several letters at a time.
//
// An element is a pair (A, h) in Z[1/q] x Z, the word a^A t^h. While |h| is within `reach`, A is a
// fixed-point number m = A q^point. A table gives the pair of every short word in a and t, so that the only
// branches of the inner loop are those at b.
#pragma once

#include <array>
#include <cstdint>

#include "kernels/generators.hpp"

namespace britton::detail {

struct Window {
  static constexpr int max_letters = 4;
  static constexpr int max_reach = 24;

  struct Step {
    std::int32_t a;  ///< A q^(letters - 1)
    std::int32_t h;
  };

  std::int64_t q;
  int letters = 0;  ///< The longest word in the table.
  int reach = 0;
  int point = 0;
  std::int64_t step_unit = 1;  ///< q^(letters - 1)

  std::array<Step, 2 << 2 * max_letters> steps{};
  std::array<std::int64_t, 2 * max_reach + 1> scales{};  ///< q^(h + reach)
  Divisor one;                                           ///< q^point, the m of A = 1.

  /// Sizes are chosen so that one step changes m by less than 2^58.
  explicit Window(std::int64_t ratio) : q(ratio) {
    int digits = 0;
    for (Wide power = greater<std::int64_t>(magnitude(q), 2); power <= Wide{1} << 54; ++digits) {
      power *= greater<std::int64_t>(magnitude(q), 2);
    }
    letters = greater(1, lesser(+max_letters, digits / 5));
    reach = lesser(+max_reach, digits / 2 - (letters - 1));
    point = reach + letters - 1;
    const auto power = [this](int e) {
      std::int64_t x = 1;
      scale_up(x, q, e);
      return x;
    };
    step_unit = power(letters - 1);
    for (int i = 0; i <= 2 * reach; ++i) scales.at(static_cast<std::size_t>(i)) = power(i);
    for (int length = 0; length <= letters; ++length) {
      for (int code = 0; code < 1 << 2 * length; ++code) {
        Step& step = steps.at(static_cast<std::size_t>(code | 1 << 2 * length));
        for (int i = 0; i < length; ++i) {
          const int sign = (code >> 2 * i & 2) - 1;
          const bool is_t = (code >> 2 * i & 1) != 0;
          if (!is_t) step.a += static_cast<std::int32_t>(sign * power(step.h + letters - 1));
          if (is_t) step.h += sign;
        }
      }
    }
    one = Divisor(power(point));
  }

  [[nodiscard]] std::int64_t scale(std::int64_t h) const {
    return scales[static_cast<std::size_t>(h + reach)];
  }

  /// What m gains from the letter a at height h.
  [[nodiscard]] std::int64_t unit(std::int64_t h) const { return scale(h) * step_unit; }

  [[nodiscard]] bool holds(std::int64_t m, std::int64_t h) const {
    const bool h_fits = static_cast<std::uint64_t>(h + reach) <= static_cast<std::uint64_t>(2 * reach);
    const bool m_fits = static_cast<std::uint64_t>((m >> 60) + 1) < 2;
    return h_fits && m_fits;
  }

  /// Multiplies (m, h), which the window holds, by the first `length` letters in the bytes of `text`.
  void advance(std::uint64_t text, unsigned length, std::int64_t& m, std::int64_t& h) const {
    // Bring bits 2 and 5 of each byte together, then let one product line up the four pairs.
    const auto first = static_cast<std::uint32_t>(text);
    const std::uint32_t pairs = (first >> 2 & 0x01010101U) | (first >> 4 & 0x02020202U);
    const unsigned code = pairs * 0x01041040U >> 24;
    const unsigned end = 1U << 2 * length;
    const Step step = steps[(code & (end - 1)) | end];
    m += step.a * scale(h);
    h += step.h;
  }
};

}  // namespace britton::detail
