#include "host/numbers/division.hpp"

#include <tsl/robin_map.h>

#include "host/base/errors.hpp"
#include "host/numbers/ordinary.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

/// Trial division factors a modulus of this size in a tenth of a second.
constexpr std::int64_t max_word_modulus = 100'000'000'000'000;
constexpr std::size_t max_factored_bits = 4096;

std::size_t bits_of(const mpz_class& n) { return mpz_sizeinbase(n.get_mpz_t(), 2); }

mpz_class power_modulo(const mpz_class& base, const mpz_class& exponent, const mpz_class& modulus) {
  mpz_class power;
  mpz_powm(power.get_mpz_t(), base.get_mpz_t(), exponent.get_mpz_t(), modulus.get_mpz_t());
  return power;
}

/// A proper factor of a composite number, by Pollard's rho. In about a second it finds those below 10^10 of
/// a number below 10^38, and smaller ones of longer numbers.
std::optional<mpz_class> proper_factor(const mpz_class& n, Budget& budget) {
  constexpr unsigned long small_factors = 1000;
  constexpr std::size_t steps_for_a_gcd = 64;
  for (unsigned long d = 2; d < small_factors; ++d) {
    if (mpz_divisible_ui_p(n.get_mpz_t(), d) != 0) return d;
  }
  const std::size_t limbs = mpz_size(n.get_mpz_t());
  std::size_t steps_left = (std::size_t{1} << 24) / (limbs * limbs);
  for (unsigned long increment = 1;; ++increment) {
    mpz_class x = 2;
    mpz_class mark = x;
    mpz_class gathered = 1;
    mpz_class shared = 1;
    for (std::size_t step = 1; shared == 1; ++step) {
      if (steps_left-- == 0) return std::nullopt;
      budget.poll(limbs);
      x = (x * x + increment) % n;
      gathered = gathered * (x - mark) % n;
      if ((step & (step - 1)) == 0) mark = x;
      // Small factors all close their cycles early, and one gcd for many steps would not part them.
      if (step < steps_for_a_gcd * steps_for_a_gcd || step % steps_for_a_gcd == 0) shared = gcd(gathered, n);
    }
    if (shared != n) return shared;
  }
}

/// A period of the powers of the base modulo m, from the exponent bits_of(m) on. It comes from factors that
/// are only probably prime, and so is checked.
std::optional<mpz_class> period_of_powers(Circuit& circuit, const mpz_class& m) {
  if (bits_of(m) > max_factored_bits) return std::nullopt;
  const mpz_class base = circuit.base();
  // A divisor of q^k - 1 for a small k needs no factors.
  mpz_class power = base;
  for (std::size_t k = 1; k <= 2 * bits_of(m); ++k, power = power * base % m) {
    if (power == 1) return k;
  }
  std::map<mpz_class, mpz_class> totients;
  for (std::vector<mpz_class> open{m}; !open.empty();) {
    const mpz_class n = std::move(open.back());
    open.pop_back();
    if (mpz_probab_prime_p(n.get_mpz_t(), 25) != 0) {
      if (const auto [entry, fresh] = totients.try_emplace(n, n - 1); !fresh) entry->second *= n;
      continue;
    }
    const std::optional<mpz_class> factor = proper_factor(n, circuit.budget());
    if (!factor) return std::nullopt;
    open.insert(open.end(), {*factor, n / *factor});
  }
  mpz_class period = 1;
  for (const auto& [prime, totient] : totients) period = base % prime == 0 ? period : lcm(period, totient);
  if (power_modulo(base, period + bits_of(m), m) != power_modulo(base, bits_of(m), m)) return std::nullopt;
  return period;
}

/// x mod m, for an m past max_word_modulus. Exponents that cannot be written out are taken modulo the period
/// of the powers, their exponents modulo its period, and so on.
std::optional<mpz_class> large_residue(Circuit& circuit, Int x, const mpz_class& m) {
  struct Storey {
    mpz_class modulus;
    tsl::robin_map<Int, mpz_class, IntHash> residues;
  };
  const std::uint64_t most_digits = circuit.budget().limits().digits;
  if (const std::optional<mpz_class> value = to_ordinary(circuit, x, most_digits))
    return (*value % m + m) % m;
  // An exponent that is not written out must be past bits_of(m).
  const auto written = [&](Int e) {
    return to_ordinary(circuit, e, std::max<std::uint64_t>(most_digits, 20));
  };
  std::vector<Storey> storeys{{m, {{x, 0}}}};
  while (storeys.back().modulus > max_word_modulus) {
    Storey above;
    for (const auto& entry : storeys.back().residues) {
      for (const Term& term : circuit.digits(entry.first)) {
        circuit.budget().poll();
        if (!written(term.exponent)) above.residues[term.exponent];
      }
    }
    if (above.residues.empty()) break;
    const std::optional<mpz_class> period = period_of_powers(circuit, storeys.back().modulus);
    if (!period) return std::nullopt;
    above.modulus = *period;
    storeys.push_back(std::move(above));
  }
  for (std::size_t i = storeys.size(); i-- > 0;) {
    const mpz_class& modulus = storeys[i].modulus;
    for (auto entry = storeys[i].residues.begin(); entry != storeys[i].residues.end(); ++entry) {
      if (modulus <= max_word_modulus) {
        entry.value() = circuit.residue(entry->first, modulus.get_si());
        continue;
      }
      mpz_class total;
      for (const Term& term : circuit.digits(entry->first)) {
        circuit.budget().read_clock();
        std::optional<mpz_class> e = written(term.exponent);
        if (!e) e = storeys[i + 1].residues.at(term.exponent) + storeys[i + 1].modulus * bits_of(modulus);
        total += power_modulo(circuit.base(), *e, modulus) * term.coefficient;
      }
      entry.value() = (total % modulus + modulus) % modulus;
    }
  }
  return storeys[0].residues.at(x);
}

}  // namespace

std::optional<Int> try_modulo(Circuit& circuit, Int x, Int m) {
  m = m.abs();
  if (circuit.less(x.abs(), m)) return x.sign() < 0 ? circuit.add(x, m) : x;

  // m = unit * q^e, so the low digits stay and the others are taken modulo the unit.
  const Int e = circuit.valuation(m);
  const Int unit = circuit.shift(m, -e);
  const Int low = circuit.residue_by_power(x, e);
  const Int high = circuit.shift(circuit.subtract(x, low), -e);
  if (unit.is_small() && unit.low <= max_word_modulus)
    return circuit.add(low, circuit.shift(circuit.integer(circuit.residue(high, unit.low)), e));
  const std::optional<mpz_class> modulus = to_ordinary(circuit, unit, circuit.budget().limits().digits);
  const std::optional<mpz_class> residue = modulus ? large_residue(circuit, high, *modulus) : std::nullopt;
  if (!residue) return std::nullopt;
  return circuit.add(low, circuit.shift(from_ordinary(circuit, *residue), e));
}

Int modulo(Circuit& circuit, Int x, Int m) {
  if (m.is_zero()) throw QueryError("the modulus is zero");
  if (const std::optional<Int> residue = try_modulo(circuit, x, m)) return *residue;
  if (!to_ordinary(circuit, circuit.shift(m, -circuit.valuation(m)), circuit.budget().limits().digits))
    circuit.budget().refuse(&Limits::digits);
  throw QueryError("the residue of a tower needs the prime factors of the modulus, and they were not found");
}

std::optional<Int> exact_quotient(Circuit& circuit, Int x, Int d) {
  if (x.is_zero()) return x;
  const Int e = circuit.valuation(d);
  x = circuit.shift(x, -e);
  d = circuit.shift(d, -e);
  if (d == Int{1}) return x;
  const std::uint64_t most_digits = circuit.budget().limits().digits;
  if (const std::optional<mpz_class> divisor = to_ordinary(circuit, d, most_digits)) {
    // Zeros at the low end matter only as far as d shares factors with the base.
    const Int zeros =
        circuit.max(Int{}, circuit.subtract(circuit.valuation(x),
                                            circuit.integer(static_cast<std::int64_t>(bits_of(*divisor)))));
    if (const std::optional<mpz_class> dividend = to_ordinary(circuit, circuit.shift(x, -zeros), most_digits))
      return circuit.shift(from_ordinary(circuit, *dividend / *divisor), zeros);
  }
  // Long division from the top, by the leading digits.
  const Term lead = circuit.digits(d).back();
  Terms quotient;
  for (std::size_t steps = 64 + 8 * circuit.digits(x).size(); !x.is_zero(); --steps) {
    const Term top = circuit.digits(x).back();
    if (steps == 0 || top.coefficient % lead.coefficient != 0 || circuit.less(top.exponent, lead.exponent))
      return std::nullopt;
    quotient.push_back({circuit.subtract(top.exponent, lead.exponent), top.coefficient / lead.coefficient});
    x = circuit.subtract(
        x, circuit.shift(circuit.multiply(d, Int{quotient.back().coefficient}), quotient.back().exponent));
  }
  return circuit.sum(quotient);
}

}  // namespace britton::detail
