// Britton-reduces one stream of words in each lane of a vector register.
//
// A step reads one letter of every stream, and has no branch that depends on a letter. A frame of the stack
// is two numbers. The stacks are rows of vectors, which shift up or down in each lane separately, and only
// the frames nearest the top are kept. A word fails if a number outgrows its lane, or if it comes back to a
// frame that was dropped. The lane starts afresh with its next word.
#pragma once

#include <functional>
#include <optional>

#include "host/base/vectors.hpp"

namespace britton::detail {

/// One stream for each lane. It has words of the letters a, t and b, each followed by a zero byte.
struct LaneStreams {
  /// So many letters of each stream are fetched at a time.
  static constexpr std::size_t tile = 16;

  const char* first;
  std::size_t stride;  ///< From one stream to the next.
  std::size_t steps;   ///< The bytes of each, a multiple of `tile`.
};

/// For each step, one bit for each lane, about the word that it has been reading before that step. The
/// other bits mean nothing.
struct LaneReports {
  std::uint32_t* identities;
  std::uint32_t* failures;
};

struct LaneStacks {
  static constexpr std::size_t rows_at_once = 8;  ///< A depth is a multiple of this.
  static constexpr std::size_t deepest = 32;

  /// About how long a call of `read` takes, at any width.
  [[nodiscard]] std::size_t cycles(std::size_t depth, std::size_t steps, std::size_t turns) const {
    return cycles_a_turn * turns + 3 * depth * steps;
  }

  std::size_t lanes;
  std::size_t cycles_a_turn;
  /// Keeps `depth` frames below the top, and writes the reports. Returns how many turns it has
  /// taken: a step takes several where a pinch has left a power of t, which is read letter by letter.
  std::function<std::size_t(const LaneStreams&, std::size_t depth, LaneReports)> read;
};

// Both are for t a^m t^-1 = a^n. They give nothing if the numbers are too large, or there are no vectors.

/// Holds an element as a fraction and a height, which needs m or n to be ±1. The lanes have 16 bits if the
/// other is ±2, and else 32.
std::optional<LaneStacks> affine_lanes(std::int64_t m, std::int64_t n, Instructions instructions);

/// Holds an element as its path in the Bass-Serre tree and a power of a, in lanes of 32 bits.
std::optional<LaneStacks> path_lanes(std::int64_t m, std::int64_t n, Instructions instructions);

}  // namespace britton::detail
