// Builds the levels of Magnus's breakdown of a one-relator group (Lyndon and Schupp, Combinatorial Group
// Theory, IV.5). Each level is a one-relator group again, and every second one at least has a shorter
// relator. Which level comes next depends on the question, so they form a tree, of which only the needed part
// is built.
#pragma once

#include <deque>
#include <map>

#include "host/automata/effort.hpp"
#include "host/groups/reducer.hpp"

namespace britton::detail {

/// t^height x t^-height, for a generator x of the level above.
struct Conjugate {
  Generator of = 0;
  Int height{};

  bool operator==(const Conjugate&) const = default;
};

/// t a^m t^-1 = a^n, on two generators of a level. If one exponent divides the other, it is m.
struct SolitarLevel {
  Generator a = 0;
  Syllable t;  ///< A generator or its inverse.
  std::int64_t m = 1;
  std::int64_t n = 1;
  std::unique_ptr<Reducer> reducer{};  ///< Made when it is first needed.
};

struct Level {
  /// Its generators, which are numbered as they are met. Those of the relator come first, and all later ones
  /// are a free factor.
  Generator generator_for(Conjugate meaning);
  std::vector<Conjugate> meanings;

  Generator rank = 0;  ///< How many occur in the relator.
  Word relator;        ///< Cyclically reduced, with different generators at its ends.
  std::vector<Int> sums;
  std::vector<Int> letters;  ///< How often each generator occurs.
  std::optional<SolitarLevel> solitar;

  /// As the base of an HNN extension: it has the conjugates of one generator from height 0 up to this.
  Int highest;

 private:
  friend class Levels;

  struct Hash {
    std::size_t operator()(Conjugate x) const { return mix_hash(IntHash{}(x.height), x.of); }
  };

  tsl::robin_map<Conjugate, Generator, Hash> generators_;
  std::map<std::pair<Generator, Generator>, Level*> below_;
  std::uint64_t last_query_ = 0;
};

/// The way from a level to the next.
struct Descent {
  /// If so, `first` has the exponent sum 0 and is the stable letter, and the level below has only some
  /// conjugates of `second`. If not, they are u and v of the embedding u -> y x^-beta, v -> x^alpha. Then y
  /// stands for u in the level below, and x for v.
  bool is_extension = false;
  Generator first = 0;
  Generator second = 0;
  Int alpha{};
  Int beta{};
};

/// The methods throw Exhausted, and LimitError. They charge a query for the levels that it uses, whether or
/// not an earlier one has built them.
class Levels {
 public:
  Levels(Circuit& circuit, WordView relator);

  /// Its generators are those of the group, at height 0.
  Level& start_query();

  /// For the subgroup on the kept generators of the relator, which are not all. The level has at least two.
  [[nodiscard]] Descent descent(const Level& level, const std::vector<bool>& kept) const;
  Level& below(Level& level, const Descent& descent, Effort& effort);

  /// The image of a word under an embedding, with the numbers of u and v for y and x.
  Word embedded(WordView word, const Descent& descent, Effort& effort) const;

  /// The generators and syllables that it holds.
  [[nodiscard]] std::size_t size() const;

 private:
  Level& add(Word relator);
  Level& add_base(WordView relator, const Descent& descent);
  void describe(Level& level);

  Circuit* circuit_;
  std::deque<Level> levels_;
  std::uint64_t query_ = 0;
  std::uint64_t used_syllables_ = 0;  ///< Of the levels of this query.
};

}  // namespace britton::detail
