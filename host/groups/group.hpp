// Defines what a family of groups must give to the rest of the program: a GroupSpec that describes the group,
// and a Solver that answers queries on one thread.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/base/errors.hpp"
#include "host/groups/word_stage.hpp"
#include "host/groups/workload.hpp"
#include "host/words/program.hpp"

namespace britton::detail {

/// t a^p t^-1 = a^(pq) with p > 0, and if `with_b` also b a b^-1 = t.
struct BaumslagShape {
  std::int64_t p = 1;
  std::int64_t q = 2;
  bool with_b = true;

  [[nodiscard]] std::int64_t base() const { return q < -1 ? -q : q > 1 ? q : 2; }
};

/// Answers questions on the words of one Workspace. A word is one syllable: a power of a symbol of the
/// workspace's program. Methods throw QueryError and Undecided, and the solver stays usable.
class Solver {
 public:
  virtual ~Solver() = default;

  virtual bool is_trivial(Syllable word) = 0;
  /// The same for an array of letters (words/letters.hpp).
  virtual bool is_trivial(std::string_view letters) = 0;

  /// Whether this high power of a word has so many digits, or on the tree so many syllables, that it is
  /// better left to is_trivial_by_fractions. No such power occurs within the word.
  virtual bool is_dense_power(Syllable /*power*/) { return false; }
  /// A method for words with such powers. Nothing if it does not reach a verdict.
  virtual std::optional<bool> is_trivial_by_fractions(Syllable /*word*/) { return std::nullopt; }

  /// The factors of a reduced word for u v, of which the identity has none. It need not be the normal form.
  virtual Word multiply(WordView u, WordView v) = 0;

  /// The program is about to drop its words from `first` on.
  virtual void forget(Symbol first) = 0;

  // A solver overrides those of the rest that its GroupSpec::abilities need. Words that they return are in
  // the program.

  virtual Syllable reduce(Syllable word);

  /// The same, but it throws where `reduce` would give a form that is not unique.
  virtual Syllable unique(Syllable word) { return reduce(word); }

  /// An equal word with a small program. It need not be the same for equal elements.
  virtual Syllable shorten(Syllable word) { return reduce(word); }

  /// The same for equal elements. It is needed only without GroupSpec::has_normal_form.
  virtual std::uint64_t hash(Syllable word);

  /// A Z with Z^-1 u Z = v for all pairs, which the word problem has confirmed; nothing if there is none.
  /// Throws NoWitness if there is one that cannot be given.
  virtual std::optional<Syllable> conjugate(WordView us, WordView vs);

  /// False also if that is not known.
  virtual bool is_finite() { return false; }

  /// Of a geodesic. Nothing if its forms are not geodesics.
  virtual std::optional<mpz_class> length(Syllable /*word*/) { return std::nullopt; }

  /// Nothing if it is infinite.
  virtual std::optional<std::uint64_t> order(Syllable word);

  /// Generators, each confirmed to commute with all the words.
  virtual Word centraliser(WordView us);

  /// Confirmed exponents n >= 0 with target = u1^n1 ... uk^nk; nothing if there are none.
  virtual std::optional<std::vector<mpz_class>> knapsack(Syllable target, WordView factors);

  /// Of the hydra group's subgroup H. Fills `explanation` unless it is null.
  virtual bool is_member(Syllable word, std::string* explanation);
};

/// Drops each generator of a subgroup that is a power of another. Of two that are powers of each other, the
/// first stays.
template <class Element, class IsPower>
void drop_powers(std::vector<Element>& generators, IsPower is_power) {
  for (std::size_t i = generators.size(); i-- > 0;) {
    const auto is_root = [&](const Element& h) { return &h != &generators[i] && is_power(generators[i], h); };
    if (std::ranges::any_of(generators, is_root))
      generators.erase(generators.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

/// For a method that takes arrays of letters, and products, as it takes any other word of the program.
class ProgramSolver : public Solver {
 public:
  explicit ProgramSolver(Workspace& workspace) : workspace_(&workspace) {}

  using Solver::is_trivial;
  bool is_trivial(std::string_view letters) override;
  Word multiply(WordView u, WordView v) final;

 protected:
  Workspace* workspace_;
};

/// What a command needs from a group. Most stand for one method of Solver.
enum class Ability : std::uint8_t {
  word_problem,
  forms,
  lengths,
  orders,
  conjugacy,
  centralisers,
  automorphisms,
  knapsack,
  membership,
  drawings,
  arithmetic,
  ackermann_words,
  surveys,
};

class PresentedGroup;
struct SearchOptions;

/// The default of --max-states.
inline constexpr std::uint64_t usual_states = 4'000'000;

/// Immutable, and shared between threads.
struct GroupSpec {
  std::string name;
  Alphabet alphabet;
  std::vector<std::string> relations;
  std::string method;

  /// Set where users may define maps, which have to respect these. They are the `relations`, in order.
  std::optional<std::vector<Word>> relators;
  /// Set if the method is what a search finds. Then `method` is empty.
  std::shared_ptr<PresentedGroup> presented;
  /// Set in the stand-in for the groups of a survey.
  std::shared_ptr<const SearchOptions> survey_options;

  /// Of the power circuits, and so of tower(n).
  std::int64_t base = 2;

  /// A generator whose exponent sum is a homomorphism.
  std::optional<Generator> stable_letter;
  bool is_torsion_free = false;

  /// Set if the tree algorithm can run.
  std::optional<BaumslagShape> shape;

  std::vector<Workload> workloads;

  /// Throws UsageError, which lists the families, if there is none of this name.
  [[nodiscard]] const Workload& workload(std::string_view family) const;

  /// Whether `reduce` prints equal elements alike, however large they are.
  bool has_normal_form = true;

  /// The length of a geodesic, from the factors of a unique form. If it is empty, and the solver has no
  /// lengths either, they are found by a search among at most so many elements from each end.
  std::function<mpz_class(Circuit&, WordView)> length_of_form;
  std::uint64_t most_states = usual_states;

  std::vector<Ability> abilities;  ///< In the order in which their commands are listed.
  [[nodiscard]] bool has(Ability ability) const;

  /// They come before the solver, in this order.
  std::vector<FamilyStage> stages;
  std::function<std::unique_ptr<ShortForms>()> make_short_forms;  ///< May be empty.
  std::function<std::unique_ptr<Solver>(Workspace&)> make_solver;
};

}  // namespace britton::detail
