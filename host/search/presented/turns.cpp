#include "host/search/presented/turns.hpp"

namespace britton::detail {
namespace {

constexpr Pace at_once{0, 0, 1};
constexpr Pace never{};

// Where nothing is found, about four fifths of --max-search are spent: the searches for a structure keep part
// of their shares for its axioms, and thin bigons are sought only on a structure.
//
// `reduce` prints the forms of the first recursive order that completes, and people store them. So those two
// rows must keep their order and pace relative to each other.
constexpr Pace for_recursive_rules{.125, 2e6, 1. / 48};
constexpr std::array recursive_paces{for_recursive_rules, for_recursive_rules, Pace{.06, 2e6, 1. / 48}};
constexpr std::array quotient_paces{Pace{.5, 16e6, 1. / 24}, never, Pace{0, -2e5, 1. / 8}};
constexpr Pace for_bigons{0, 0, 4};
constexpr Pace for_other_generators{0, -3e6, 1};
constexpr unsigned is_refuted_or_finite = Finding::finite | Finding::not_hyperbolic;

constexpr std::array<SearchPlan, search_count> plans{{
    {"small cancellation", try_small_cancellation, 10, {at_once, at_once, at_once}, 0, 0},
    {"abelianisation", abelianise, 3, {at_once, at_once, at_once}, 0, 0},
    {"relators against hyperbolicity",
     refute_by_a_relator,
     1,
     {never, never, at_once},
     0,
     Finding::hyperbolic},
    {"one relator", note_one_relator, 0, {at_once, never, at_once}, 0, 0},
    {"coset enumeration",
     enumerate_elements,
     6,
     {{{2, 6e6, 1. / 3}, {2, 6e6, 1. / 5}, {1, 6e6, 1. / 3}}},
     0,
     Finding::infinite},
    {"Knuth-Bendix",
     complete_shortlex,
     10,
     {{{1, 48e6, 1. / 8}, {1, 16e6, 1. / 6}, {.25, 16e6, 1. / 8}}},
     0,
     0},
    {"recursive Knuth-Bendix", complete_recursively, 2, recursive_paces, 0, Finding::decided},
    {"reversed recursive Knuth-Bendix", complete_recursively_reversed, 2, recursive_paces, 0,
     Finding::decided},
    {"actions on few points", find_actions, 3, quotient_paces, 0, Finding::finite},
    {"homomorphisms to PSL(2,p)", find_projective_actions, 3, quotient_paces, 0, Finding::finite},
    {"automatic structure",
     find_structure,
     64,
     {{{.5, 40e6, .25}, at_once, {2, 2e6, 1}}},
     0,
     Finding::not_automatic},
    {"thin bigons",
     find_thin_bigons,
     12,
     {for_bigons, for_bigons, Pace{0, 0, 8}},
     Finding::structure,
     Finding::not_hyperbolic},
    {"other generators",
     find_other_structure,
     24,
     {for_other_generators, never, for_other_generators},
     0,
     is_refuted_or_finite},
    {"thin bigons on other generators",
     find_other_thin_bigons,
     12,
     {for_bigons, never, for_bigons},
     Finding::other_structure,
     is_refuted_or_finite},
}};

}  // namespace

const SearchPlan& plan_of(Searched search) { return plans[search]; }

std::optional<Pace> pace_of(Searched search, Route route, unsigned facts, const Subject& subject) {
  const SearchPlan& plan = plans[search];
  // A structure is still of use to a group that is not hyperbolic, unless it has another method.
  if ((facts & Finding::decided) == 0) facts &= ~Finding::not_hyperbolic;
  const auto has = [facts](unsigned some) { return (facts & some) != 0; };
  const bool for_forms = route == Route::forms;
  const Pace pace = plan.paces[static_cast<std::size_t>(route)];
  if (pace.late == 0 || has(plan.until | Finding::compressed) || (plan.needs != 0 && !has(plan.needs)))
    return std::nullopt;
  if (search > by_one_relator && !subject.spelt) return std::nullopt;
  // A stored structure is used whatever else might be found sooner.
  if (subject.stored && !has(Finding::structure))
    return search == by_structure ? std::optional(at_once) : std::nullopt;
  switch (search) {
    case by_cosets:
    case by_shortlex_rules:
      // With unique forms they can add only the shortlex ones, or the proof that the group is finite.
      if (has(Finding::not_automatic) ||
          (has(Finding::decided) &&
           (for_forms ? has(Finding::has_shortlex) : has(Finding::finite | Finding::infinite))))
        return std::nullopt;
      break;
    case by_recursive_rules:
      if (!subject.presentation.recursive_order.empty()) return plans[by_shortlex_rules].paces[0];
      break;
    case by_actions:
    case by_projective_actions:
      if (route == Route::survey && has(Finding::infinite)) return std::nullopt;
      break;
    case by_structure:
      if (!for_forms && has(Finding::not_hyperbolic)) return std::nullopt;
      break;
    default: break;
  }
  return pace;
}

std::uint64_t measure(std::size_t round) {
  constexpr std::uint64_t first = 50'000;
  return (round % 2 == 0 ? first : first * 7 / 5) << std::min<std::size_t>(round / 2, 44);
}

}  // namespace britton::detail
