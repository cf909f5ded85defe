// Does the divisibility tests of Lemma 53 of Mattes and Weiß for all positions at once, in near-linear work.
//
// While the t's of a product cancel, the height moves along a path, and each a^k on the way adds k q^height
// to a sum S. The path can rise to a peak P only if q^P divides the sum so far. To sum every prefix would be
// quadratic, so each digit is tested only once, at the first peak above it.
//
// A peak that passes leaves a carry C q^P for the next higher peak. C is at most the number of digits, so its
// residue modulo q^D - 1 determines it, and those residues are differences of one prefix sum. Once the
// carries are known, the test at each peak is one short exact sum. By induction the carries are right up to
// the first peak that fails, and nothing after that peak is used.
#pragma once

#include "kernels/baumslag/relation.hpp"
#include "kernels/circuits/powers.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// Maxima of aligned groups of heights, to find the next height above a given one.
struct Skyline {
  static constexpr Index fan_bits = 5;
  static constexpr Index fan = 1U << fan_bits;
  static constexpr Index levels = 5;

  View<Value> maxima;  ///< All levels in turn, the heights first.
  Index count = 0;

  [[nodiscard]] BRITTON_HD Index size(Index level) const { return ((count - 1) >> fan_bits * level) + 1; }
  [[nodiscard]] BRITTON_HD Index start(Index level) const {
    Index total = 0;
    for (Index below = 0; below < level; ++below) total += size(below);
    return total;
  }

  /// The first index in [from, end) whose height compares with `floor` as at least `order`, or `end`.
  [[nodiscard]] BRITTON_HD Index find(const CircuitView& circuit, Index from, Index end, Value floor,
                                      int order) const {
    Index level = 0;
    while (std::uint64_t{from} << fan_bits * level < end) {
      if (circuit.compare(maxima[start(level) + from], floor) < order) {
        for (++from; from % fan == 0 && level + 1 < levels; from /= fan) ++level;
      } else if (level == 0) {
        return from;
      } else {
        --level;
        from *= fan;
      }
    }
    return end;
  }
};

inline Skyline make_skyline(BulkCircuit& circuit, View<Value> heights, bool mirrored) {
  Device& device = circuit.device;
  const CircuitView view = circuit.view();
  const Skyline skyline{device.make<Value>(Skyline{{}, heights.size}.start(Skyline::levels)), heights.size};
  device.launch(heights.size, [=] BRITTON_HD(Index i) {
    skyline.maxima[i] = heights[mirrored ? heights.size - 1 - i : i];
  });
  for (Index level = 1; level < Skyline::levels; ++level) {
    device.launch(
        skyline.size(level),
        [=] BRITTON_HD(Index i) {
          const Index below = skyline.start(level - 1);
          Value best = skyline.maxima[below + i * Skyline::fan];
          for (Index j = i * Skyline::fan + 1; j < lesser((i + 1) * Skyline::fan, skyline.size(level - 1));
               ++j) {
            if (view.compare(skyline.maxima[below + j], best) > 0) best = skyline.maxima[below + j];
          }
          skyline.maxima[skyline.start(level) + i] = best;
        },
        Skyline::fan);
  }
  return skyline;
}

struct SumModulo {
  std::int64_t modulus;

  BRITTON_HD std::int64_t operator()(std::int64_t x, std::int64_t y) const {
    return x + y >= modulus ? x + y - modulus : x + y;
  }
};

/// x base^e modulo the relation's carry modulus, base^period - 1. That is a rotation of the digits of x.
BRITTON_HD inline std::int64_t rotate(const CircuitView& circuit, const Relation& relation, std::int64_t x,
                                      Value e) {
  std::int64_t power = 1;
  scale_up(power, relation.base, circuit.residue(e) % relation.period);
  const std::int64_t staying = (relation.carry_modulus + 1) / power;
  x = floor_mod(x, relation.carry_modulus);
  return x % staying * power + x / staying;
}

/// `peaks` groups the heights by path, and summand i is added before peak births[i] of its path.
/// Let S be the relation's cofactor times the sum before a peak. If base^height divides S at all earlier
/// peaks of the path, the result is the valuation of S where that is below the height, and else at least the
/// height.
inline View<Value> valuations_at_peaks(BulkCircuit& circuit, const Relation& relation, Ragged peaks,
                                       View<Value> heights, View<Summand> summands, View<Index> births) {
  Device& device = circuit.device;
  const View<Addend> shifted = shift_digits(circuit, summands);
  const Index digits = shifted.size;
  const std::int64_t largest_carry = relation.cofactor * digits;
  if (2 * largest_carry >= relation.carry_modulus) throw std::bad_alloc();
  const Skyline ahead = make_skyline(circuit, heights, false);
  const Skyline behind = make_skyline(circuit, heights, true);
  const CircuitView view = circuit.view();

  // The items are the digits and then the peaks' carries, each under the peak that tests it.
  const View<std::uint64_t> items =
      tabulate<std::uint64_t>(device, digits + peaks.items, [=] BRITTON_HD(Index i) {
        const Index birth = i < digits ? births[shifted[i].sum] : i - digits;
        const Index end = peaks.starts[peaks.owner[birth] + 1];
        const Index test = ahead.find(view, birth, end, i < digits ? shifted[i].exponent : heights[birth], 1);
        return std::uint64_t{test == end ? peaks.items : test} << 32 | i;
      });
  device.sort(items, WordLess{});
  const View<Index> starts = tabulate<Index>(device, peaks.items + 1, [=] BRITTON_HD(Index peak) {
    return partition_point(0, items.size, [&](Index j) { return items[j] >> 32 < peak; });
  });
  const View<std::int64_t> prefix = tabulate<std::int64_t>(device, items.size + 1, [=] BRITTON_HD(Index j) {
    const Index i = j == 0 ? digits : static_cast<Index>(items[j - 1]);
    return i < digits ? rotate(view, relation, shifted[i].digit * relation.cofactor, shifted[i].exponent)
                      : std::int64_t{0};
  });
  device.scan(prefix, SumModulo{relation.carry_modulus});

  const View<Summand> tested = tabulate<Summand>(device, items.size, [=] BRITTON_HD(Index j) {
    const auto i = static_cast<Index>(items[j]);
    if (i < digits) return Summand{{shifted[i].digit * relation.cofactor}, shifted[i].exponent};
    // The carry of a peak sums the digits that were tested since the last peak that is no lower.
    const Index peak = i - digits;
    const Index mirrored_end = peaks.items - peaks.starts[peaks.owner[peak]];
    const Index since = peaks.items - behind.find(view, peaks.items - peak, mirrored_end, heights[peak], 0);
    std::int64_t carry =
        rotate(view, relation, prefix[starts[peak + 1]] - prefix[starts[since]], -heights[peak]);
    if (carry > largest_carry) carry -= relation.carry_modulus;
    return Summand{{carry < -largest_carry ? 0 : carry}, heights[peak]};
  });
  return max_q_power(circuit, {starts, items.size}, tested);
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
