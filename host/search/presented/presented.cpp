#include "host/search/presented/presented.hpp"

#include <fmt/format.h>

#include "host/search/presented/flat_stages.hpp"
#include "host/search/presented/solver.hpp"

namespace britton::detail {

std::unique_ptr<GroupSpec> searched_group(const Presentation& presentation, const SearchOptions& options) {
  auto group = std::make_unique<GroupSpec>();
  group->presented = std::make_shared<PresentedGroup>(presentation, options);
  group->name = "the presented group";
  group->alphabet = presentation.alphabet;
  group->most_states = options.states;
  group->relators = presentation.relators;
  group->relations = spell_relators(presentation);
  group->abilities = {Ability::word_problem,  Ability::forms,     Ability::lengths,
                      Ability::orders,        Ability::conjugacy, Ability::centralisers,
                      Ability::automorphisms, Ability::knapsack};
  group->is_torsion_free = group->presented->subject().is_torsion_free;
  if (presentation.relators.empty()) {
    group->stages.push_back({"free reduction", by_free_reduction});
  } else {
    group->stages.push_back(
        {"coset table", [presented = group->presented] { return by_coset_table(*presented); }});
  }
  group->make_short_forms = [presented = group->presented] { return shortlex_forms(*presented); };
  group->make_solver = [presented = group->presented](Workspace& workspace) {
    return presented_solver(workspace, *presented);
  };
  return group;
}

std::string letter_order(const GroupSpec& group) {
  std::string order;
  if (!group.presented) return order;
  for (const Word& letter : group.presented->subject().lettering.meanings)
    order += fmt::format(" {}{}", group.alphabet.names[letter[0].symbol.generator()],
                         letter[0].exponent.sign() < 0 ? "^-1" : "");
  return order;
}

const Automaton* shortlex_words(PresentedGroup& group, std::uint64_t last_round, Budget& budget) {
  std::vector<PresentedGroup::Entry> entries;
  group.catch_up(Route::forms, entries);
  for (std::size_t i = 0; i < entries.size() || ((i == 0 || entries.back().steps <= last_round) &&
                                                 group.extend(Route::forms, entries, budget));
       ++i) {
    if (entries[i].finding != nullptr && entries[i].finding->shortlex_words)
      return entries[i].finding->shortlex_words.get();
  }
  return nullptr;
}

void Knowledge::add(const Finding& finding) {
  facts |= finding.facts;
  if (finding.order > 0) order = finding.order;
  if (finding.rank > (best != nullptr ? best->rank : 0)) best = &finding;
}

Description describe(const GroupSpec& group, Budget& budget) {
  if (!group.presented) return {group.method};
  PresentedGroup& presented = *group.presented;
  Knowledge known;
  // Returns false if the route has ended.
  const auto follow = [&](Route route, unsigned wanted, std::uint64_t last_round) {
    std::vector<PresentedGroup::Entry> entries;
    for (std::size_t i = 0; !known.has(wanted); ++i) {
      if (i == entries.size() && !presented.extend(route, entries, budget)) return false;
      const auto [finding, round] = entries[i];
      if (round > last_round) break;
      if (finding != nullptr) known.add(*finding);
    }
    return true;
  };
  constexpr std::uint64_t all_rounds = ~std::uint64_t{0};
  follow(Route::elements, Finding::decided | Finding::one_relator, all_rounds);
  follow(Route::elements, Finding::finite | Finding::infinite, presented.options().steps / 16);
  // A structure would add more commands, or shortlex forms. It is worth a short wait.
  constexpr unsigned enough = Finding::structure | Finding::finite;
  const std::uint64_t few_rounds = presented.options().steps / (known.has(Finding::has_shortlex) ? 256 : 48);
  const bool may_get_forms = follow(Route::forms, enough, known.best != nullptr ? few_rounds : all_rounds);
  if (!known.has(Finding::has_shortlex))
    follow(Route::elements, enough | Finding::other_structure | Finding::not_hyperbolic, 3 * few_rounds);

  Description description{"proofs for single queries, from rewriting rules and quotients"};
  if (known.best != nullptr) description.method = known.best->method;
  if (known.best == nullptr) description.completeness = "no; " + presented.why_incomplete(Route::elements);
  description.order = known.has(Finding::finite)     ? known.order.get_str()
                      : known.has(Finding::infinite) ? "infinite"
                                                     : "not known";
  const bool has_recursive_forms =
      known.best != nullptr && known.best->strength == Finding::Strength::printed;
  if (known.has(Finding::has_shortlex)) {
    description.forms = "shortlex";
  } else if (may_get_forms) {
    description.forms = fmt::format("shortlex if a longer search finds them, and else {}",
                                    has_recursive_forms ? "recursive" : "none");
  } else {
    description.forms = has_recursive_forms && presented.has_no_shortlex_structure() ? "recursive" : "none";
  }
  return description;
}

}  // namespace britton::detail
