#include "host/groups/hyperbolic/knapsack.hpp"

#include <set>

#include "host/base/errors.hpp"

namespace britton::detail {
namespace {

/// In units of the search's steps: a branch among integers, and one in the group.
constexpr std::uint64_t integer_cost = 20;
constexpr std::uint64_t group_cost = 10000;

class Knapsack {
 public:
  Knapsack(Axes& axes, const Elements& factors, std::uint64_t steps)
      : axes_(&axes), group_(&axes.group), factors_(&factors), steps_(steps), n_(factors.size()) {}

  std::optional<Integers> solve(Element target) {
    const auto infinite = [&](Element g) { return !axes_->axis(g).is_finite; };
    const auto count = std::ranges::count_if(*factors_, infinite);
    const auto last = std::find_if(factors_->rbegin(), factors_->rend(), infinite);
    pivot_ = last == factors_->rend() ? factors_->size() - 1
                                      : static_cast<std::size_t>(factors_->rend() - last) - 1;
    const Element pivot = (*factors_)[pivot_];
    if (count > 1 && std::ranges::all_of(*factors_, [&](Element g) { return group_->commute(g, pivot); })) {
      if (!group_->commute(target, pivot) || !along_one_axis(target, pivot)) return std::nullopt;
      if (product() == target) return n_;
    }
    // Guesses are tried within ever wider margins.
    for (margin_ = 1; margin_ < 1000; margin_ *= 3) {
      failed_.clear();
      if (search(target, 0, factors_->size() - 1).run()) return n_;
      if (count <= 1) return std::nullopt;
    }
    throw Undecided("no solution was found among the likely exponents");
  }

  Element product() {
    Element result = group_->one;
    for (std::size_t i = 0; i < n_.size(); ++i)
      result = group_->multiply(result, group_->power((*factors_)[i], n_[i]));
    return result;
  }

 private:
  /// Signed translation length is a homomorphism on the centraliser of an element of infinite order.
  bool along_one_axis(Element target, Element pivot) {
    std::vector<mpq_class> shifts;
    mpz_class denominator = 1;
    Elements all = *factors_;
    all.push_back(target);
    for (const Element g : all) {
      const mpq_class size = axes_->axis(g).translation;
      const bool forwards =
          axes_->axis(group_->multiply(g, pivot)).translation == size + axes_->axis(pivot).translation;
      shifts.push_back(forwards ? size : mpq_class(-size));
      denominator = lcm(denominator, size.get_den());
    }
    Integers weights;
    for (const mpq_class& shift : shifts) weights.emplace_back(shift * denominator);
    const mpz_class total = weights.back();
    weights.pop_back();
    const std::optional<Integers> n =
        integer_knapsack(weights, total, group_->grammar.budget(), steps_ / integer_cost);
    if (n) n_ = *n;
    return n.has_value();
  }

  /// The exponents to try for g at the left end of `rest`: all of them if g has finite order.
  Integers candidates(Element g, Element rest) {
    const Axis& axis = axes_->axis(g);
    std::set<mpz_class> found;
    for (std::uint64_t n = 0; n < (axis.is_finite ? axis.power : margin_); ++n) found.insert(n);
    if (axis.is_finite) return {found.begin(), found.end()};
    // A power that is longer than the rest cancels about as many letters as the right one has.
    const mpz_class many = mpz_class(group_->length(rest) / axis.translation) + 2;
    const Element high = group_->power(g, many);
    const mpz_class cancelled = (group_->length(high) + group_->length(rest) -
                                 group_->length(group_->multiply(high.inverse(), rest))) /
                                2;
    const mpz_class guess = many - mpz_class((group_->length(high) - cancelled) / axis.translation);
    Integers ordered;
    for (std::uint64_t step = 0; step <= 2 * margin_; ++step) {
      const mpz_class n = step % 2 == 0 ? mpz_class(guess + step / 2) : mpz_class(guess - (step + 1) / 2);
      if (n >= 0 && !found.contains(n)) ordered.push_back(n);
    }
    ordered.insert(ordered.end(), found.begin(), found.end());
    return ordered;
  }

  /// Peels factors from the left up to the pivot, then from the right; one factor alone is exact.
  Recursive<bool> search(Element rest, std::size_t first, std::size_t last) {
    if (steps_ < group_cost) throw Undecided("the search for a solution took all its steps (--max-search)");
    steps_ -= group_cost;
    if (!failed_.emplace(rest, last - first).second) co_return false;
    const std::size_t i = first < pivot_ ? first : last;
    const Element g = (*factors_)[i];
    const Axis& axis = axes_->axis(g);
    if (first == last && !axis.is_finite) {
      if (!group_->commute(rest, g)) co_return false;
      n_[i] = axes_->axis(rest).translation / axis.translation;
      co_return group_->power(g, n_[i]) == rest;
    }
    const Integers tries = candidates(g, rest);
    for (const mpz_class& n : tries) {
      const Element undo = group_->power(g, -n);
      const Element inner = i == first ? group_->multiply(undo, rest) : group_->multiply(rest, undo);
      bool solved = inner == group_->one;
      if (first < last)
        solved = co_await search(inner, i == first ? first + 1 : first, i == first ? last : last - 1);
      if (!solved) continue;
      n_[i] = n;
      co_return true;
    }
    co_return false;
  }

  Axes* axes_;
  ElementArithmetic* group_;
  const Elements* factors_;
  std::uint64_t steps_;
  Integers n_;
  std::size_t pivot_ = 0;  ///< The last factor of infinite order, or the last.
  std::uint64_t margin_ = 1;
  std::set<std::pair<Element, std::size_t>> failed_;
};

}  // namespace

std::optional<Integers> solve_knapsack(Axes& axes, Element target, const Elements& factors,
                                       std::uint64_t steps) {
  Knapsack knapsack(axes, factors, steps);
  std::optional<Integers> n = knapsack.solve(target);
  if (n && knapsack.product() != target) throw unconfirmed("a solution");
  return n;
}

}  // namespace britton::detail
