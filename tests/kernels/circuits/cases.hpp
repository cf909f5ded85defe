// Checks the operations on power circuits in bulk against GMP, and for towers against the host's circuit.
#pragma once

#include "tests/kernels/suite.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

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

KERNEL_TEST(EqualNumbersHaveEqualBitsAndChainsAreFound) {
  std::vector<Int> numbers;
  for (const Int x : mixed_numbers(60)) {
    // Beside the number, and on both sides of the places where it would take another marking.
    const Int edge = host.add(x, Int{circuit.unit.size / 2 - circuit.unit.low_part(x.low)});
    for (int i = 0; i < 6; ++i)
      numbers.push_back(host.add(i < 2 ? x : edge, Int{static_cast<std::int64_t>(random.below(6)) - 3}));
  }
  for (const std::int64_t near : {-2, -1, 0, 1})
    numbers.insert(numbers.end(), {host.integer(word_bound + near), host.integer(near - word_bound)});
  std::ranges::sort(numbers, [&](Int x, Int y) { return host.less(x, y); });
  const View<Value> values = load(numbers);
  const View<Value> moved = add(circuit, values.size, [=](Index i) {
    return ValuePair{values[i], values[i % 7]};
  });
  const View<Value> back = add(circuit, values.size, [=](Index i) {
    return ValuePair{moved[i], -values[i % 7]};
  });
  EXPECT_EQ(select(device, values.size, [=](Index i) { return back[i].bits != values[i].bits; }).size, 0);
  const std::vector<Int> next = fetch(add(circuit, values.size, [=](Index i) {
    return ValuePair{values[i], {1}};
  }));
  const CircuitView view = circuit.view();
  const auto distance = [=](Index i) {
    return values[i].bits == values[i + 1].bits ? Distance{} : view.distance(values[i], values[i + 1], 9);
  };
  const auto pair = [=](Index i) { return Neighbours::pair_of(values[i], values[i + 1]); };
  const Neighbours neighbours =
      find_neighbours(circuit, tabulate<std::uint64_t>(device, values.size - 1, [=](Index i) {
                        return distance(i).is_doubtful ? pair(i) : Neighbours::no_pair;
                      }));
  EXPECT_GT(select(device, values.size - 1, [=](Index i) { return distance(i).is_doubtful; }).size, 3);
  const std::vector<Index> steps = device.download(tabulate<Index>(device, values.size - 1, [=](Index i) {
    return !distance(i).is_doubtful || neighbours.has(pair(i)) ? distance(i).size : 9;
  }));
  for (std::size_t i = 0; i < steps.size(); ++i) {
    EXPECT_EQ(next[i], host.add(numbers[i], Int{1})) << i;
    EXPECT_EQ(Int{steps[i]}, host.min(host.subtract(numbers[i + 1], numbers[i]), Int{9})) << i;
  }
}

KERNEL_TEST(LongMarkingsWithEqualTopsAreToldApart) {
  constexpr std::int64_t digits = 600;
  const auto power = [&](std::int64_t place) {
    return test::ordinary_power(base, static_cast<std::size_t>(40 + 3 * (digits - place)));
  };
  mpz_class all;
  for (std::int64_t place = 0; place < digits; ++place) all += power(place);
  // Each takes a digit away, on either side of the end of a block. Those come again in a later call.
  std::vector<mpz_class> changes{all};
  for (const std::int64_t place : {0, 15, 16, 17, 255, 256, 257, 271, 272, 511, 512, 591, 592, 599})
    changes.emplace_back(-power(place));
  std::vector<Int> numbers;
  numbers.reserve(changes.size());
  for (const mpz_class& x : changes) numbers.push_back(from_ordinary(host, x));
  const View<Value> given = load(numbers);
  std::vector<Value> sums;
  std::vector<mpz_class> expected;
  for (const Index count : {Index{3}, given.size - 1, Index{9}}) {
    const View<Value> found = add(circuit, count, [=](Index i) {
      return ValuePair{given[0], given[given.size - 1 - i]};
    });
    for (Index i = 0; const Value sum : device.download(found)) {
      sums.push_back(sum);
      expected.emplace_back(all + changes[changes.size() - 1 - i++]);
    }
  }
  const View<Value> values = device.upload(sums);
  const std::vector<Int> fetched = fetch(values);
  const CircuitView view = circuit.view();
  const Index n = values.size;
  const std::vector<int> orders = device.download(
      tabulate<int>(device, n * n, [=](Index i) { return view.compare(values[i / n], values[i % n]); }));
  for (Index i = 0; i < n * n; ++i) {
    ASSERT_EQ(orders[i], sgn(expected[i / n] - expected[i % n])) << i;
    ASSERT_EQ(sums[i / n].bits == sums[i % n].bits, orders[i] == 0) << i;
  }
  for (Index i = 0; i < n; ++i) EXPECT_EQ(ordinary(fetched[i]), expected[i]) << i;
}

KERNEL_TEST(ManySumsWithOneLongNumberStoreLittle) {
  const View<Value> given = load({from_ordinary(host, test::ordinary_power(7, 900)),
                                  from_ordinary(host, test::ordinary_power(11, 600))});
  const Index edges = circuit.edges.size();
  const View<Value> near = add(circuit, 200, [=](Index i) { return ValuePair{given[0], {i}}; });
  const std::vector<Int> sums = fetch(add(circuit, near.size, [=](Index i) {
    return ValuePair{near[i], given[1]};
  }));
  EXPECT_EQ(ordinary(sums.back()), test::ordinary_power(7, 900) + test::ordinary_power(11, 600) + 199);
  EXPECT_LT(circuit.edges.size(), 4 * edges);
}

KERNEL_TEST(OneTeamMultipliesByPowers) {
  std::vector<Int> numbers;
  for (const Int x : mixed_numbers(static_cast<std::size_t>(test::trials(200)))) {
    const Int e = host.add(random.pick(offsets()), Int{static_cast<std::int64_t>(random.below(70))});
    const bool divides = random.percent(50);
    numbers.insert(numbers.end(), {divides ? host.shift(x, e) : x, divides ? -e : e});
  }
  const View<Value> values = load(numbers);
  const View<Value> products = device.make<Value>(values.size / 2);
  const std::vector<Index> failed = device.download(
      attempt_with_room(circuit, products.size, [=](const OpenCircuit& open, Team team, Index i) {
        ShortArithmetic arithmetic(open, team);
        products[i] = arithmetic.scale(values[2 * i], values[2 * i + 1], 1 + i % 3);
        return !arithmetic.failed;
      }));
  if (circuit.short_digits == most_short_digits) {
    EXPECT_LT(failed.size(), products.size / 3);
  }
  const std::vector<Int> found = fetch(products);
  for (Index i = 0; i < products.size; ++i) {
    if (std::ranges::count(failed, i) > 0) continue;
    ASSERT_EQ(found[i], host.multiply(host.shift(numbers[2 * i], numbers[2 * i + 1]), Int{1 + i % 3})) << i;
  }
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
    const CircuitArrays copy = download(circuit);
    ArrayReader reader(copy, host);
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

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
