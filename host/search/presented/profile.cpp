#include "host/search/presented/profile.hpp"

#include "host/search/presented/abelian.hpp"
#include "host/search/presented/distortion.hpp"
#include "host/search/presented/presented.hpp"
#include "host/search/presented/proofs.hpp"

namespace britton::detail {
namespace {

/// For work beside the searches, with one part in `parts` of their steps.
Effort side_effort(const SearchOptions& options, std::uint64_t parts, const Budget& budget) {
  Effort effort(options.steps / parts + 1000, options.states);
  effort.tick = [&budget] { budget.require_running(); };
  if (options.seconds) effort.deadline = deadline_in(*options.seconds);
  return effort;
}

std::optional<AbelianInvariants> add_abelianisation(Profile& profile, const Presentation& presentation,
                                                    const SearchOptions& options, const Budget& budget) {
  try {
    Effort effort = side_effort(options, 2, budget);
    AbelianInvariants invariants = abelian_invariants(presentation, effort);
    profile.abelianisation = invariants.text();
    return invariants;
  } catch (const Exhausted& reason) {
    profile.limit = reason.what();
    return std::nullopt;
  }
}

Profile abelian_profile(const AbelianInvariants& group) {
  const std::optional<mpz_class> order = group.order();
  return {order ? order->get_str() : "infinite", group.text(), group.free_rank <= 1,
          "exponent sums, as the group is abelian"};
}

/// Whether `prove` returns true on the forms of a finding, if it has any, before the effort ends.
template <class Prove>
bool is_shown_by(const Finding& finding, const Subject& subject, Effort effort, Prove prove) {
  std::unique_ptr<Simplifier> simplifier = finding.make_simplifier();
  if (!simplifier) return false;
  Workspace workspace(subject.presentation.alphabet.rank(), 2);
  Forms forms(workspace, *finding.lettering, std::move(simplifier));
  try {
    return prove(forms, workspace, effort);
  } catch (const Exhausted&) {
    return false;
  }
}

/// Whether the unique forms of a finding show that a distorted element has infinite order.
bool shows_distortion(const Finding& finding, const Subject& subject, const Effort& allowance) {
  return is_shown_by(finding, subject, allowance, [&](Forms& forms, Workspace& workspace, Effort& effort) {
    bool is_infinite = false;
    for_each_distorted_element(*subject.spelt, effort, [&](const Distortion& found) {
      const List form = forms.of(subject.lettering.meaning(workspace, found.element), effort);
      is_infinite = !order_by_powers(forms, form, effort);
      return !is_infinite;
    });
    return is_infinite;
  });
}

}  // namespace

// Each family has a subgroup BS(m,n). In a hydra group, a1 and t generate BS(1,1).
Profile family_profile(const Presentation& presentation, const GroupSpec& family,
                       const SearchOptions& options, Budget& budget) {
  Profile profile{.order = "infinite", .is_hyperbolic = false, .method = family.method};
  add_abelianisation(profile, presentation, options, budget);
  return profile;
}

Profile searched_profile(Presentation presentation, const SearchOptions& options, Budget& budget) {
  Profile profile;
  const std::optional<AbelianInvariants> invariants =
      add_abelianisation(profile, presentation, options, budget);
  if (invariants && has_all_commutators(presentation)) return abelian_profile(*invariants);

  PresentedGroup group(std::move(presentation), options);
  const Subject& subject = group.subject();
  Knowledge known;
  if (invariants && invariants->free_rank > 0) known.facts |= Finding::infinite;
  constexpr unsigned has_order = Finding::finite | Finding::infinite;
  constexpr unsigned has_geometry = Finding::hyperbolic | Finding::not_hyperbolic;
  const auto is_complete = [&] {
    return known.has(has_order) && known.has(has_geometry) && known.best != nullptr;
  };
  std::vector<PresentedGroup::Entry> entries;
  for (std::size_t i = 0;
       !is_complete() && (i < entries.size() || group.extend(Route::survey, entries, budget)); ++i) {
    const Finding* finding = entries[i].finding;
    if (finding == nullptr) continue;
    known.add(*finding);
    if (is_complete()) break;
    const Effort brief = side_effort(options, 256, budget);
    const auto commute = [](Forms& forms, Workspace&, Effort& effort) {
      return is_seen_to_be_abelian(forms, effort);
    };
    if (invariants && is_shown_by(*finding, subject, brief, commute)) return abelian_profile(*invariants);
    if (!known.has(has_geometry) && (finding->facts & Finding::decided) != 0 &&
        shows_distortion(*finding, subject, brief))
      known.facts |= Finding::not_hyperbolic;
  }
  if (known.has(has_order)) profile.order = known.has(Finding::finite) ? known.order.get_str() : "infinite";
  if (known.has(has_geometry)) profile.is_hyperbolic = known.has(Finding::hyperbolic);
  if (known.best != nullptr) profile.method = known.best->method;
  if (!is_complete()) profile.limit = group.limit_met();
  return profile;
}

}  // namespace britton::detail
