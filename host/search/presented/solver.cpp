#include "host/search/presented/solver.hpp"

#include <fmt/format.h>

#include "host/groups/cancellation.hpp"
#include "host/numbers/division.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/search/hyperbolic/spelling.hpp"
#include "host/search/presented/proofs.hpp"
#include "host/search/presented/walk.hpp"

namespace britton::detail {
namespace {

Walk::Outcome answered_if(bool is_answered) {
  return is_answered ? Walk::Outcome::answered : Walk::Outcome::failed;
}

List unique_form(Forms& forms, Syllable word, Effort& effort) {
  List form = forms.of(word, effort);
  forms.simplifier->make_unique(form, effort);
  return form;
}

std::optional<std::uint64_t> order_by_unique_forms(const Finding& finding, Forms& forms, const List& form,
                                                   Effort& effort) {
  if (finding.has_small_cancellation())
    return order_by_torsion(forms, form, *finding.simplifying()->torsion, effort);
  if (!finding.recursive_ranks.empty() && is_infinite_in_series(forms, form, finding.recursive_ranks, effort))
    return std::nullopt;
  return order_by_powers(forms, form, effort);
}

std::optional<std::uint64_t> in_64_bits(const std::optional<mpz_class>& order) {
  if (order && !order->fits_ulong_p()) throw QueryError("the order is finite, but has more than 64 bits");
  return order ? std::optional(order->get_ui()) : std::nullopt;
}

class PresentedSolver final : public ProgramSolver {
 public:
  PresentedSolver(Workspace& workspace, PresentedGroup& group)
      : ProgramSolver(workspace), methods_(workspace, group) {}

  bool is_trivial(std::string_view letters) override {
    try {
      if (const Finding* known = methods_.view(Route::elements).solver.finding)
        return methods_.solver_of(*known).is_trivial(letters);
    } catch (const QueryError&) {
    }
    return ProgramSolver::is_trivial(letters);
  }

  bool is_trivial(Syllable word) override {
    const double length = lengths_.of(word);
    if (length <= long_word) return decide(word);
    try {
      if (std::isfinite(length) && methods_.view(Route::elements).solver.finding != nullptr)
        return decide(word);
    } catch (const LimitError&) {
    }
    for (std::optional<Word> core = cancel_freely(*workspace_, word); core;
         core = cancel_freely(*workspace_, word)) {
      if (core->empty()) return true;
      if (is_free() && std::ranges::all_of(*core, &Symbol::is_generator, &Syllable::symbol)) return false;
      try {
        return decide(product_of(*core));
      } catch (const LimitError&) {
        if (!drop_trivial_stretches(*core)) throw;
      }
      word = product_of(*core);
    }
    return decide(word);
  }

  std::optional<std::uint64_t> order(Syllable word) override {
    if (methods_.group.subject().is_torsion_free)
      return is_trivial(word) ? std::optional<std::uint64_t>(1) : std::nullopt;
    std::optional<std::uint64_t> result;
    std::uint64_t divisor = 1;   // Of the order.
    std::uint64_t multiple = 0;  // Or 0 while there is none.
    Walk walk(methods_, Route::elements, {&word, 1},
              {.by_solver = [&](Solver& solver) { result = solver.order(word); },
               .by_action =
                   [&](const Action& action, Effort& effort) {
                     result = action.order(walk.image(action, word, effort));
                     if (result) result = divisor = lcm_or_first(divisor, *result);
                     return !result || divisor == multiple;
                   },
               .by_forms =
                   [&](const Finding& finding, Forms& forms, Effort& effort) {
                     constexpr std::uint64_t few_powers = 32;
                     if (const Abelianisation* abelian = methods_.as_abelian(finding)) {
                       result = in_64_bits(abelian->order(*workspace_, word));
                       return Walk::Outcome::answered;
                     }
                     forms.forget_forms();
                     const List form = forms.of(word, effort);
                     Effort brief = effort.share(finding.strength == Finding::Strength::partial ||
                                                         finding.has_small_cancellation()
                                                     ? 1
                                                     : 16);
                     if (finding.strength > Finding::Strength::partial) {
                       result = order_by_unique_forms(finding, forms, form, brief);
                       return Walk::Outcome::answered;
                     }
                     const std::optional<std::uint64_t> times =
                         forms.vanishing_power(forms.power(form, divisor, brief), few_powers, brief);
                     if (times && divisor < largest_limit / few_powers)
                       multiple = std::gcd(multiple, divisor * *times);
                     result = divisor;
                     return answered_if(divisor == multiple);
                   }});
    if (!walk.run()) walk.give_up("the rules and quotients found do not settle its order");
    return result;
  }

  std::optional<Syllable> conjugate(WordView us, WordView vs) override {
    std::optional<Syllable> z;
    const Word words = concatenate({us, vs});
    Walk walk(methods_, Route::elements, words,
              {.by_solver = [&](Solver& solver) { z = solver.conjugate(us, vs); },
               .is_choice = [&] { return z.has_value(); },
               .by_action =
                   [&](const Action& action, Effort& effort) {
                     z.reset();
                     const auto cycles = [&](Syllable word) {
                       return action.cycles(walk.image(action, word, effort));
                     };
                     return !std::ranges::equal(us, vs, {}, cycles, cycles);
                   },
               .by_forms =
                   [&](const Finding& finding, Forms& forms, Effort& effort) {
                     z.reset();
                     return conjugate_by_forms(finding, forms, us, vs, walk.may_choose(), z, effort);
                   }});
    if (!walk.run()) walk.give_up("no conjugator was found, no quotient found shows that there is none");
    return z;
  }

  Syllable shorten(Syllable word) override {
    Syllable result = word;
    Walk walk(methods_, Route::elements, {&word, 1},
              {.by_solver = [&](Solver& solver) { result = solver.reduce(word); },
               .is_choice = [] { return true; },
               .by_forms =
                   [&](const Finding&, Forms& forms, Effort& effort) {
                     if (!walk.may_choose()) return Walk::Outcome::later;
                     forms.forget_forms();
                     result = forms.lettering.meaning(*workspace_, forms.of(word, effort));
                     return Walk::Outcome::answered;
                   }});
    return walk.run() ? result : word;
  }

  Word centraliser(WordView us) override {
    return by_solver_alone([&](Solver& solver) { return solver.centraliser(us); });
  }

  std::optional<std::vector<mpz_class>> knapsack(Syllable target, WordView factors) override {
    return by_solver_alone([&](Solver& solver) { return solver.knapsack(target, factors); });
  }

  std::optional<mpz_class> length(Syllable word) override {
    std::optional<mpz_class> result;
    Walk walk(methods_, Route::forms, {&word, 1},
              {.by_solver = [&](Solver& solver) { result = solver.length(word); },
               .by_forms =
                   [&](const Finding&, Forms& forms, Effort& effort) {
                     result = unique_form(forms, word, effort).size();
                     return Walk::Outcome::answered;
                   },
               .always_ends = true});
    if (!walk.run() && recursive_forms() == nullptr) walk.give_up();
    return result;
  }

  Syllable reduce(Syllable word) override {
    std::optional<Syllable> result;
    Walk walk(methods_, Route::forms, {&word, 1},
              {.by_solver = [&](Solver& solver) { result = solver.reduce(word); },
               .by_forms =
                   [&](const Finding& finding, Forms& forms, Effort& effort) {
                     if (result) return Walk::Outcome::failed;
                     const List form = unique_form(forms, word, effort);
                     const Letters letters = form.size() > short_form && forms.lettering.size() <= max_letters
                                                 ? Letters(form.begin(), form.end())
                                                 : Letters();
                     // A form that repeats itself is printed with definitions if the group is hyperbolic, and
                     // so may have to wait for that question.
                     const bool is_long = is_repetitive(letters);
                     const bool is_hyperbolic = finding.has_small_cancellation();
                     result = is_long && is_hyperbolic ? write_form(*workspace_, forms.lettering, letters)
                                                       : forms.lettering.meaning(*workspace_, form);
                     return answered_if(!is_long || is_hyperbolic);
                   },
               .always_ends = true});
    if (walk.run() || result) return *result;
    const Finding* recursive = recursive_forms();
    if (recursive == nullptr) walk.give_up();
    if (recursive->solving() != nullptr) return methods_.solver_of(*recursive).reduce(word);
    try {
      Effort endless = endless_effort(workspace_->budget);
      return recursive->lettering->meaning(*workspace_, methods_.forms_of(*recursive).of(word, endless));
    } catch (const Exhausted& reason) {
      throw QueryError(reason.what());
    }
  }

  bool is_finite() override {
    const Methods::View& view = methods_.view(Route::elements);
    while ((view.facts & (Finding::finite | Finding::infinite)) == 0 && methods_.extend(Route::elements)) {
    }
    return (view.facts & Finding::finite) != 0;
  }

  void forget(Symbol first) override {
    methods_.forget(first);
    lengths_.forget(first);
  }

 private:
  /// In letters. A shorter word may as well be written out.
  static constexpr double long_word = 1 << 16;

  [[nodiscard]] bool is_free() const { return methods_.group.subject().presentation.relators.empty(); }

  /// For a route that has ended. Forms in a recursive order serve only where there are no shortlex forms to
  /// be had.
  const Finding* recursive_forms() {
    const Methods::View& view = methods_.view(Route::forms);
    return (view.facts & Finding::has_shortlex) == 0 && methods_.group.has_no_shortlex_structure()
               ? view.recursive
               : nullptr;
  }

  Syllable product_of(WordView factors) {
    return factors.size() == 1 ? factors[0] : Syllable{workspace_->program.add(factors), Int{1}};
  }

  /// Conjugates a word so that it ends in a high power, and drops what is trivial between two of those, so
  /// that they may cancel. Returns whether there was any.
  bool drop_trivial_stretches(Word& factors) {
    const auto is_high = [this](Syllable s) { return lengths_.of(s) > long_word; };
    std::rotate(factors.begin(), std::find_if(factors.rbegin(), factors.rend(), is_high).base(),
                factors.end());
    Word kept;
    for (auto first = factors.begin(), last = first; first != factors.end(); first = last + 1) {
      last = std::find_if(first, factors.end(), is_high);
      if (last == factors.end()) return false;
      kept.insert(kept.end(), first != last && decide(product_of({first, last})) ? last : first, last + 1);
    }
    return std::exchange(factors, kept).size() > kept.size();
  }

  bool decide(Syllable word) {
    // Where the order of its base can be found, a power need not be written out.
    const Syllable base{word.symbol, Int{1}};
    if (methods_.group.subject().is_torsion_free && !word.exponent.is_zero()) word = base;
    const bool is_huge = !word.exponent.is_small();
    bool verdict = false;
    const auto by_order = [&](std::optional<std::uint64_t> order) {
      verdict =
          order &&
          modulo(workspace_->circuit, word.exponent, from_ordinary(workspace_->circuit, *order)).is_zero();
    };
    const auto by_forms = [&](const Finding& finding, Forms& forms, Effort& effort) {
      if (const Abelianisation* abelian = methods_.as_abelian(finding)) {
        verdict = abelian->order(*workspace_, word) == 1;
        return Walk::Outcome::answered;
      }
      if (is_huge && finding.has_small_cancellation()) {
        by_order(order_by_unique_forms(finding, forms, forms.of(base, effort), effort));
        return Walk::Outcome::answered;
      }
      const bool is_partial = finding.strength == Finding::Strength::partial;
      if (is_partial) forms.forget_forms();
      List form = forms.of(word, effort);
      verdict = form.empty() || (is_partial && vanishes_cyclically(forms, std::move(form), effort));
      return answered_if(verdict || !is_partial);
    };
    Walk walk(
        methods_, Route::elements, {&word, 1},
        {.by_solver =
             [&](Solver& solver) {
               is_huge ? by_order(solver.order(base)) : void(verdict = solver.is_trivial(word));
             },
         .by_action = [&](const Action& action,
                          Effort& effort) { return !action.is_identity(walk.image(action, word, effort)); },
         .by_forms = by_forms,
         .by_magnus = [&](Magnus& magnus, Effort& effort) { verdict = magnus.is_trivial(word, effort); },
         .always_ends = true});
    if (!walk.run()) walk.give_up("no rule found makes it 1, no quotient found shows that it is not");
    return verdict;
  }

  /// Sets z if it finds one. A refutation is no choice, and need not wait.
  Walk::Outcome conjugate_by_forms(const Finding& finding, Forms& forms, WordView us, WordView vs,
                                   bool may_choose, std::optional<Syllable>& z, Effort& effort) {
    if (const Abelianisation* abelian = methods_.as_abelian(finding)) {
      const auto are_equal = [&](Syllable u, Syllable v) {
        return abelian->order(*workspace_, {workspace_->program.add(Word{u, v.inverse()}), Int{1}}) == 1;
      };
      if (!std::ranges::equal(us, vs, are_equal)) return Walk::Outcome::answered;
      if (may_choose) z = Syllable{workspace_->program.add({}), Int{1}};
      return may_choose ? Walk::Outcome::answered : Walk::Outcome::later;
    }
    if (!may_choose && !is_free()) return Walk::Outcome::later;
    forms.forget_forms();
    std::array<std::vector<List>, 2> sides;
    for (const WordView* words : {&us, &vs}) {
      for (const Syllable word : *words) sides[words == &us ? 0 : 1].push_back(forms.of(word, effort));
    }
    std::optional<List> found = is_free() ? free_conjugator(forms, sides[0], sides[1], effort) : std::nullopt;
    if (is_free() && !found) return Walk::Outcome::answered;
    if (!may_choose) return Walk::Outcome::later;
    Effort brief = effort.share(16);
    if (!found) found = search_conjugator(forms, sides[0], sides[1], brief);
    if (found) z = forms.lettering.meaning(*workspace_, *found);
    return answered_if(found.has_value());
  }

  template <class Ask>
  std::invoke_result_t<Ask, Solver&> by_solver_alone(Ask ask) {
    std::invoke_result_t<Ask, Solver&> result;
    Walk walk(methods_, Route::elements, {}, {.by_solver = [&](Solver& solver) { result = ask(solver); }});
    if (!walk.run()) walk.give_up();
    return result;
  }

  Methods methods_;
  WrittenLengths lengths_{workspace_->program};
};

}  // namespace

std::unique_ptr<Solver> presented_solver(Workspace& workspace, PresentedGroup& group) {
  return std::make_unique<PresentedSolver>(workspace, group);
}

}  // namespace britton::detail
