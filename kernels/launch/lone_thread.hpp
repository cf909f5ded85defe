// Defines the team (teams.hpp) of the launchers that run on the CPU. It is a single thread.
#pragma once

#include "kernels/launch/index.hpp"

namespace britton::detail::bulk {

struct LoneThread {
  static constexpr Index size() { return 1; }
  static constexpr Index lane() { return 0; }
  static constexpr bool leads() { return true; }
  static constexpr void meet() {}
  static constexpr std::uint32_t ballot(bool holds) { return holds ? 1 : 0; }
  static constexpr std::uint64_t total(std::uint64_t x) { return x; }
  template <class T>
  static constexpr T from(Index /*lane*/, T x) {
    return x;
  }
};

}  // namespace britton::detail::bulk
