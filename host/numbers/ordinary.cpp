#include "host/numbers/ordinary.hpp"

#include <cmath>
#include <span>

#include "host/base/errors.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

mpz_class base_power(const Circuit& circuit, std::int64_t e) {
  mpz_class result;
  mpz_ui_pow_ui(result.get_mpz_t(), static_cast<unsigned long>(circuit.base()),
                static_cast<unsigned long>(e));
  return result;
}

// Both conversions halve, so that they recurse to a logarithmic depth and use GMP's fast multiplication.
void split(Circuit& circuit, const mpz_class& n, std::int64_t exponent, Terms& out) {
  if (n.fits_slong_p()) {
    out.push_back({Int{exponent}, n.get_si()});
    return;
  }
  const auto bits = static_cast<double>(mpz_sizeinbase(n.get_mpz_t(), 2));
  const auto half = static_cast<std::int64_t>(bits / std::log2(circuit.base()) / 2);
  mpz_class upper;
  mpz_class lower;
  mpz_tdiv_qr(upper.get_mpz_t(), lower.get_mpz_t(), n.get_mpz_t(), base_power(circuit, half).get_mpz_t());
  split(circuit, lower, exponent, out);
  split(circuit, upper, exponent + half, out);
}

/// The sum of the terms, divided by the power of the first.
mpz_class join(const Circuit& circuit, std::span<const Term> terms) {
  if (terms.size() == 1) return terms[0].coefficient;
  const std::size_t half = terms.size() / 2;
  return join(circuit, terms.first(half)) +
         join(circuit, terms.subspan(half)) *
             base_power(circuit, terms[half].exponent.low - terms[0].exponent.low);
}

}  // namespace

Int from_ordinary(Circuit& circuit, const mpz_class& n) {
  if (n.fits_slong_p()) return circuit.integer(n.get_si());
  Terms terms;
  split(circuit, n, 0, terms);
  return circuit.sum(terms);
}

std::optional<mpz_class> to_ordinary(Circuit& circuit, Int x, std::uint64_t decimal_digits) {
  if (x.is_small()) return x.low;
  const Terms terms = circuit.digits(x);
  const Int top = terms.back().exponent;
  if (!top.is_small()) return std::nullopt;
  const bool is_word = top.low < std::ssize(circuit.word_powers()) - 1;
  if (!is_word &&
      static_cast<double>(top.low - 1) * std::log10(circuit.base()) > static_cast<double>(decimal_digits))
    return std::nullopt;
  return join(circuit, terms) * base_power(circuit, terms[0].exponent.low);
}

mpz_class to_ordinary(Circuit& circuit, Int x) {
  std::optional<mpz_class> value = to_ordinary(circuit, x, circuit.budget().limits().digits);
  if (!value) circuit.budget().refuse(&Limits::digits);
  return *std::move(value);
}

Int product(Circuit& circuit, Int x, Int y) {
  constexpr std::size_t many_terms = 4096;
  if (!x.is_small() && !y.is_small() && circuit.digits(x).size() * circuit.digits(y).size() > many_terms) {
    const auto u = to_ordinary(circuit, x, circuit.budget().limits().digits);
    const auto v = to_ordinary(circuit, y, circuit.budget().limits().digits);
    if (u && v) return from_ordinary(circuit, *u * *v);
  }
  return circuit.multiply(x, y);
}

Int power(Circuit& circuit, Int x, Int y) {
  if (y.is_zero()) return Int{1};
  const bool negative = x.sign() < 0 && circuit.is_odd(y);
  if (x.abs() == Int{1}) return Int{negative ? -1 : 1};
  if (y.sign() < 0) throw QueryError("a negative power of this number is no integer");
  if (x.is_zero()) return x;

  // |x| = unit * q^e, and only the unit's power can be dense.
  const Int e = circuit.valuation(x);
  const Int unit = circuit.shift(x.abs(), -e);
  Int result{1};
  if (unit != result) {
    if (!y.is_small()) circuit.budget().refuse(&Limits::digits);
    if (const auto value = to_ordinary(circuit, unit, circuit.budget().limits().digits)) {
      long bits = 0;
      const double mantissa = mpz_get_d_2exp(&bits, value->get_mpz_t());
      const double digits = (std::log2(mantissa) + static_cast<double>(bits)) * std::log10(2);
      if (digits * static_cast<double>(y.low) > static_cast<double>(circuit.budget().limits().digits)) {
        circuit.budget().refuse(&Limits::digits);
      }
      mpz_class dense;
      mpz_pow_ui(dense.get_mpz_t(), value->get_mpz_t(), static_cast<unsigned long>(y.low));
      result = from_ordinary(circuit, dense);
    } else {
      for (std::int64_t i = 0; i < y.low; ++i) result = circuit.multiply(result, unit);
    }
  }
  return circuit.shift(negative ? -result : result, product(circuit, e, y));
}

Int tower(Circuit& circuit, Int n) {
  if (n.sign() < 0) throw QueryError("tower(n) needs n >= 0");
  if (!n.is_small()) circuit.budget().refuse(&Limits::circuit);
  circuit.budget().require(&Limits::circuit, static_cast<std::uint64_t>(n.low));
  Int value{1};
  for (std::int64_t i = 0; i < n.low; ++i) {
    circuit.budget().poll();
    value = circuit.shift(Int{1}, value);
  }
  return value;
}

}  // namespace britton::detail
