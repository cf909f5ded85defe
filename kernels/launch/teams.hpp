// Lets the lanes of a team share a loop. A team is what takes one index of a launch: a warp on a device,
// where that is asked for, and else one thread.
//
// All lanes of a team run the same code on the same values, so they never part for long. Only the functions
// here, and the code behind `leads`, give them different work. Every lane must make the same calls.
#pragma once

#include "kernels/launch/ragged.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// Calls body(i) once for each i < count. All lanes then see what it has written.
template <class Body>
BRITTON_HD void share(const Team& team, Index count, const Body& body) {
  for (Index i = team.lane(); i < count; i += team.size()) body(i);
  team.meet();
}

/// Of term(i) for all i < count, modulo 2^64.
template <class Term>
BRITTON_HD std::uint64_t sum(const Team& team, Index count, const Term& term) {
  std::uint64_t own = 0;
  for (Index i = team.lane(); i < count; i += team.size()) own += static_cast<std::uint64_t>(term(i));
  return count == 0 ? 0 : team.total(own);
}

/// The first i < count where `holds` does, or count.
template <class Predicate>
BRITTON_HD Index find_first(const Team& team, Index count, const Predicate& holds) {
  for (Index first = 0; first < count; first += team.size()) {
    const Index i = first + team.lane();
    if (const std::uint32_t lanes = team.ballot(i < count && holds(i))) return first + trailing_zeros(lanes);
  }
  return count;
}

/// Runs once, after all that the lanes have done and before all that they will do.
template <class Action>
BRITTON_HD void once(const Team& team, const Action& action) {
  team.meet();
  if (team.leads()) action();
  team.meet();
}

/// The same, and every lane gets the result.
template <class Function>
BRITTON_HD Index ask_once(const Team& team, const Function& function) {
  Index result = 0;
  once(team, [&] { result = function(); });
  return team.from(0, result);
}

template <class Attempt>
struct ListFailure {
  View<Index> hard;
  View<Index> tally;
  Index cell;
  Attempt easy;

  BRITTON_HD void operator()(const Team& team, Index i) const {
    if (!easy(team, i) && team.leads()) hard[fetch_add(tally[cell], 1)] = i;
  }
};

/// As list_failures, with easy(team, i).
template <class Attempt>
void list_failures_of_teams(Device& device, bool in_warps, View<Index> hard, View<Index> tally, Index cell,
                            const Attempt& easy, Index cost = 1) {
  if constexpr (Launcher::is_host) {
    list_failures(
        device, hard, tally, cell, [=](Index i) { return easy(Team{}, i); }, cost);
  } else {
    device.launch_teams(hard.size, in_warps, ListFailure<Attempt>{hard, tally, cell, easy});
  }
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
