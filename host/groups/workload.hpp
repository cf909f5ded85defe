// Seeded families of words whose verdicts are known by construction.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <random>
#include <string>
#include <string_view>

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

}  // namespace britton::detail
