// The searches of methods.hpp that end in a solution of the word problem.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/automata/bigons.hpp"
#include "host/automata/generator_search.hpp"
#include "host/families/magnus/magnus.hpp"
#include "host/search/finite/solver.hpp"
#include "host/search/hyperbolic/solver.hpp"
#include "host/search/presented/abelian.hpp"
#include "host/search/presented/collector.hpp"
#include "host/search/presented/distortion.hpp"
#include "host/search/presented/methods.hpp"
#include "host/search/presented/proofs.hpp"
#include "host/search/presented/simplifiers.hpp"
#include "host/syntax/cursor.hpp"
#include "host/syntax/printer.hpp"

namespace britton::detail {
namespace {

using Strength = Finding::Strength;

enum Rank : int {
  magnus = 1,
  recursive_rules,
  on_other_generators,
  small_cancellation,
  shortlex_rules,
  on_own_generators,
  finite_group
};

template <class Method>
Finding simplifying(std::shared_ptr<const Method> method, const Lettering& lettering, Strength strength) {
  return {.means = Finding::Simplifying{[method] { return simplifier_of(*method); }},
          .strength = strength,
          .lettering = &lettering,
          .facts = (strength > Strength::partial ? Finding::decided : 0U) |
                   (strength == Strength::shortlex ? Finding::has_shortlex : 0U)};
}

/// For unique forms, of which there are `order`, or no end.
Finding counted(Finding finding, const LetterPresentation& presentation,
                const std::optional<mpz_class>& order) {
  finding.facts |= order ? Finding::finite | Finding::hyperbolic : Finding::infinite;
  if (!order) return finding;
  finding.order = *order;
  finding.rank += finite_group;
  finding.hyperbolicity = "proved, as the group is finite";
  finding.make_inner_simplifier = finding.simplifying()->make;
  finding.means = [group = std::make_shared<const FiniteGroup>(*order, presentation),
                   lettering = finding.lettering, make_simplifier = finding.make_inner_simplifier](
                      Workspace& workspace, std::function<Effort()> allowance) {
    return finite_solver(workspace, *group, *lettering, make_simplifier(), std::move(allowance));
  };
  return finding;
}

std::string printed(const Subject& subject, const Lettering& lettering, LettersView letters) {
  Workspace workspace(subject.presentation.alphabet.rank(), 2);
  return Printer(workspace, subject.presentation.alphabet, "")
      .words(Word{lettering.meaning(workspace, letters)});
}

Finding complete_rules(const Subject& subject, const std::shared_ptr<const Rules>& rules,
                       const Ordering& ordering) {
  Finding finding =
      simplifying(rules, subject.lettering, ordering.is_shortlex() ? Strength::shortlex : Strength::printed);
  if (!ordering.is_shortlex()) finding.means = Finding::Simplifying{[rules] { return collector_of(*rules); }};
  std::vector<std::string> letters(ordering.ranks.size());
  for (Letter x = 0; x < letters.size(); ++x)
    letters[ordering.ranks[x]] = printed(subject, subject.lettering, {&x, 1});
  finding.recursive_ranks = ordering.ranks;
  finding.rank = ordering.is_shortlex() ? shortlex_rules : recursive_rules;
  finding.method =
      fmt::format("a complete rewriting system of {} rules, by Knuth-Bendix in {}", rules->list().size(),
                  ordering.is_shortlex() ? "shortlex order"
                                         : fmt::format("the recursive order {}{}", fmt::join(letters, " < "),
                                                       ordering.is_mirrored ? ", mirrored" : ""));
  if (!ordering.is_shortlex()) {
    Workspace workspace(subject.presentation.alphabet.rank(), 2);
    Forms forms(workspace, subject.lettering, finding.simplifying()->make());
    try {
      if (Effort brief(2'000'000, 0); is_nilpotent_and_not_virtually_abelian(forms, brief)) {
        finding.facts |= Finding::not_automatic | Finding::not_hyperbolic;
        finding.hyperbolicity = "it is nilpotent and not virtually abelian, and so is not even automatic";
      }
    } catch (const Exhausted&) {
    }
  }
  const auto words = std::make_shared<const Automaton>(rules->irreducible_words());
  if (ordering.is_shortlex()) finding.shortlex_words = words;
  return counted(std::move(finding), *subject.spelt, count_words(*words));
}

/// Shortlex rules are also published whenever their number has doubled, and when the search ends.
GoOn completing(const Subject& subject, const Ordering& ordering, Effort& effort, SearchReport& report) {
  return [&, ordering, rewriting = std::make_shared<Rewriting>(*subject.spelt, ordering, effort),
          published = std::size_t{0}](std::uint64_t steps) mutable {
    const auto publish = [&](std::size_t least) {
      if (!ordering.is_shortlex() || rewriting->rules_made() < least) return;
      published = rewriting->rules_made();
      report.findings.push_back(simplifying(rewriting->rules(), subject.lettering, Strength::partial));
    };
    try {
      // Rules that have stopped multiplying, or are few for their steps, are likely to become complete. They
      // are worth more steps than were asked for.
      const std::size_t before = rewriting->rules()->list().size();
      const auto is_converging = [&] {
        const std::size_t rules = rewriting->rules()->list().size();
        return ordering.is_shortlex() && before > 100 &&
               (rules <= before + before / 16 || rules < effort.spent() / 10'000);
      };
      const bool has_turn = effort.spent() < steps;
      while (has_turn && effort.spent() < (is_converging() ? 8 * steps : steps)) {
        if (rewriting->go_on()) continue;
        report.findings.push_back(complete_rules(subject, rewriting->rules(), ordering));
        return false;
      }
    } catch (const Exhausted&) {
      report.unproved = fmt::format("{} rules were not complete", rewriting->rules()->list().size());
      publish(published + 1);
      throw;
    }
    publish(2 * published);
    return true;
  };
}

/// `ascending` has each letter, from the least on.
Ordering recursive_ordering(const Subject& subject, const Word& ascending, bool is_mirrored) {
  constexpr Letter unranked = max_letters;
  Ordering ordering{Letters(subject.lettering.size(), unranked), is_mirrored};
  Letter next = 0;
  for (const Syllable& s : ascending) {
    Letter& rank = ordering.ranks[subject.lettering.images[signed_generator(s)][0]];
    if (rank == unranked) rank = next++;
  }
  return ordering;
}

/// Collection moves the greatest generators to the front. Those that stand for commutators must be less, and
/// are known by a relator in which they alone have a non-zero exponent sum.
Ordering likely_ordering(const Subject& subject, bool first_is_greatest) {
  const Generator rank = subject.presentation.alphabet.rank();
  std::vector<bool> is_commutator(rank);
  for (const Word& relator : subject.presentation.relators) {
    std::map<Generator, std::int64_t> sums = exponent_sums(relator);
    const std::size_t generators = sums.size();
    std::erase_if(sums, [](const auto& sum) { return sum.second == 0; });
    if (sums.size() == 1 && generators > 2) is_commutator[sums.begin()->first] = true;
  }
  Word ascending;
  for (const bool commutators : {true, false}) {
    for (Generator i = 0; i < rank; ++i) {
      const Generator g = first_is_greatest ? rank - 1 - i : i;
      if (is_commutator[g] == commutators) ascending.insert(ascending.end(), {{g, Int{1}}, {g, Int{-1}}});
    }
  }
  return recursive_ordering(subject, ascending, false);
}

/// `automatic` is set the first time only, since a search that is begun again finds the same.
Finding structure_found(std::shared_ptr<const Automatic>& automatic, Automatic found,
                        const LetterPresentation& presentation, bool is_shortlex,
                        const std::string& generators) {
  if (!automatic) automatic = std::make_shared<const Automatic>(std::move(found));
  const Structure& structure = automatic->structure;
  Finding finding = simplifying<Structure>({automatic, &structure}, automatic->lettering,
                                           is_shortlex ? Strength::shortlex : Strength::unique);
  finding.facts |= is_shortlex ? Finding::structure : Finding::other_structure;
  if (is_shortlex) finding.shortlex_words = {automatic, &structure.words};
  finding.rank = is_shortlex ? on_own_generators : on_other_generators;
  finding.method =
      fmt::format("a proved shortlex automatic structure{}, with {} acceptor states and {} multiplier states",
                  generators, structure.words.size(), structure.multipliers.size());
  return counted(std::move(finding), presentation, count_words(structure.words));
}

/// Runs some steps of a search, and passes on what it is doing even if it throws.
template <class Run, class Current>
std::optional<Structure> reporting(SearchReport& report, Run run, Current current) {
  report.describe = [current] { return current() != nullptr ? current()->stage() : "choosing generators"; };
  try {
    return run();
  } catch (const Exhausted&) {
    report.unproved = current() != nullptr ? current()->unproved() : "none were chosen";
    throw;
  }
}

GoOn thin_bigons(Subject& subject, const Automatic& automatic, bool is_shortlex, Effort& effort,
                 SearchReport& report) {
  report.unproved = "bigons were not shown to be thin";
  const auto search = std::make_shared<BigonSearch>(
      automatic.structure, is_shortlex && subject.stored ? subject.differences : std::vector<Letters>{},
      effort);
  report.describe = [own = search.get()] {
    return fmt::format("{} word differences", own->differences().size());
  };
  return [&, is_shortlex, search](std::uint64_t steps) {
    if (!search->go_on(steps)) return true;
    if (const std::optional<Plane>& plane = search->plane()) {
      report.findings.push_back(
          {.facts = Finding::not_hyperbolic,
           .hyperbolicity = fmt::format("it is not, since {} and {} generate Z^2",
                                        printed(subject, automatic.lettering, plane->first),
                                        printed(subject, automatic.lettering, plane->second))});
      return false;
    }
    if (is_shortlex) subject.differences = search->differences();
    const auto make_solver = [&subject, &automatic, differences = search->differences()](
                                 Workspace& workspace, std::function<Effort()> allowance) {
      return hyperbolic_solver(workspace, automatic, differences, subject.presentation.relators,
                               std::move(allowance));
    };
    report.findings.push_back(
        {.means = make_solver,
         .strength = is_shortlex ? Strength::shortlex : Strength::unique,
         .facts = Finding::compressed | Finding::hyperbolic,
         .hyperbolicity = fmt::format("proved, with {} word differences", search->differences().size())});
    return false;
  };
}

}  // namespace

Subject::Subject(Presentation given)
    : presentation(std::move(given)),
      lettering(shortlex_lettering(presentation)),
      is_torsion_free(presentation.relators.empty() ||
                      (presentation.relators.size() == 1 && !is_proper_power(presentation.relators[0]))) {
  try {
    spelt = spelt_presentation(presentation.relators, lettering);
  } catch (const UsageError& reason) {
    too_large = reason.what();
  }
}

GoOn try_small_cancellation(Subject& subject, Effort& effort, SearchReport& report) {
  std::optional<Dehn> found = Dehn::of(subject.presentation.relators, effort);
  if (!found && subject.spelt) return {};
  // What is too large for Knuth-Bendix still has its relators as rules.
  const bool is_small = found.has_value();
  if (!is_small) found = Dehn::partial(subject.presentation.relators, effort);
  const Generator rank = subject.presentation.alphabet.rank();
  const auto dehn = std::make_shared<const Dehn>(*std::move(found));
  const Finding::Simplifying by_dehn{[dehn, &subject] { return simplifier_of(*dehn, subject.lettering); },
                                     is_small ? std::optional(dehn->exponents()) : std::nullopt};
  Finding finding{.means = by_dehn, .lettering = &subject.lettering};
  if (!is_small) {
    report.findings.push_back(std::move(finding));
    return {};
  }
  finding.strength = Strength::shortlex;
  finding.method = "Dehn's algorithm, as the relators satisfy C'(1/6)";
  finding.rank = small_cancellation;
  finding.facts = Finding::decided | Finding::has_shortlex | Finding::hyperbolic;
  finding.hyperbolicity = "proved, by C'(1/6)";
  // A generator, or the product of the first one that is not 1 with another, is likely to have infinite
  // order.
  Workspace workspace(rank, 2);
  Forms forms(workspace, subject.lettering, finding.simplifying()->make());
  List first;
  for (std::uint32_t x = 0; x < 2 * rank && (finding.facts & Finding::infinite) == 0; x += 2) {
    const List form = forms.product({first, subject.lettering.images[x]}, effort);
    if (first.empty()) first = form;
    if (!order_by_torsion(forms, form, *by_dehn.torsion, effort)) finding.facts |= Finding::infinite;
  }
  report.findings.push_back(std::move(finding));
  return {};
}

GoOn note_one_relator(Subject& subject, Effort& /*effort*/, SearchReport& report) {
  if (subject.presentation.relators.size() != 1) return {};
  Finding finding{.means = Finding::OneRelator{},
                  .method = "Magnus's breakdown, as there is one relator",
                  .rank = magnus,
                  .facts = Finding::one_relator};
  std::map<Generator, std::int64_t> occurrences;
  for (const Syllable& s : subject.presentation.relators[0])
    occurrences[s.symbol.generator()] += std::abs(s.exponent.low);
  if (!subject.is_torsion_free) {
    finding.hyperbolicity = "proved, by Newman's spelling theorem, as the one relator is a proper power";
  } else if (std::ranges::any_of(occurrences, [](const auto& letter) { return letter.second == 1; })) {
    finding.hyperbolicity = "proved, as the one relator eliminates a generator, and leaves a free group";
  }
  if (!finding.hyperbolicity.empty()) finding.facts |= Finding::hyperbolic;
  report.findings.push_back(std::move(finding));
  return {};
}

GoOn refute_by_a_relator(Subject& subject, Effort& effort, SearchReport& report) {
  const auto refute = [&](const std::string& reason) {
    report.findings.push_back({.facts = Finding::not_hyperbolic | Finding::infinite,
                               .hyperbolicity = "it is not, since " + reason});
  };
  const std::vector<Word>& relators = subject.presentation.relators;
  const auto is_power = [](Syllable s) { return std::abs(s.exponent.low) > 1; };
  if (relators.size() == 1 && relators[0].size() == 2 && std::ranges::all_of(relators[0], is_power)) {
    // That power is central in an amalgam, in whose quotient by it x y has infinite order.
    const std::vector<std::string>& names = subject.presentation.alphabet.names;
    refute(fmt::format("{0}^{1} and {0}*{2} generate Z^2", names[relators[0][0].symbol.generator()],
                       relators[0][0].exponent.low, names[relators[0][1].symbol.generator()]));
  } else if (subject.spelt) {
    for_each_distorted_element(*subject.spelt, effort, [&](const Distortion& found) {
      if (!survives_in_its_relator(*subject.spelt, found.relator, effort)) return true;
      refute(fmt::format("{} has infinite order, and its powers {} and {} are conjugate",
                         excerpt(printed(subject, subject.lettering, found.element), 200), found.m, found.n));
      return false;
    });
  }
  return {};
}

GoOn complete_shortlex(Subject& subject, Effort& effort, SearchReport& report) {
  return completing(subject, {}, effort, report);
}

GoOn complete_recursively(Subject& subject, Effort& effort, SearchReport& report) {
  const Presentation& given = subject.presentation;
  return completing(subject,
                    given.recursive_order.empty()
                        ? likely_ordering(subject, true)
                        : recursive_ordering(subject, given.recursive_order, given.is_mirrored),
                    effort, report);
}

GoOn complete_recursively_reversed(Subject& subject, Effort& effort, SearchReport& report) {
  return completing(subject, likely_ordering(subject, !subject.presentation.recursive_order.empty()), effort,
                    report);
}

GoOn enumerate_elements(Subject& subject, Effort& effort, SearchReport& report) {
  report.unproved = "the table did not close";
  return [&, enumeration = std::make_shared<CosetEnumeration>(*subject.spelt, std::vector<Letters>{},
                                                              effort)](std::uint64_t steps) {
    std::optional<CosetTable> table = enumeration->go_on(steps);
    if (!table) return true;
    const mpz_class order = table->size;
    const auto forms = std::make_shared<const ShortlexTable>(*std::move(table), subject.spelt->inverses);
    Finding finding = simplifying(forms, subject.lettering, Strength::shortlex);
    finding.elements.assign(forms->table.letters, List(forms->table.size));
    for (std::uint32_t p = 0; p < forms->table.size; ++p) {
      for (unsigned x = 0; x < forms->table.letters; ++x) finding.elements[x][p] = forms->table.step(p, x);
    }
    finding.method = "a table of all elements, by coset enumeration";
    report.findings.push_back(counted(std::move(finding), *subject.spelt, order));
    return false;
  };
}

GoOn find_structure(Subject& subject, Effort& effort, SearchReport& report) {
  const auto publish = [&](Structure structure) {
    report.findings.push_back(structure_found(subject.structure, {subject.lettering, std::move(structure)},
                                              *subject.spelt, true, ""));
  };
  if (subject.stored) {
    publish(*subject.stored);
    return {};
  }
  report.unproved = "the relators were not taken in";
  return [&report, publish,
          search = std::make_shared<StructureSearch>(*subject.spelt, effort)](std::uint64_t steps) {
    std::optional<Structure> structure = reporting(
        report, [&] { return search->go_on(steps); }, [own = search.get()] { return own; });
    if (!structure) return true;
    publish(*std::move(structure));
    return false;
  };
}

GoOn find_other_structure(Subject& subject, Effort& effort, SearchReport& report) {
  return [&, search = std::make_shared<GeneratorSearch>(*subject.spelt, effort)](std::uint64_t steps) {
    std::optional<Structure> structure = reporting(
        report, [&] { return search->go_on(steps); }, [own = search.get()] { return own->search(); });
    if (!structure) return !search->is_idle();
    const Respelling& respelling = search->best();
    Lettering lettering = respelt_lettering(subject.lettering, respelling);
    std::vector<std::string> generators;
    for (Letter x = 0; x < lettering.size(); ++x) {
      if (x <= lettering.inverses[x]) generators.push_back(printed(subject, lettering, {&x, 1}));
    }
    report.findings.push_back(structure_found(
        subject.other_structure, {std::move(lettering), *std::move(structure)}, respelling.presentation,
        false,
        fmt::format(" on the generators {}", excerpt(fmt::format("{}", fmt::join(generators, ", ")), 200))));
    return false;
  };
}

GoOn find_thin_bigons(Subject& subject, Effort& effort, SearchReport& report) {
  return thin_bigons(subject, *subject.structure, true, effort, report);
}

GoOn find_other_thin_bigons(Subject& subject, Effort& effort, SearchReport& report) {
  return thin_bigons(subject, *subject.other_structure, false, effort, report);
}

}  // namespace britton::detail
