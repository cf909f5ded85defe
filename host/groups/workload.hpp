// Defines a family of words for `generate` and the benchmarks. Its words come from a seed, and their verdicts
// are known from the way in which they are built.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <random>
#include <string>
#include <string_view>
#include <vector>

namespace britton::detail {

/// The standard fixes this engine's output but not that of its distributions, so none is used.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t bound) { return engine_() % bound; }
  bool percent(std::size_t chance) { return below(100) < chance; }

  template <class Range>
  const auto& pick(const Range& range) {
    return range[below(std::size(range))];
  }

  template <class Range>
  void shuffle(Range& range) {
    for (std::size_t i = range.size(); i > 1; --i) std::swap(range[i - 1], range[below(i)]);
  }

 private:
  std::mt19937_64 engine_;
};

struct Sample {
  std::string text;
  std::optional<bool> trivial;  ///< Unless the family does not know.
  std::size_t letters = text.size();
};

struct Workload {
  std::string_view name;
  std::string_view summary;

  /// A word of about `length` letters that is trivial, or with `spoil` a near miss.
  std::function<Sample(Random&, std::size_t length, bool spoil)> make;
};

// In the words of these three, inverse letters are capitals.

/// outer * inner * outer^-1
std::string around(const std::string& outer, std::string_view inner);

/// A trivial word: `relators` and cancelling pairs of `letters`, rotated and nested at random.
std::string scramble(Random& random, std::size_t length, std::string_view letters,
                     std::vector<std::string> relators);

/// Inserts a generator of infinite order into a trivial word, which makes it a conjugate of that generator.
std::string spoiled(Random& random, std::string word, char generator);

}  // namespace britton::detail
