// Numbers with many digits, whose markings are trees.
#include <gtest/gtest.h>

#include "host/numbers/lazy_sums.hpp"
#include "host/numbers/ordinary.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

class LongNumbers : public testing::TestWithParam<std::int64_t> {
 protected:
  std::int64_t signed_below(std::size_t bound) {
    return static_cast<std::int64_t>(random.below(2 * bound - 1) + 1) - static_cast<std::int64_t>(bound);
  }

  /// Stretches of a few kinds of digits: periodic ones, and those that a carry runs through.
  mpz_class patterned(std::size_t digits) {
    mpz_class n = 1;
    while (digits > 0) {
      std::vector<std::int64_t> period(random.percent(30) ? digits : 1 + random.below(4));
      for (std::int64_t& digit : period)
        digit = random.pick(
            std::array{std::int64_t{0}, base / 2, base - 1, signed_below(static_cast<std::size_t>(base))});
      for (std::size_t i = 1 + random.below(digits); i > 0; --i, --digits)
        n = n * base + period[i % period.size()];
    }
    return random.percent(50) ? n : mpz_class(-n);
  }

  /// Exponents from a little below the edge of some `low`, where an exponent changes its marking.
  Int near_an_edge() {
    const Int high =
        random.percent(50) ? Int{} : circuit.shift(random_tower(random, circuit, 1).abs(), Int{64});
    return circuit.add(high, circuit.integer(circuit.word_powers().back() / 2 -
                                             static_cast<std::int64_t>(random.below(300))));
  }

  /// The same number, made anew from its compact digits.
  Int rebuilt(Int x) {
    Terms digits = circuit.digits(x);
    return circuit.sum(digits);
  }

  const std::int64_t base = GetParam();
  Random random{static_cast<std::uint64_t>(GetParam())};
  Budget budget;
  Circuit circuit{base, budget};
};

TEST_P(LongNumbers, ChangeAsGmpSaysAndKeepOneForm) {
  for (int trial = 0; trial < trials(6); ++trial) {
    const Int offset = trial % 2 == 0 ? Int{} : near_an_edge();
    const auto lifted = [&](const mpz_class& n) { return circuit.shift(from_ordinary(circuit, n), offset); };
    const std::size_t digits = std::size_t{40} << random.below(6);
    mpz_class u = patterned(digits);
    Int x = lifted(u);
    for (int step = 0; step < 25; ++step) {
      const std::size_t place =
          random.pick(std::array{random.below(70), random.below(digits), digits + random.below(9)});
      mpz_class v = (random.percent(70) ? signed_below(4) : patterned(1 + random.below(digits))) *
                    ordinary_power(base, place);
      if (random.percent(10)) v -= u - u % ordinary_power(base, place);
      if (random.percent(10)) v -= u % ordinary_power(base, random.below(digits));
      const Int before = x;
      x = circuit.add(x, lifted(v));
      u += v;
      ASSERT_EQ(x, lifted(u));
      ASSERT_EQ(circuit.compare(x, before), sgn(v));
      ASSERT_EQ(circuit.subtract(x, before), lifted(v));
      const Int plain = circuit.shift(x, -offset);
      ASSERT_EQ(to_ordinary(circuit, plain), u);
      ASSERT_EQ(plain, from_ordinary(circuit, u));
      const auto m = static_cast<std::int64_t>(1 + random.below(random.percent(80) ? 3000 : 1ULL << 34));
      ASSERT_EQ(circuit.residue(plain, m), mpz_fdiv_ui(u.get_mpz_t(), static_cast<unsigned long>(m)));
      ASSERT_EQ(circuit.is_odd(plain), u % 2 != 0);
    }
  }
}

// GMP cannot hold these. The reference is the same number made from all its terms at once, and term by term.
TEST_P(LongNumbers, WithManyLargeExponentsAgreeWithTheirTerms) {
  for (int trial = 0; trial < trials(10); ++trial) {
    std::vector<Int> feet(1 + random.below(60));
    for (Int& foot : feet)
      foot = random.percent(30) ? near_an_edge() : random_tower(random, circuit, 1).abs();
    Terms terms;
    Int x;
    for (int step = 0; step < 200; ++step) {
      const Term term{circuit.add(random.pick(feet), Int{400 + signed_below(200)}), signed_below(9)};
      const Int before =
          std::exchange(x, circuit.add(x, circuit.shift(Int{term.coefficient}, term.exponent)));
      ASSERT_EQ(circuit.compare(x, before), sign_of(term.coefficient));
      terms.push_back(term);
    }
    for (const Int e : {Int{}, Int{1}, Int{signed_below(200)}, near_an_edge(), tower(circuit, Int{6})}) {
      const auto m = static_cast<std::int64_t>(3 + random.below(1000));
      Terms moved = terms;
      std::int64_t residue = 0;
      for (Term& term : moved) {
        term.exponent = circuit.add(term.exponent, e);
        residue += term.coefficient * circuit.residue(circuit.shift(Int{1}, term.exponent), m);
      }
      const Int y = circuit.shift(x, e);
      ASSERT_EQ(y, circuit.sum(moved));
      ASSERT_EQ(y, rebuilt(y));
      ASSERT_EQ(circuit.shift(-y, -e), -x);
      ASSERT_EQ(circuit.residue(y, m), floor_mod(residue, m));
    }
  }
}

TEST_P(LongNumbers, SmallChangesTakeFewSteps) {
  constexpr std::size_t digits = 20000;
  for (const std::int64_t digit : {base / 2, base - 1, std::int64_t{0}}) {
    Terms terms;
    for (std::int64_t i = 0; i < static_cast<std::int64_t>(digits); ++i)
      terms.push_back({Int{i}, digit != 0 ? digit : signed_below(2)});
    Int x = circuit.sum(terms);
    circuit.residue(x, 7);
    const std::uint64_t start = budget.steps();
    constexpr std::size_t changes = 200;
    for (std::size_t i = 0; i < changes; ++i) {
      const std::size_t place = random.pick(std::array{random.below(70), random.below(digits), digits + i});
      const Int change = circuit.shift(Int{signed_below(2)}, Int{static_cast<std::int64_t>(place)});
      const Int before = std::exchange(x, circuit.add(x, change));
      ASSERT_EQ(circuit.compare(x, before), change.sign());
      ASSERT_EQ(circuit.subtract(x, before), change);
      ASSERT_EQ(circuit.residue(circuit.shift(x, Int{3}), 7),
                circuit.residue(x, 7) * power_mod(base, 3, 7) % 7);
    }
    EXPECT_LT((budget.steps() - start) / changes, 2000U) << digit;
  }
}

TEST_P(LongNumbers, AShiftAddsTwoLongExponentsOnce) {
  const auto dense = [&] {
    Terms digits;
    for (std::int64_t i = 0; i < 5000; ++i)
      digits.push_back({Int{i}, static_cast<std::int64_t>(random.below(2))});
    return circuit.sum(digits);
  };
  const Int foot = dense();
  const Int e = dense();
  constexpr std::int64_t count = 300;
  std::array<Terms, 2> terms;
  for (std::int64_t i = 0; i < count; ++i) {
    const Int leap = circuit.shift(Int{i}, Int{200});
    terms[0].push_back({circuit.add(foot, leap), 1});
    terms[1].push_back({leap, 1});
  }
  const Int x = circuit.sum(terms[0]);
  const std::uint64_t start = budget.steps();
  const Int shifted = circuit.shift(-x, e);
  EXPECT_LT((budget.steps() - start) / count, 2000U);
  EXPECT_EQ(-shifted,
            circuit.shift(circuit.sum(terms[1]),
                          from_ordinary(circuit, to_ordinary(circuit, foot) + to_ordinary(circuit, e))));
}

TEST_P(LongNumbers, PassThroughALazySumInFewSteps) {
  LazySums sums(circuit, base);
  mpz_class u = patterned(5000);
  Int x = from_ordinary(circuit, u);
  const std::uint64_t start = budget.steps();
  constexpr std::size_t passes = 300;
  for (std::size_t i = 0; i < passes; ++i) {
    // Up and add a digit; or else take the last digit off, and down.
    const bool up = i % 100 < 50;
    const std::int64_t digit = up ? signed_below(2) : -mpz_class(u % base).get_si();
    Sum sum = Sum::none;
    sums.add(sum, x, Int{up ? 1 : -1});
    sums.add(sum, digit, Int{up ? 0 : -1});
    ASSERT_TRUE(sums.is_multiple(sum, Int{}));
    x = sums.take(sum, Int{});
    u = up ? mpz_class(u * base + digit) : mpz_class((u + digit) / base);
  }
  EXPECT_LT((budget.steps() - start) / passes, 1000U);
  EXPECT_EQ(to_ordinary(circuit, x), u);
}

TEST_P(LongNumbers, CancelInALazySum) {
  LazySums sums(circuit, -base);
  for (int trial = 0; trial < trials(20); ++trial) {
    const mpz_class u = patterned(1500);
    const std::size_t zeros = random.below(1500);
    const mpz_class rest =
        trial % 4 == 0 ? mpz_class() : mpz_class((base * patterned(100) + 1) * ordinary_power(base, zeros));
    const std::int64_t height = 2 * signed_below(100);
    Sum sum = Sum::none;
    sums.add(sum, from_ordinary(circuit, u * base), Int{height - 1});
    if (trial % 2 == 0) sums.add(sum, from_ordinary(circuit, u + rest), Int{height});
    for (const Term& term : trial % 2 == 0 ? Terms{} : circuit.digits(from_ordinary(circuit, u + rest)))
      sums.add(sum, term.exponent.low % 2 == 0 ? term.coefficient : -term.coefficient,
               Int{height + term.exponent.low});
    ASSERT_EQ(sums.ceiling(sum),
              rest == 0 ? std::nullopt : std::optional(Int{height + static_cast<std::int64_t>(zeros)}));
    ASSERT_EQ(to_ordinary(circuit, sums.take(sum, Int{height})), rest);
  }
}

INSTANTIATE_TEST_SUITE_P(Base, LongNumbers, testing::Values(2, 3, 4, 5, 10, Circuit::max_base),
                         testing::PrintToStringParamName());

// Each exponent stands at the edge of its `low`, so that one unit turns a digit in every storey.
TEST(Circuit, ACarryDownADeepTowerNeedsNoCallStack) {
  Budget budget;
  Circuit circuit(2, budget);
  const Int edge = circuit.integer(circuit.word_powers().back() / 2);
  Int x = edge;
  for (int i = 0; i < 100000; ++i) x = circuit.add(circuit.shift(Int{1}, x), edge);
  const Int next = circuit.add(x, Int{1});
  EXPECT_NE(next.high, x.high);
  EXPECT_EQ(circuit.subtract(next, x), Int{1});
}

TEST(Circuit, SharedNodesDoNotGetPastTheLimit) {
  Budget budget;
  Circuit circuit(2, budget);
  const auto doubled = [&] {
    Int x{1};
    for (std::int64_t width = 4; width < 1 << 30; width *= 2)
      x = circuit.add(x, circuit.shift(x, Int{width}));
  };
  EXPECT_THROW(doubled(), LimitError);
}

}  // namespace
}  // namespace britton::test
