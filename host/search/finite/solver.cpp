#include "host/search/finite/solver.hpp"

#include <fmt/format.h>

#include "host/search/hyperbolic/spelling.hpp"

namespace britton::detail {
namespace {

using Tuple = std::vector<List>;

/// The conjugates of a list, numbered as they are reached by letters.
class ConjugacyClass {
 public:
  ConjugacyClass(Forms& forms, const Tuple& start, Effort& effort) : forms_(&forms), effort_(&effort) {
    members_.number(joined(start));
  }

  [[nodiscard]] std::uint32_t size() const { return members_.size(); }

  /// The number of a member's conjugate by a letter.
  std::uint32_t step(std::uint32_t member, std::uint32_t x) {
    const std::uint32_t next = members_.number(conjugated(*forms_, members_[member], x, *effort_));
    if (next == origins_.size()) origins_.push_back({member, x});
    effort_->hold(size(), members_.items());
    return next;
  }

  ListView operator[](std::uint32_t member) const { return members_[member]; }

  /// What takes the first to this one.
  [[nodiscard]] List conjugator(std::uint32_t member) const { return path_to(origins_[member], origins_); }

 private:
  Forms* forms_;
  Effort* effort_;
  ListTable members_;
  std::vector<Origin> origins_{Origin{}};
};

class FiniteSolver final : public ProgramSolver {
 public:
  FiniteSolver(Workspace& workspace, const FiniteGroup& group, const Lettering& lettering,
               std::unique_ptr<Simplifier> simplifier, std::function<Effort()> allowance)
      : ProgramSolver(workspace),
        group_(&group),
        forms_(workspace, lettering, std::move(simplifier)),
        allowance_(std::move(allowance)),
        endless_(endless_effort(workspace.budget)) {
    forms_.finite_order = [this](const List& form, Effort&) { return order_of(form); };
  }

  using ProgramSolver::is_trivial;
  bool is_trivial(Syllable word) override { return form(word).empty(); }
  std::optional<mpz_class> length(Syllable word) override { return form(word).size(); }
  Syllable reduce(Syllable word) override { return to_program(form(word)); }
  void forget(Symbol first) override { forms_.forget(first); }

  std::optional<std::uint64_t> order(Syllable word) override {
    return searching([&](Effort&) { return order_of(form(word)); });
  }

  std::optional<Syllable> conjugate(WordView left, WordView right) override {
    const Tuple us = forms(left);
    const Tuple vs = forms(right);
    return searching([&](Effort& effort) -> std::optional<Syllable> {
      const std::optional<List> z = us == vs ? List{} : conjugator(us, vs, effort);
      if (z && !conjugates(us, *z, vs)) throw unconfirmed("a conjugator");
      return z ? std::optional(to_program(*z)) : std::nullopt;
    });
  }

  Word centraliser(WordView words) override {
    const Tuple us = forms(words);
    return searching([&](Effort& effort) {
      Tuple generators = commuting(us, effort);
      drop_powers(generators,
                  [&](const List& g, const List& h) { return exponents(g, {h}, effort).has_value(); });
      Word printed;
      for (const List& g : generators) {
        if (!conjugates(us, g, us)) throw unconfirmed("a generator of the centraliser");
        printed.push_back(to_program(g));
      }
      return printed;
    });
  }

  std::optional<std::vector<mpz_class>> knapsack(Syllable word, WordView powers) override {
    const List target = form(word);
    const Tuple factors = forms(powers);
    return searching([&](Effort& effort) {
      std::optional<std::vector<mpz_class>> n = exponents(target, factors, effort);
      List product;
      for (std::size_t i = 0; n && i < factors.size(); ++i)
        product = forms_.product({product, forms_.power(factors[i], (*n)[i], endless_)}, endless_);
      if (n && product != target) throw unconfirmed("a solution");
      return n;
    });
  }

 private:
  template <class Search>
  std::invoke_result_t<Search, Effort&> searching(Search search) {
    Effort effort = allowance_();
    try {
      return search(effort);
    } catch (const TooLarge&) {
      throw Undecided(
          "the group is finite, but too many of its elements would have to be listed (--max-states)");
    } catch (const Exhausted& reason) {
      throw Undecided(fmt::format("the group is finite, but {}", reason.what()));
    }
  }

  List form(Syllable word) {
    try {
      return forms_.of(word, endless_);
    } catch (const Exhausted& reason) {
      throw QueryError(reason.what());
    }
  }
  Tuple forms(WordView words) {
    Tuple list;
    for (const Syllable& word : words) list.push_back(form(word));
    return list;
  }

  Syllable to_program(const List& form) {
    return write_form(*workspace_, forms_.lettering, Letters(form.begin(), form.end()));
  }

  bool conjugates(const Tuple& us, const List& z, const Tuple& vs) {
    return std::ranges::equal(us, vs, {}, [&](const List& u) { return forms_.conjugate(u, z, endless_); });
  }

  std::uint64_t order_of(const List& g) {
    if (const std::optional<std::uint64_t> low = forms_.vanishing_power(g, 32, endless_)) return *low;
    mpz_class order = 1;
    for (const std::uint64_t p : group_->primes) {
      mpz_class rest;
      mpz_remove(rest.get_mpz_t(), group_->order.get_mpz_t(), mpz_class(p).get_mpz_t());
      for (List h = forms_.power(g, rest, endless_); !h.empty(); h = forms_.power(h, p, endless_)) order *= p;
    }
    if (order >= largest_limit || !forms_.power(g, order, endless_).empty())
      throw Undecided("the group is finite, but an element's order is too large to be found");
    return order.get_ui();
  }

  std::vector<Permutation> acting(const Tuple& list, const PermutationGroup& group, Effort& effort) {
    std::vector<Permutation> permutations;
    for (const List& form : list) {
      Permutation& g = permutations.emplace_back(identity_on(group.generators[0].size()));
      effort.spend(form.size() * g.size() / 8);
      for (const std::uint32_t x : form) g = then(std::move(g), group.generators[x]);
    }
    return permutations;
  }

  std::optional<List> conjugator(const Tuple& us, const Tuple& vs, Effort& effort) {
    if (const FiniteGroup::Permutations* known = group_->permutations(forms_, workspace_->budget)) {
      const auto& [group, chain] = *known;
      const std::optional<Permutation> z =
          conjugating_permutation(group, acting(us, group, effort), acting(vs, group, effort), effort);
      return z ? std::optional(chain.word_of(*z, multiplying(forms_, effort))) : std::nullopt;
    }
    ConjugacyClass conjugates(forms_, us, effort);
    const List goal = joined(vs);
    for (std::uint32_t member = 0; member < conjugates.size(); ++member) {
      for (std::uint32_t x = 0; x < forms_.lettering.size(); ++x) {
        const std::uint32_t next = conjugates.step(member, x);
        if (std::ranges::equal(conjugates[next], goal))
          return forms_.product({conjugates.conjugator(next)}, effort);
      }
    }
    return std::nullopt;
  }

  /// Generators of the centraliser, none of which is 1.
  Tuple commuting(const Tuple& us, Effort& effort) {
    Tuple generators;
    if (const FiniteGroup::Permutations* known = group_->permutations(forms_, workspace_->budget)) {
      for (const Permutation& z :
           commuting_permutations(known->group, acting(us, known->group, effort), effort))
        generators.push_back(known->chain.word_of(z, multiplying(forms_, effort)));
      return generators;
    }
    // Schreier's generators are taken until they give as many elements as the size of the class demands.
    const std::uint32_t letters = forms_.lettering.size();
    ConjugacyClass conjugates(forms_, us, effort);
    List moves;
    for (std::uint32_t i = 0; i < conjugates.size() * letters; ++i)
      moves.push_back(conjugates.step(i / letters, i % letters));
    const mpz_class wanted = group_->order / conjugates.size();
    ListTable subgroup;
    subgroup.number({});
    // A subgroup of more than half the elements is the whole.
    for (std::uint32_t i = 0; 2 * subgroup.size() <= wanted; ++i) {
      const List g = forms_.product({conjugates.conjugator(i / letters), List{i % letters},
                                     forms_.lettering.inverse(conjugates.conjugator(moves.at(i)))},
                                    effort);
      if (const std::uint32_t before = subgroup.size(); subgroup.number(g) < before) continue;
      generators.push_back(g);
      for (std::uint32_t h = 0; h < subgroup.size() && 2 * subgroup.size() <= wanted; ++h) {
        effort.hold(subgroup.size(), subgroup.items());
        for (const List& generator : generators)
          subgroup.number(forms_.product({subgroup[h], generator}, effort));
      }
    }
    return generators;
  }

  /// Lists the products of powers of the first factor, then of the first two, and so on.
  std::optional<std::vector<mpz_class>> exponents(const List& target, const Tuple& factors, Effort& effort) {
    ListTable products;
    products.number({});
    std::vector<std::pair<std::uint32_t, std::size_t>> origins(1);  // An earlier product, and a factor.
    bool is_found = target.empty();
    for (std::size_t i = 0; i < factors.size() && !is_found; ++i) {
      for (std::uint32_t start = 0, end = products.size(); start < end && !is_found; ++start) {
        // A product that is listed already has its own turn, or has had it.
        for (std::uint32_t from = start; !is_found; from = products.size() - 1) {
          const List next = forms_.product({products[from], factors[i]}, effort);
          if (products.number(next) < origins.size()) break;
          origins.emplace_back(from, i);
          effort.hold(products.size(), products.items());
          is_found = next == target;
        }
      }
    }
    if (!is_found) return std::nullopt;
    std::vector<mpz_class> n(factors.size());
    for (std::uint32_t at = products.size() - 1; at != 0; at = origins[at].first) ++n[origins[at].second];
    return n;
  }

  const FiniteGroup* group_;
  Forms forms_;
  std::function<Effort()> allowance_;
  Effort endless_;
};

}  // namespace

std::unique_ptr<Solver> finite_solver(Workspace& workspace, const FiniteGroup& group,
                                      const Lettering& lettering, std::unique_ptr<Simplifier> simplifier,
                                      std::function<Effort()> allowance) {
  return std::make_unique<FiniteSolver>(workspace, group, lettering, std::move(simplifier),
                                        std::move(allowance));
}

}  // namespace britton::detail
