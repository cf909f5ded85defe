// Defines words as arrays of letters, with one byte for each. Every flat spelling is turned into this one
// form before it reaches a solver.
//
// The first three generators of any group are the bytes a, t and b, so a line of those letters is already its
// own array. An inverse differs from its letter in one bit, as a capital does. No letter is a byte that would
// end or wrap a line.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "host/base/plain_array.hpp"
#include "host/base/vectors.hpp"
#include "host/words/program.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::detail {

/// Groups with more generators have no letters.
inline constexpr Generator most_lettered_generators = 95;

namespace letter_tables {

inline constexpr auto inverses = [] {
  std::array<std::uint8_t, most_lettered_generators> bytes{'A', 'T', 'B'};
  for (unsigned byte = 64, next = 3; byte < 256; ++byte) {
    if ((byte & positive_bit) == 0 && byte != 'A' && byte != 'T' && byte != 'B' && byte != '\\')
      bytes[next++] = static_cast<std::uint8_t>(byte);
  }
  return bytes;
}();

inline constexpr auto symbols = [] {
  std::array<std::uint8_t, 256> numbers{};
  for (std::uint8_t g = 0; g < most_lettered_generators; ++g)
    numbers[inverses[g]] = numbers[inverses[g] | positive_bit] = g;
  return numbers;
}();

}  // namespace letter_tables

inline char to_letter(Generator generator, bool positive) {
  return static_cast<char>(letter_tables::inverses[generator] | (positive ? positive_bit : 0));
}

inline char inverse_of(char letter) {
  return static_cast<char>(static_cast<std::uint8_t>(letter) ^ positive_bit);
}

inline Syllable from_letter(char letter) {
  return {letter_tables::symbols[static_cast<std::uint8_t>(letter)], Int{exponent_of(letter)}};
}

/// A new word of the program, with one factor for each letter.
Syllable add_letters(Program& program, std::string_view letters);

/// Appends the letters of a word. Returns false, and leaves some, if there are more than `most`.
bool write_letters(const Program& program, Syllable word, std::size_t most, PlainArray<char>& out);

inline constexpr std::size_t letters_for_one_thread = std::size_t{1} << 20;
std::int64_t balance_on_all_threads(std::array<char, 3> letters, std::string_view text);

/// The letters of a plain line are a, t and, if `with_b`, b, and their capitals.
constexpr std::array<char, 3> plain_letters(bool with_b) { return {'a', 't', with_b ? 'b' : 't'}; }

/// The exponent sum of the last of those, if `text` has no others.
inline std::optional<std::int64_t> scan_letters(std::string_view text, bool with_b) {
  const std::array letters = plain_letters(with_b);
  const std::int64_t sum = text.size() <= letters_for_one_thread ? vector_loops().balance(letters, text)
                                                                 : balance_on_all_threads(letters, text);
  if (sum == VectorLoops::unbalanced) return std::nullopt;
  return sum;
}

/// The exponent sum of a generator in an array of letters.
std::int64_t exponent_sum(std::string_view letters, Generator generator);

/// Turns a line of the letters a, t and b into its array, and back, where some names stand for inverses.
void invert_as_written(const Alphabet& alphabet, std::string& letters);

void invert_letters(std::span<char> word);
std::string inverse_letters(std::string_view word);

}  // namespace britton::detail
