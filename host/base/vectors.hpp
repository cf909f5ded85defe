// Declares the loops over bytes that run in vector instructions, through Highway. None of them reads past the
// end of its text.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>

namespace britton::detail {

enum class Instructions : std::uint8_t { avx512, avx2, ssse3, baseline };

/// Those that this processor has, the best first.
std::span<const Instructions> supported_instructions();

/// The letter of each name c of one character, at c - 64; or zero. For a list, of each digit d at d - 48.
using LetterTable = std::array<char, 64>;

/// The same functions, compiled for one set of instructions.
struct VectorLoops {
  /// A mask has one bit for each of so many bytes, the first in the lowest, and zeros past the end of the
  /// text.
  static constexpr std::size_t group = 64;

  /// GCC returns an optional through memory, which takes as long as to scan a short line.
  static constexpr std::int64_t unbalanced = std::numeric_limits<std::int64_t>::min();

  struct Range {
    char first;
    char last;
  };

  /// How many bytes come before the first of the stops.
  std::size_t (*bytes_before)(std::array<char, 4> stops, std::string_view text);

  std::size_t (*count)(char byte, std::string_view text);

  /// If the text has only these three small letters and their capitals: how many more of the last it has than
  /// of its capital. Else `unbalanced`.
  std::int64_t (*balance)(std::array<char, 3> letters, std::string_view text);

  /// Finds the first lines that end in a line end, are not empty, and have only these three small letters and
  /// their capitals. For each it writes `offset` plus the place behind its line end. Returns how many there
  /// are, and writes for each whether it has the last letter as often as its capital. Both arrays need room
  /// for half as many as the text has bytes.
  std::size_t (*plain_lines)(std::array<char, 3> letters, std::string_view text, std::size_t offset,
                             std::size_t* starts, bool* balanced);

  /// Finds lines of the names in a table likewise. Their letters go to the same places of `out`, which needs
  /// a group more room than the text has.
  std::size_t (*named_lines)(const LetterTable& table, std::string_view text, std::size_t offset,
                             std::size_t* starts, char* out);

  /// Cuts the text before each of the `ends`, and writes for each part whether it has this small letter as
  /// often as its capital. The last end is at most one past the text's.
  void (*are_balanced)(char letter, std::string_view text, std::span<const std::size_t> ends, bool* results);

  /// Writes a mask of the bytes that lie in any of the ranges, for each group.
  void (*mark)(std::array<Range, 3> ranges, std::string_view text, std::uint64_t* masks);
};

VectorLoops vector_loops_for(Instructions instructions);

inline const VectorLoops& vector_loops() {
  static const VectorLoops best = vector_loops_for(supported_instructions().front());
  return best;
}

}  // namespace britton::detail
