// The numbers of a, t and b, and their letters.
#pragma once

#include <cstdint>

#include "kernels/machine.hpp"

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

}  // namespace britton::detail
