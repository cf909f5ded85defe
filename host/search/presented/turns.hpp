// Says which searches run for each kind of query, how many steps each may take in all, and how many it gets
// in a round. search.hpp explains routes and rounds.
#pragma once

#include <array>

#include "host/search/presented/methods.hpp"

namespace britton::detail {

enum class Route : std::uint8_t {
  elements,  ///< For the commands that do not depend on the generators.
  forms,     ///< For `reduce` and `length`.
  survey,    ///< For facts on the whole group, to which a quotient adds only that it is infinite.
};

inline constexpr std::size_t route_count = 3;

/// In a round of measure u, a search gets to min(early u, lead) + late u steps in all. Cheap methods mostly
/// succeed early or never, so they start fast and then leave most of the time to the automata. A negative
/// lead is a late start.
struct Pace {
  double early = 0;
  double lead = 0;
  double late = 0;

  [[nodiscard]] double steps(double u) const { return std::min(early * u, lead) + late * u; }
};

struct SearchPlan {
  const char* name;
  StartSearch start;
  unsigned percent;                     ///< Of --max-search.
  std::array<Pace, route_count> paces;  ///< By route.
  unsigned needs;                       ///< A fact, or none.
  unsigned until;                       ///< Any of these facts ends it.
};

/// The searches, in the order of their turns.
enum Searched : std::uint8_t {
  by_small_cancellation,
  by_abelianisation,
  by_refuting_relator,
  by_one_relator,
  by_cosets,
  by_shortlex_rules,
  by_recursive_rules,
  by_reversed_rules,
  by_actions,
  by_projective_actions,
  by_structure,
  by_bigons,
  by_other_structure,
  by_other_bigons,
  search_count
};

const SearchPlan& plan_of(Searched search);

/// The pace, or nothing if the search cannot help a route that has these facts.
std::optional<Pace> pace_of(Searched search, Route route, unsigned facts, const Subject& subject);

/// Of a round, and also the steps at which a search pauses.
std::uint64_t measure(std::size_t round);

}  // namespace britton::detail
