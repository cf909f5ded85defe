#include "host/families/baumslag/solitar_lengths.hpp"

#include <map>

#include "host/numbers/ordinary.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::detail {
namespace {

/// Coefficients by their exponent of |q|.
using Coefficients = std::map<mpz_class, std::int64_t>;

/// Adds k base^height.
void add_digits(Circuit& circuit, Int k, const mpz_class& height, std::int64_t base, Coefficients& sum) {
  if (circuit.base() == base) {
    for (const Term& term : circuit.digits(k))
      sum[height + to_ordinary(circuit, term.exponent)] += term.coefficient;
    return;
  }
  mpz_class place = height;
  for (mpz_class rest = to_ordinary(circuit, k); rest != 0; rest /= base, ++place) {
    circuit.budget().poll(mpz_size(rest.get_mpz_t()));
    sum[place] += mpz_class(rest % base).get_si();
  }
}

/// Carries the lowest coefficient upwards until the base does not divide it.
void trim(Coefficients& sum, std::int64_t base) {
  while (!sum.empty() && sum.begin()->second % base == 0) {
    const auto lowest = sum.extract(sum.begin());
    if (lowest.mapped() != 0) sum[lowest.key() + 1] += lowest.mapped() / base;
  }
}

/// The least of: the digits' sizes, plus 2 for each height above `top` that they need.
mpz_class cheapest_digits(Budget& budget, Coefficients sum, const mpz_class& bottom, const mpz_class& top,
                          std::int64_t base) {
  // A carry costs a letter at each place that it passes, and changes the rest by at most one. So it passes
  // few, and only the places near a coefficient matter. The same is true of the last digit.
  constexpr int near = 4;
  for (const auto& [place, coefficient] : Coefficients(sum)) {
    budget.poll(2 * near);
    for (int i = -near; i <= near; ++i) {
      if (place + i >= bottom) sum.try_emplace(place + i, 0);
    }
  }
  // For each of the highest places, the value of all from it on, while that is small.
  std::map<mpz_class, std::int64_t> rests;
  std::int64_t rest = 0;
  for (auto entry = sum.rbegin(); entry != sum.rend() && std::abs(rest) < std::int64_t{1} << 31; ++entry) {
    if (rest != 0 && entry->first + 1 != rests.begin()->first) break;
    rests[entry->first] = rest = rest * base + entry->second;
  }
  std::optional<mpz_class> best;
  std::map<std::int64_t, std::int64_t> costs{{0, 0}};  // By the carry.
  mpz_class next = bottom;
  for (const auto& [place, coefficient] : sum) {
    budget.poll(4);
    if (place != next) std::erase_if(costs, [](const auto& cost) { return cost.first != 0; });
    next = place + 1;
    for (const auto& [carry, cost] : std::exchange(costs, {})) {
      if (const auto last = rests.find(place); last != rests.end()) {
        const mpz_class total =
            cost + std::abs(carry + last->second) + 2 * std::max<mpz_class>(0, place - top);
        best = std::min(best.value_or(total), total);
      }
      const std::int64_t residue = floor_mod(carry + coefficient, base);
      for (const std::int64_t digit : {residue, residue == 0 ? 0 : residue - base}) {
        const std::int64_t with_digit = cost + std::abs(digit);
        std::int64_t& least =
            costs.try_emplace((carry + coefficient - digit) / base, with_digit).first->second;
        least = std::min(least, with_digit);
      }
    }
  }
  return best.value_or(0);
}

}  // namespace

mpz_class solitar_length(Circuit& circuit, std::int64_t m, std::int64_t n, WordView word) {
  const std::int64_t q = m * n;
  const std::int64_t base = std::abs(q);
  mpz_class height;
  Coefficients sum;
  Int flat;  // A, if the base is 1.
  for (const Syllable& s : word) {
    if (s.symbol == gen_t) {
      height += to_ordinary(circuit, std::abs(m) == 1 ? s.exponent : -s.exponent);
      continue;
    }
    const Int k = q < 0 && height % 2 != 0 ? -s.exponent : s.exponent;
    base == 1 ? void(flat = circuit.add(flat, k)) : add_digits(circuit, k, height, base, sum);
  }
  if (base == 1) return abs(height) + to_ordinary(circuit, flat.abs());
  trim(sum, base);
  const mpz_class top = std::max<mpz_class>(0, height);
  mpz_class bottom = std::min<mpz_class>(0, height);
  if (!sum.empty()) bottom = std::min(bottom, sum.begin()->first);
  return 2 * (top - bottom) - abs(height) +
         cheapest_digits(circuit.budget(), std::move(sum), bottom, top, base);
}

}  // namespace britton::detail
