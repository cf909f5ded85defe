// Measures how the tree algorithm's depth, work and circuit grow.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "host/tree/engine.hpp"

namespace britton::detail {

struct LevelCost {
  std::uint64_t merges = 0;
  flat::Counters device;  ///< Of this level alone, but for the peak so far.
  Census census;          ///< After it.
  std::uint64_t long_sums = 0;
  double seconds = 0;
};

struct Measurement {
  bool trivial = false;
  std::vector<LevelCost> levels;  ///< The leaves first.
  LevelCost total;                ///< Sums, and the largest census.
};

/// Runs a word of plain letters twice: under the strict launcher to count, and under `timed` for the time.
Measurement measure(const BaumslagShape& shape, std::string_view word, std::uint32_t leaf_size,
                    Schedule schedule, Launch timed);

}  // namespace britton::detail
