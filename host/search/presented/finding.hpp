// Defines a finding: something that a search has proved about a presented group, together with the means to
// use it on a query.
#pragma once

#include <variant>

#include "host/groups/forms.hpp"
#include "host/groups/group.hpp"
#include "host/search/quotients/action.hpp"

namespace britton::detail {

/// Immutable once it is published.
struct Finding {
  /// A way to simplify words.
  struct Simplifying {
    std::function<std::unique_ptr<Simplifier>()> make;
    /// Under small cancellation, which also makes the group hyperbolic: every finite order divides one of
    /// these.
    std::optional<List> torsion{};
  };
  /// A solver for every command. It is given the effort that one search within a query may take.
  using Solving = std::function<std::unique_ptr<Solver>(Workspace&, std::function<Effort()>)>;

  /// Magnus's method, which gives the word problem and no forms.
  struct OneRelator {};

  /// How a query can use it. With none of them, it only has facts.
  std::variant<std::monostate, Action, Simplifying, Solving, OneRelator> means{};

  /// Where the means is a solver that rests on a simplifier: a way to that one.
  std::function<std::unique_ptr<Simplifier>()> make_inner_simplifier{};

  /// Each is null if it has other means.
  [[nodiscard]] const Action* action() const { return std::get_if<Action>(&means); }
  [[nodiscard]] const Simplifying* simplifying() const { return std::get_if<Simplifying>(&means); }
  [[nodiscard]] const Solving* solving() const { return std::get_if<Solving>(&means); }

  [[nodiscard]] bool is_one_relator() const { return std::holds_alternative<OneRelator>(means); }

  /// Null if it has none.
  [[nodiscard]] std::unique_ptr<Simplifier> make_simplifier() const {
    return simplifying() != nullptr ? simplifying()->make()
           : make_inner_simplifier  ? make_inner_simplifier()
                                    : nullptr;
  }

  [[nodiscard]] bool has_small_cancellation() const {
    return simplifying() != nullptr && simplifying()->torsion;
  }

  /// What the forms of a simplifier or a solver show.
  enum class Strength : std::uint8_t {
    partial,   ///< An empty form proves a word trivial, and any other proves nothing.
    unique,    ///< Equal words have equal forms, so that only trivial ones have the empty form.
    printed,   ///< Those are on the user's generators, in a recursive order.
    shortlex,  ///< They are the shortlex forms.
  };
  Strength strength = Strength::partial;
  const Lettering* lettering = nullptr;
  Letters recursive_ranks{};  ///< Of those letters, if the forms are the least in a recursive order.
  std::shared_ptr<const Automaton> shortlex_words{};  ///< It accepts the forms, if they are those.
  /// From a table of all elements: for each of those letters, how it permutes them. The identity is 0.
  std::vector<List> elements{};

  /// For `info`. Where several methods are complete, the one with the highest rank is named.
  std::string method{};
  int rank = 0;

  /// What is known of the group, as bits.
  enum Fact : unsigned {
    infinite = 1U << 0,
    finite = 1U << 1,
    decided = 1U << 2,          ///< Some method has unique forms.
    has_shortlex = 1U << 3,     ///< Some method has the shortlex forms.
    structure = 1U << 4,        ///< An automatic structure on the user's generators.
    other_structure = 1U << 5,  ///< And one on others.
    compressed = 1U << 6,       ///< One of those two has thin bigons.
    not_hyperbolic = 1U << 7,
    not_automatic = 1U << 8,
    one_relator = 1U << 9,
    hyperbolic = 1U << 10,
  };
  unsigned facts = 0;
  mpz_class order{};            ///< With the fact `finite`.
  std::string hyperbolicity{};  ///< How that was proved, or why it cannot be.
};

}  // namespace britton::detail
