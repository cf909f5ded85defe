// Searches for other generators on which the group has an automatic structure that is easy to find.
//
// The cost of finding a structure depends greatly on the generators, and the word differences of the first
// few hundred rules foretell it. So this search makes new generators of subwords and drops old ones, always
// starting from the presentation that is the most promising so far. Meanwhile a StructureSearch runs on the
// best one.
#pragma once

#include "host/automata/structure_search.hpp"
#include "host/automata/tietze.hpp"

namespace britton::detail {

class GeneratorSearch {
 public:
  GeneratorSearch(const LetterPresentation& given, Effort& effort);

  /// As StructureSearch::go_on. The structure is on the letters of best().
  std::optional<Structure> go_on(std::uint64_t steps);

  /// Whether there are no other generators to try.
  [[nodiscard]] bool is_idle() const { return !best_ && !is_exploring(); }
  [[nodiscard]] const Respelling& best() const { return *best_; }
  /// Null before there is a best().
  [[nodiscard]] const StructureSearch* search() const { return search_.get(); }

 private:
  std::optional<std::size_t> difficulty(const LetterPresentation& presentation);
  void explore();
  [[nodiscard]] bool is_exploring() const;

  Effort* effort_;
  std::multimap<std::size_t, Respelling> open_;  ///< By difficulty.
  std::set<std::vector<Letters>> seen_;          ///< The meanings of their letters, sorted.
  std::vector<Respelling> unrated_;
  std::optional<Respelling> best_;
  std::size_t least_difficulty_ = ~std::size_t{0};
  std::unique_ptr<StructureSearch> search_;
};

}  // namespace britton::detail
