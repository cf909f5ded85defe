// Defines the digits in which a Circuit keeps its markings. They are at most q/2 in size, so cutting digits
// off rounds to the nearest. A digit of exactly q/2 has the opposite sign to the non-zero digit below it, and
// if it is the lowest it has the sign of the number.
//
// Each integer has one form, and forms compare lexicographically. A form has at most twice as many non-zero
// digits as the paper's compact form. In return, adding 1 changes only O(1) digits, and for an odd q the sign
// of one run of equal digits, while it can change all compact digits.
#pragma once

#include <cstdint>

#include "kernels/launch/machine.hpp"

namespace britton::detail {

/// Takes the lowest digit off `value`. `sign_below` is that of the last non-zero digit, or for the first the
/// opposite of the number's.
template <class Number>
std::int64_t take_nearest_digit(Number& value, std::int64_t q, int sign_below) {
  if constexpr (sizeof(Number) > sizeof(std::int64_t)) {
    if (auto word = static_cast<std::int64_t>(value); fits_word(value)) {
      const std::int64_t digit = take_nearest_digit(word, q, sign_below);
      value = word;
      return digit;
    }
  }
  if (q == 2) {
    const std::int64_t digit = (value & 1) != 0 ? -sign_below : 0;
    value = (value - digit) >> 1;
    return digit;
  }
  const Number quotient = magnitude(value) < q ? 0 : value / q;
  const auto digit = static_cast<std::int64_t>(value - quotient * q);
  const int sign = sign_of(digit);
  const int carry = 2 * magnitude(digit) + (sign == sign_below ? 1 : 0) > q ? sign : 0;
  value = quotient + carry;
  return digit - carry * q;
}

}  // namespace britton::detail
