// Every kernel against GMP and, for towers, the host's circuit. Compiled once for each launcher on the CPU.
#pragma once

#include <gtest/gtest.h>

#include "host/numbers/ordinary.hpp"
#include "host/tree/driver.hpp"
#include "tests/support/invariants.hpp"
#include "tests/support/samples.hpp"

// The suite is named by a macro, which has to be expanded before GoogleTest sees it.
#define KERNEL_TEST_IN(suite, name) TEST_P(suite, name)
#define KERNEL_TEST(name) KERNEL_TEST_IN(KERNEL_SUITE, name)
#define KERNEL_BASES(suite) \
  INSTANTIATE_TEST_SUITE_P(Base, suite, testing::ValuesIn(test::bases), testing::PrintToStringParamName())

namespace britton::detail::flat::BRITTON_LAUNCHER {

class KERNEL_SUITE : public testing::TestWithParam<std::int64_t> {
 protected:
  static constexpr std::int32_t modulus = 2 * 9 * 5 * 23;

  View<Value> load(const std::vector<Int>& numbers) { return upload(circuit, host, numbers); }

  /// Checks the invariants on the way.
  std::vector<Int> fetch(View<Value> values) {
    const FlatCircuit copy = download(circuit);
    test::check_circuit(copy, base);
    Unflattener reader(copy, host);
    std::vector<Int> numbers;
    for (const Value value : device.download(values)) {
      if (numbers.size() % 16 == 0) test::check_value(copy, base, value);
      numbers.push_back(reader.integer(value));
    }
    return numbers;
  }

  /// The first half is within GMP's reach, and the second has stored nodes.
  std::vector<Int> mixed_numbers(std::size_t count) {
    std::vector<Int> numbers;
    for (std::size_t i = 0; i < count; ++i) {
      numbers.push_back(2 * i < count ? from_ordinary(host, test::random_ordinary(random, base))
                                      : test::random_tower(random, host, 1 + static_cast<int>(i % 2)));
    }
    return numbers;
  }

  mpz_class ordinary(Int x) { return to_ordinary(host, x); }

  /// Sums of 0 to 39 summands, whose exponents are `offset` and a little more. Half of them nearly cancel.
  struct Sums {
    Segments segments;
    View<Summand> summands;
    std::vector<mpz_class> totals;  ///< Without the offset.
  };
  Sums random_sums(Int offset) {
    std::vector<Int> numbers;
    std::vector<Index> starts{0};
    Sums sums;
    for (int s = 0; s < test::trials(60); ++s) {
      mpz_class total;
      const auto add_summand = [&](const mpz_class& k, std::size_t e) {
        total += k * test::ordinary_power(base, e);
        numbers.insert(numbers.end(),
                       {from_ordinary(host, k), host.add(offset, Int{static_cast<std::int64_t>(e)})});
      };
      const bool small = random.percent(50);
      for (std::size_t i = random.below(random.percent(70) ? 4 : 40); i > 0; --i) {
        add_summand(small ? mpz_class(random.below(9)) - 4 : test::random_ordinary(random, base),
                    random.below(small ? 9 : 90));
      }
      if (s % 2 == 0) add_summand(random.below(2) * test::ordinary_power(base, random.below(200)) - total, 0);
      sums.totals.push_back(total);
      starts.push_back(static_cast<Index>(numbers.size() / 2));
    }
    const View<Value> values = load(numbers);
    sums.segments = {device.upload(starts), starts.back()};
    sums.summands = tabulate<Summand>(device, starts.back(), [=](Index i) {
      return Summand{values[2 * i], values[2 * i + 1]};
    });
    return sums;
  }

  /// Exponents that are machine words, cross the bound of those, and are towers.
  std::vector<Int> offsets() {
    return {Int{}, host.integer(word_bound - 40), host.add(tower(host, Int{7}), Int{-3})};
  }

  const std::int64_t base = GetParam();
  Random random{static_cast<std::uint64_t>(GetParam())};
  Budget budget;
  Circuit host{base, budget};
  Device device;
  BulkCircuit circuit{device, base, modulus};
};

KERNEL_TEST(RaggedLayoutsMatchPlainLoops) {
  for (Index count = 0; count < 9000; count += 1 + count * 2) {
    std::vector<Index> sizes;
    std::vector<Index> owners;
    std::vector<Index> empty;
    for (Index s = 0; s < count; ++s) {
      sizes.push_back(static_cast<Index>(random.below(4)));
      owners.insert(owners.end(), sizes.back(), s);
      if (sizes.back() == 0) empty.push_back(s);
    }
    const View<Index> size = device.upload(sizes);
    EXPECT_EQ(device.download(spread(device, count, [=](Index s) { return size[s]; }).owner), owners);
    EXPECT_EQ(device.download(select(device, count, [=](Index s) { return size[s] == 0; })), empty);
    std::vector<Index> hard = device.download(attempt(device, count, [=](Index s) { return size[s] != 0; }));
    std::ranges::sort(hard);
    EXPECT_EQ(hard, empty);
    EXPECT_EQ(maximum(device, count, [=](Index s) { return size[s]; }),
              count == 0 ? 0 : std::ranges::max(sizes));
  }
  EXPECT_THROW(lay_out(device, 3, [](Index) { return max_items; }), std::bad_alloc);
}

KERNEL_TEST(CompactionKeepsTheValueAndIsCompact) {
  for (int trial = 0; trial < test::trials(60); ++trial) {
    std::vector<std::int64_t> cells(tile * (2 + random.below(8)));
    const std::size_t used = cells.size() - tile;
    const std::array<std::int64_t, 5> fillers{0, base - 1, base - 2, 1 - base, 1};
    for (std::size_t i = 0; i < used;) {
      const std::int64_t filler = random.pick(fillers);
      for (std::size_t run = random.below(random.percent(30) ? 200 : 4); run > 0 && i + 1 < used; --run)
        cells[i++] = filler;
      cells[i++] = random.percent(80) ? random.pick(fillers)
                                      : static_cast<std::int64_t>(random.below(1UL << 50)) - (1L << 49);
    }
    cells[cells.size() - 4] = 1;
    const std::vector<std::int16_t> digits =
        device.download(compact_digits(device, device.upload(cells), base));
    mpz_class difference;
    for (std::size_t i = cells.size(); i-- > 0;) {
      difference = difference * base + cells[i] - digits[i];
      ASSERT_LT(std::abs(digits[i]), base);
      if (i == 0 || digits[i - 1] == 0) continue;
      ASSERT_TRUE(digits[i] == 0 || (std::abs(digits[i]) < base - 1 && digits[i] * digits[i - 1] > 0))
          << "trial " << trial;
    }
    ASSERT_EQ(difference, 0) << "trial " << trial;
  }
}

KERNEL_TEST(Addition) {
  std::vector<Int> numbers = mixed_numbers(static_cast<std::size_t>(test::trials(400)));
  for (std::size_t i = 0; i < numbers.size(); i += 6)
    numbers[i + 1] = host.subtract(test::random_tower(random, host, 0), numbers[i]);
  const View<Value> values = load(numbers);
  const std::vector<Int> sums = fetch(add(circuit, values.size / 2, [=](Index i) {
    return ValuePair{values[2 * i], values[2 * i + 1]};
  }));
  for (std::size_t i = 0; i < sums.size(); ++i) {
    ASSERT_EQ(sums[i], host.add(numbers[2 * i], numbers[2 * i + 1])) << i;
    if (2 * i >= sums.size()) continue;
    ASSERT_EQ(ordinary(sums[i]), ordinary(numbers[2 * i]) + ordinary(numbers[2 * i + 1])) << i;
  }
}

KERNEL_TEST(ComparisonAndResidues) {
  const std::vector<Int> numbers = mixed_numbers(80);
  const View<Value> values = load(numbers);
  const CircuitView view = circuit.view();
  const std::vector<int> orders = device.download(
      tabulate<int>(device, 80 * 80, [=](Index i) { return view.compare(values[i / 80], values[i % 80]); }));
  const auto residues =
      device.download(tabulate<std::int64_t>(device, 80, [=](Index i) { return view.residue(values[i]); }));
  for (std::size_t i = 0; i < 80; ++i) {
    EXPECT_EQ(residues[i],
              i < 40 ? static_cast<std::int64_t>(mpz_fdiv_ui(ordinary(numbers[i]).get_mpz_t(), modulus))
                     : host.residue(numbers[i], modulus));
    for (std::size_t j = 0; j < 80; ++j) {
      ASSERT_EQ(orders[80 * i + j], i < 40 && j < 40 ? sgn(ordinary(numbers[i]) - ordinary(numbers[j]))
                                                     : host.compare(numbers[i], numbers[j]));
    }
  }
}

KERNEL_TEST(UpdateNodesGivesEqualExponentsOneNodeAndFindsChains) {
  std::vector<Int> numbers;
  for (const Int x : mixed_numbers(60)) {
    for (int i = 0; i < 3; ++i)
      numbers.push_back(host.add(x, Int{static_cast<std::int64_t>(random.below(4))}));
  }
  std::ranges::sort(numbers, [&](Int x, Int y) { return host.less(x, y); });
  const View<Value> values = load(numbers);
  update_nodes(circuit, tabulate<Value>(device, values.size / 4, [=](Index i) { return values[4 * i]; }));
  const View<Node> nodes = update_nodes(circuit, values);
  const CircuitView view = circuit.view();
  EXPECT_EQ(fetch(tabulate<Value>(device, nodes.size, [=](Index i) { return view.exponent(nodes[i]); })),
            numbers);
  const std::vector<Index> steps = device.download(tabulate<Index>(device, nodes.size - 1, [=](Index i) {
    return view.key(nodes[i]) < view.key(nodes[i + 1]) ? view.distance(nodes[i], nodes[i + 1], 9)
           : nodes[i].bits == nodes[i + 1].bits        ? 0
                                                       : no_index;
  }));
  for (std::size_t i = 0; i < steps.size(); ++i)
    EXPECT_EQ(Int{steps[i]}, host.min(host.subtract(numbers[i + 1], numbers[i]), Int{9})) << i;
}

KERNEL_TEST(MultByPower) {
  for (const Int offset : offsets()) {
    const Sums sums = random_sums(offset);
    const std::vector<Int> totals = fetch(scaled_sums(circuit, sums.segments, sums.summands));
    for (std::size_t s = 0; s < totals.size(); ++s)
      ASSERT_EQ(ordinary(host.shift(totals[s], -offset)), sums.totals[s]) << s;
  }
}

KERNEL_TEST(MaxQPower) {
  for (const Int offset : offsets()) {
    const Sums sums = random_sums(-offset);
    const std::vector<Value> valuations = device.download(max_q_power(circuit, sums.segments, sums.summands));
    const FlatCircuit copy = download(circuit);
    Unflattener reader(copy, host);
    for (std::size_t s = 0; s < valuations.size(); ++s) {
      ASSERT_EQ(valuations[s].is_infinite(), sums.totals[s] == 0) << s;
      if (sums.totals[s] == 0) continue;
      mpz_class unit;
      const mp_bitcnt_t expected =
          mpz_remove(unit.get_mpz_t(), sums.totals[s].get_mpz_t(), mpz_class(base).get_mpz_t());
      ASSERT_EQ(ordinary(host.add(reader.integer(valuations[s]), offset)), expected) << s;
    }
  }
}

KERNEL_TEST(PrefixSumsInOneRoundOrMany) {
  for (const Index radix : {Index{2}, Index{4}, max_items}) {
    std::vector<Int> numbers;
    std::vector<Index> depths;
    std::vector<mpz_class> expected;
    for (std::size_t i = 0; i < 100; ++i) {
      const mpz_class x = test::random_ordinary(random, base, 30);
      numbers.push_back(from_ordinary(host, x));
      depths.push_back(i == 0 || random.percent(8) ? 0 : depths.back() + 1);
      expected.push_back(depths.back() == 0 ? x : mpz_class(expected.back() + x));
    }
    const View<Value> values = load(numbers);
    const std::vector<Int> sums = fetch(prefix_sums(circuit, values, device.upload(depths), radix));
    for (std::size_t i = 0; i < sums.size(); ++i) ASSERT_EQ(ordinary(sums[i]), expected[i]) << i;
  }
}

KERNEL_TEST(PeaksAgreeWithPrefixSumsUpToTheFirstFailure) {
  const Relation relation(12, base);
  BulkCircuit own(device, base, relation.modulus());
  for (int trial = 0; trial < test::trials(12); ++trial) {
    // One long path, whose summands mostly make up the sum to a multiple of the next peak.
    const auto count = static_cast<Index>(1 + random.below(trial % 4 == 0 ? 1200 : 30));
    std::vector<Int> numbers;
    std::vector<mpz_class> prefixes;
    mpz_class sum;
    for (Index peak = 0; peak < count; ++peak) {
      const std::size_t height = random.below(random.percent(5) ? 80 : 12);
      const mpz_class unit = test::ordinary_power(base, height);
      const mpz_class k =
          random.below(30) * unit - (random.below(count) == 0 ? mpz_class(1) : mpz_class(sum % unit));
      prefixes.emplace_back((sum += k) * relation.cofactor);
      numbers.insert(numbers.end(), {from_ordinary(host, k), Int{static_cast<std::int64_t>(height)}});
    }
    const View<Value> values = upload(own, host, numbers);
    const std::vector<Value> found = device.download(
        valuations_at_peaks(own, relation, spread(device, 1, [=](Index) { return count; }),
                            tabulate<Value>(device, count, [=](Index i) { return values[2 * i + 1]; }),
                            tabulate<Summand>(device, count,
                                              [=](Index i) {
                                                return Summand{values[2 * i], {}};
                                              }),
                            tabulate<Index>(device, count, [](Index i) { return i; })));
    for (Index peak = 0; peak < count; ++peak) {
      const std::int64_t height = numbers[2 * peak + 1].low;
      mpz_class unit;
      const std::int64_t valuation =
          prefixes[peak] == 0
              ? height
              : static_cast<std::int64_t>(
                    mpz_remove(unit.get_mpz_t(), prefixes[peak].get_mpz_t(), mpz_class(base).get_mpz_t()));
      ASSERT_EQ(std::min(found[peak].bits, height), std::min(valuation, height))
          << "trial " << trial << ", peak " << peak;
      if (valuation < height) break;
    }
  }
}

KERNEL_BASES(KERNEL_SUITE);

}  // namespace britton::detail::flat::BRITTON_LAUNCHER
