// BS(1,q) in machine words, several letters at a time.
//
// An element is a pair (A, h) in Z[1/q] x Z, the word a^A t^h. While |h| is within `reach`, A is a
// fixed-point number m = A q^point. A table gives the pair of every short word in a and t, so that the only
// branches of the inner loop are those at b.
#pragma once

#include <cstdint>

#include "kernels/generators.hpp"

namespace britton::detail {

/// The plain arrays are read by device code.
struct Window {
  static constexpr int max_letters = 5;
  static constexpr int max_reach = 24;

  struct Step {
    std::int32_t a;  ///< A q^(letters - 1)
    std::int32_t h;
  };

  int letters = 0;  ///< The longest word in the table.
  int reach = 0;
  int point = 0;
  std::int64_t step_unit = 1;  ///< q^(letters - 1)

  Step steps[2 << 2 * max_letters] = {};        // NOLINT(modernize-avoid-c-arrays)
  std::int64_t scales[2 * max_reach + 1] = {};  // NOLINT(modernize-avoid-c-arrays)

  /// Division by q^point, by multiplying with the inverse of its odd part modulo 2^64.
  std::uint64_t odd_inverse = 1;
  int twos = 0;
  std::int64_t largest_quotient = 0;

  /// Sizes are chosen so that one step changes m by less than 2^58.
  explicit Window(std::int64_t q) {
    int digits = 0;
    for (Wide power = greater<std::int64_t>(magnitude(q), 2); power <= Wide{1} << 54; ++digits) {
      power *= greater<std::int64_t>(magnitude(q), 2);
    }
    letters = greater(1, lesser(+max_letters, digits / 5));
    reach = lesser(+max_reach, digits / 2 - (letters - 1));
    point = reach + letters - 1;
    const auto power = [q](int e) {
      std::int64_t x = 1;
      scale_up(x, q, e);
      return x;
    };
    step_unit = power(letters - 1);
    for (int i = 0; i <= 2 * reach; ++i) scales[i] = power(i);
    for (int length = 0; length <= letters; ++length) {
      for (int code = 0; code < 1 << 2 * length; ++code) {
        Step& step = steps[code | 1 << 2 * length];
        for (int i = 0; i < length; ++i) {
          const int sign = (code >> 2 * i & 2) - 1;
          const bool is_t = (code >> 2 * i & 1) != 0;
          if (!is_t) step.a += static_cast<std::int32_t>(sign * power(step.h + letters - 1));
          if (is_t) step.h += sign;
        }
      }
    }
    std::int64_t odd = power(point);
    largest_quotient = word_bound / magnitude(odd);
    for (; odd % 2 == 0; odd /= 2) ++twos;
    for (int i = 0; i < 6; ++i) odd_inverse *= 2 - static_cast<std::uint64_t>(odd) * odd_inverse;
  }

  /// What m gains from the letter a at height h.
  [[nodiscard]] BRITTON_HD std::int64_t unit(std::int64_t h) const { return scales[h + reach] * step_unit; }

  [[nodiscard]] BRITTON_HD bool holds(std::int64_t m, std::int64_t h) const {
    const bool h_fits = static_cast<std::uint64_t>(h + reach) <= static_cast<std::uint64_t>(2 * reach);
    const bool m_fits =
        static_cast<std::uint64_t>(m + word_bound / 2) < static_cast<std::uint64_t>(word_bound);
    return h_fits && m_fits;
  }

  /// Whether A is an integer, which is then put in `a`. Needs |m| <= word_bound.
  BRITTON_HD bool is_integer(std::int64_t m, std::int64_t& a) const {
    const std::int64_t odd_multiple = m >> twos;
    a = static_cast<std::int64_t>(static_cast<std::uint64_t>(odd_multiple) * odd_inverse);
    const std::uint64_t shifted =
        static_cast<std::uint64_t>(a) + static_cast<std::uint64_t>(largest_quotient);
    const bool exact = shifted <= 2 * static_cast<std::uint64_t>(largest_quotient);
    return static_cast<bool>(static_cast<int>(odd_multiple << twos == m) & static_cast<int>(exact));
  }

  /// Multiplies (m, h), which the window holds, by the first `length` letters in the bytes of `text`.
  BRITTON_HD void advance(std::uint64_t text, int length, std::int64_t& m, std::int64_t& h) const {
    // Bring bits 2 and 5 of each byte together, then let one product line up four of the pairs.
    const std::uint64_t pairs = (text >> 2 & 0x0101010101U) | (text >> 4 & 0x0202020202U);
    const auto code =
        static_cast<std::uint32_t>(pairs) * 0x01041040U >> 24 | static_cast<unsigned>(pairs >> 24 & 0x300);
    const unsigned end = 1U << 2 * length;
    const Step step = steps[(code & (end - 1)) | end];
    m += step.a * scales[h + reach];
    h += step.h;
  }
};

}  // namespace britton::detail
