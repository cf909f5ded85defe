// Gives the generators a, t and b of a Baumslag group their numbers, and tells which of them a letter stands
// for.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#include "kernels/launch/machine.hpp"

namespace britton::detail {

constexpr std::uint32_t gen_a = 0;
constexpr std::uint32_t gen_t = 1;
constexpr std::uint32_t gen_b = 2;

// Of the ASCII letters a t b A T B, only b and B have bit 1, only t and T have bit 2, and capitals lack
// bit 5.
constexpr unsigned b_bit = 0x02;
constexpr unsigned t_bit = 0x04;
constexpr unsigned positive_bit = 0x20;

BRITTON_HD constexpr std::uint32_t generator_of(char letter) {
  const auto bits = static_cast<unsigned char>(letter);
  return (bits & b_bit) | (bits & t_bit) / t_bit;
}

BRITTON_HD constexpr int exponent_of(char letter) {
  return static_cast<int>((static_cast<unsigned char>(letter) & positive_bit) / 16) - 1;
}

constexpr char letter_of(std::uint32_t generator, bool positive) {
  return static_cast<char>(static_cast<unsigned>("ATB"[generator]) | (positive ? positive_bit : 0));
}

static_assert(std::endian::native == std::endian::little);

/// Eight letters from `at` on, the first in the lowest byte.
template <class Text>
BRITTON_HD std::uint64_t load_letters(const Text& text, std::size_t at) {
  std::uint64_t bytes = 0;
  if constexpr (std::is_reference_v<decltype(text[at])>) {
    memcpy(&bytes, &text[at + 7] - 7, sizeof bytes);
  } else {  // The letters need not lie side by side.
    for (unsigned i = 0; i < 8; ++i)
      bytes |= std::uint64_t{static_cast<unsigned char>(text[at + i])} << 8 * i;
  }
  return bytes;
}

/// The same for fewer than eight letters, with zeros after them.
template <class Text>
BRITTON_HD std::uint64_t load_last_letters(const Text& text, std::size_t at, std::size_t end) {
  if (end >= 8) return load_letters(text, end - 8) >> 8 * (at + 8 - end);
  std::uint64_t bytes = 0;
  while (end > at) bytes = bytes << 8 | static_cast<unsigned char>(text[--end]);
  return bytes;
}

/// Counts the a's and A's in front of eight letters, up to seven, and adds their exponents to `sum`.
/// A loop over letters would mispredict a branch at every other one.
BRITTON_HD inline unsigned skip_as(std::uint64_t letters, std::int64_t& sum) {
  constexpr std::uint64_t ones = 0x0101010101010101U;
  const std::uint64_t others = ((letters / b_bit | letters / t_bit) & ones) | std::uint64_t{1} << 56;
  const std::uint64_t as = (others - 1) & ~others & ones;
  const auto count = static_cast<unsigned>(as * ones >> 56);
  sum += 2 * static_cast<std::int64_t>((letters / positive_bit & as) * ones >> 56) - count;
  return count;
}

}  // namespace britton::detail
