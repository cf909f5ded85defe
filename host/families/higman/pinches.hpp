// Shortens a flat word of a Higman group by the pinches that are in plain sight, a(i+1)^±1 a(i)^k a(i+1)^∓1,
// while k is a machine word. That is cheaper than to push each letter onto the stack.
#pragma once

#include <array>

#include "host/groups/reducer.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {

class HigmanPinches {
 public:
  HigmanPinches(Generator rank, std::int64_t q) : rank_(rank), q_(q), by_q_(q) {}

  /// Pushes an equal word.
  void push_shortened(std::string_view letters, Reducer& reducer, Budget& budget);

 private:
  /// So many letters are shortened at a time.
  static constexpr std::size_t piece = 2048;

  struct Power {
    Generator generator;
    std::int32_t exponent;
  };

  /// Returns the new top. It has no branch, since none could be foreseen.
  static Power* appended(Power* top, Power power) {
    const std::int32_t joins = top->generator == power.generator ? 1 : 0;
    power.exponent += top->exponent & -joins;
    *(top += 1 - joins) = power;
    return top - (power.exponent == 0 ? 1 : 0);
  }

  std::span<const Power> shortened(std::string_view letters);

  Generator rank_;
  std::int64_t q_;
  Divisor by_q_;
  std::array<Power, piece + 3> stack_;
};

}  // namespace britton::detail
