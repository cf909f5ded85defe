// Defines a stage for flat words: a quick method that takes all the open words of a block at once, decides
// those that it can, and leaves the rest. A family lists its own in its GroupSpec.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "host/base/budget.hpp"
#include "host/words/program.hpp"
#include "host/words/word_array.hpp"

namespace britton::detail {

enum class Triviality : std::uint8_t { nontrivial, trivial, open };

constexpr Triviality triviality(bool is_trivial) { return static_cast<Triviality>(is_trivial); }

/// Those words of an array that have no verdict yet.
struct OpenWords {
  const WordArray& all;
  std::span<const std::uint32_t> places;  ///< In the array, and increasing.
  std::span<Triviality> verdicts;         ///< For all its words.

  [[nodiscard]] std::size_t size() const { return places.size(); }
  std::string_view operator[](std::size_t i) const { return all[places[i]]; }
  /// Of these words, with a separator for each.
  [[nodiscard]] std::size_t bytes() const {
    if (size() == all.size()) return all.text().size() + 1;
    std::size_t total = size();
    for (const std::uint32_t place : places) total += all[place].size();
    return total;
  }
  void decide(std::size_t i, bool is_trivial) const { verdicts[places[i]] = triviality(is_trivial); }
};

/// One thread's. Every verdict is exact, so a stage may leave any word, for any reason.
class WordStage {
 public:
  virtual ~WordStage() = default;
  virtual void decide(const OpenWords& words, Budget& budget) = 0;

  /// It could do nothing for an array whose text is shorter, and is not shown one.
  [[nodiscard]] virtual std::size_t least_bytes() const { return 0; }
};

/// The same for `reduce`: a quick way to the form of a short flat word. One thread's.
class ShortForms {
 public:
  virtual ~ShortForms() = default;

  /// Sets `form` to the factors of Solver::reduce, which are powers of generators with small exponents. It
  /// may instead return false, for any reason, and does so before it has made more than `most_syllables`.
  virtual bool find(std::string_view letters, Word& form) = 0;

  /// The same for the product of such a form and a letter.
  virtual bool multiply(WordView form, Syllable letter, Word& product) = 0;

  static constexpr std::size_t most_syllables(std::size_t letters) { return 8 * letters + 256; }
};

struct FamilyStage {
  std::string_view name;  ///< For --stats.
  std::function<std::unique_ptr<WordStage>()> make;
};

}  // namespace britton::detail
