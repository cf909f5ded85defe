// Provides the fixture for the tests of the kernels, which are compiled once for each launcher on the CPU.
#pragma once

#include <gtest/gtest.h>

#include "host/numbers/ordinary.hpp"
#include "host/tree/driver.hpp"
#include "tests/support/invariants.hpp"
#include "tests/support/samples.hpp"

// The suite is named by a macro, which has to be expanded before GoogleTest sees it.
#define KERNEL_TEST_IN(suite, name) TEST_P(suite, name)
#define KERNEL_TEST(name) KERNEL_TEST_IN(KERNEL_SUITE, name)
#define KERNEL_BASES(suite)                                                                          \
  INSTANTIATE_TEST_SUITE_P(Base, suite,                                                              \
                           testing::Combine(testing::ValuesIn(test::bases),                          \
                                            testing::Values(Index{0}, Index{3}, most_short_digits)), \
                           [](const auto& tested) {                                                  \
                             return std::to_string(std::get<0>(tested.param)) + "_short_" +          \
                                    std::to_string(std::get<1>(tested.param));                       \
                           })

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// For a base, and the most digits that one thread takes.
class KERNEL_SUITE : public testing::TestWithParam<std::tuple<std::int64_t, Index>> {
 protected:
  static constexpr std::int32_t modulus = 2 * 9 * 5 * 23;

  View<Value> load(const std::vector<Int>& numbers) { return upload(circuit, host, numbers); }

  /// Checks the invariants on the way.
  std::vector<Int> fetch(View<Value> values) {
    const CircuitArrays copy = download(circuit);
    test::check_circuit(copy, base);
    ArrayReader reader(copy, host);
    std::vector<Int> numbers;
    for (const Value value : device.download(values)) {
      if (numbers.size() % 16 == 0) test::check_value(copy, base, value);
      numbers.push_back(reader.integer(value));
    }
    return numbers;
  }

  /// The first half is within GMP's reach, and the second has towers.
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

  /// Exponents that are machine words, cross the bound of those, are towers, and pass to the next marking.
  std::vector<Int> offsets() {
    const Int high = tower(host, Int{7});
    return {Int{}, host.integer(word_bound - 40), host.add(high, Int{-3}),
            host.add(high, Int{circuit.unit.size / 2 - 5})};
  }

  const std::int64_t base = std::get<0>(GetParam());
  Random random{static_cast<std::uint64_t>(base)};
  Budget budget;
  Circuit host{base, budget};
  Device device;
  BulkCircuit circuit{device, base, modulus, std::get<1>(GetParam())};
};

KERNEL_BASES(KERNEL_SUITE);

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
