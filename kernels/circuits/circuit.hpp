// Holds the reduced power circuit that all the words of a batch share (Definition 13 of Mattes and Weiß). One
// team can use it, without adding to it, to compare numbers (Lemma 16), find chains (Lemma 17) and take
// residues (Lemma 25).
//
// A marking is a sum of nodes with digits as coefficients, and so stands for an integer. Markings keep the
// numbers that they were stored under, so a new one rewrites no other. A short marking is found again through
// a hash table. The long ones are kept in order by a table of ranks, which finds and compares them in one
// step.
#pragma once

#include <vector>

#include "kernels/circuits/layout.hpp"
#include "kernels/launch/teams.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// The digits of a long marking are cut into blocks, from the top: of 16 digits at level 1, of 256 at level
/// 2, and so on. Equal blocks have one name (block_names.hpp), so a comparison passes a block in one step.
struct Block {
  /// A core takes 64 in place of 16, since each name costs it a miss of the cache.
  static constexpr Index fan_bits = Launcher::is_host ? 6 : 4;
  static constexpr Index fan = 1 << fan_bits;

  Index begin = 0;  ///< Among the edges.
  Index level = 0;

  BRITTON_HD static Index size_at(Index level) { return Index{1} << fan_bits * level; }

  /// Where its name is kept. A block has exactly one edge whose index is a multiple of its size, and that
  /// gives level 1 the even cells. The higher levels take the first odd cells of every 32.
  [[nodiscard]] BRITTON_HD Index cell() const {
    return ((begin + size_at(level) - 1) & ~(size_at(level) - 1)) / 8 + (level == 1 ? 0 : 2 * level - 3);
  }
  BRITTON_HD static Index level_of(Index cell) { return cell % 2 == 0 ? 1 : (cell % 32 + 3) / 2; }
};

/// How far apart two exponents are.
struct Distance {
  Index size = 0;
  /// If so, it has that size only if the two markings are one unit apart, and is large otherwise.
  bool is_doubtful = false;
};

struct CircuitView {
  std::int64_t base = 2;
  Unit unit;
  Index short_digits = 0;  ///< A marking with more is long.
  View<Edge> edges;
  View<Marking> markings;
  View<Index> by_rank;          ///< The long markings, in order.
  View<Index> names;            ///< By Block::cell.
  View<std::int64_t> powers;    ///< Those of the base below 2^63.
  View<std::int32_t> moduli;    ///< m, phi(m), phi(phi(m)), ... 1
  View<std::int32_t> residues;  ///< By marking and modulus.

  /// None for a machine word.
  [[nodiscard]] BRITTON_HD Span edges_of(Index marking) const {
    return marking == no_index ? Span{} : markings[marking].edges;
  }

  [[nodiscard]] BRITTON_HD bool is_integer(Value x) const {
    return x.is_small() || edges[markings[x.marking()].edges.begin].exponent.bits >= 0;
  }

  /// The Marking::storeys of a marking with this top exponent.
  [[nodiscard]] BRITTON_HD Index storeys_over(Value top) const {
    return top.is_small() || top.bits < 0 ? 1 : markings[top.marking()].storeys + 1;
  }

  /// high + low, where `high` is a multiple of the unit and not negative, and the unit holds `low`. Below
  /// 2^61 `high` may have a marking all the same, and from 2^60 on it must.
  [[nodiscard]] BRITTON_HD Value with_low(Value high, std::int64_t low) const {
    const std::int64_t word = high.is_small() ? high.bits : markings[high.marking()].word;
    return {(high.is_small() || word != 0) && fits_word(word + low) ? word + low : high.bits + low};
  }

  /// Finds x + y if that needs no new marking.
  BRITTON_HD bool add_easily(Value x, Value y, Value& sum) const {
    if (x.is_small() && y.is_small()) return (sum = {x.bits + y.bits}).is_small();
    const std::int64_t word = x.word() + y.word();
    if (!x.is_small() && !y.is_small()) {
      sum = {word};
      return x.marking() == y.marking() && x.sign() != y.sign();
    }
    const Value large = x.is_small() ? y : x;
    if (!unit.holds(large.sign() * word)) return false;
    sum = {large.sign() * with_low(Value::large(large.marking(), 0), large.sign() * word).bits};
    return true;
  }

  /// The sign of x - y, for integers. One step, unless they have two markings of which one is short.
  [[nodiscard]] BRITTON_HD int compare(Value x, Value y, Team team = {}) const {
    return is_plain(x, y) ? order_of(x.bits, y.bits) : compare_large(x, y, team);
  }

  /// The same for two lists of compact digits. If both are long, their blocks must have names.
  [[nodiscard]] BRITTON_HD int compare(Span xs, Span ys) const {
    if (xs.begin == ys.begin && xs.size == ys.size) return 0;
    Value x;
    Value y;
    const int sign = first_difference(xs, ys, x, y, {});
    return sign * compare(x, y);
  }

  /// upper - lower, which is positive, or `cap` if that is less. One step.
  [[nodiscard]] BRITTON_HD Distance distance(Value lower, Value upper, Index cap) const {
    const auto capped = [cap](std::int64_t x) { return static_cast<Index>(lesser<std::int64_t>(x, cap)); };
    std::int64_t words = upper.word() - lower.word();
    if (lower.is_small() != upper.is_small()) {
      const std::int64_t high = markings[(lower.is_small() ? upper : lower).marking()].word;
      return {high == 0 ? cap : capped(high + words)};
    }
    if (!lower.is_small() && lower.sign() != upper.sign()) return {cap};
    if (lower.marking() == upper.marking()) return {capped(words)};
    // Markings differ by whole units, so the numbers are near only if they lie at the edges of theirs.
    words += unit.size;
    return {capped(words), words < cap};
  }

  /// An integer modulo moduli[level].
  [[nodiscard]] BRITTON_HD std::int64_t residue(Value x, Index level = 0) const {
    const std::int64_t high =
        x.is_small() ? 0 : x.sign() * residues[std::size_t{x.marking()} * moduli.size + level];
    return floor_mod(high + x.word(), moduli[level]);
  }

  /// The largest e such that base^e divides x, an integer other than zero.
  [[nodiscard]] BRITTON_HD Value valuation(Value x) const {
    std::int64_t word = x.word();
    return word != 0 ? Value{remove_factors(word, base)} : edges[markings[x.marking()].edges.begin].exponent;
  }

 private:
  template <class T>
  BRITTON_HD static int order_of(T x, T y) {
    return static_cast<int>(x > y) - static_cast<int>(x < y);
  }

  BRITTON_HD static bool is_plain(Value x, Value y) {
    return x.is_small() || y.is_small() || x.sign() != y.sign() || x.marking() == y.marking();
  }

  /// How many top digits of two long lists lie in equal blocks. Fewer than Block::fan more can be equal.
  [[nodiscard]] BRITTON_OUTLINED Index equal_blocks(Span xs, Span ys) const {
    const Index common = lesser(xs.size, ys.size);
    Index level = 0;
    while (common / Block::fan >= Block::size_at(level)) ++level;
    Index equal = 0;
    for (; level > 0; --level) {
      const Index size = Block::size_at(level);
      const auto name = [&](Span list) { return names[Block{list.last() + 1 - equal - size, level}.cell()]; };
      while (common - equal >= size && name(xs) == name(ys)) equal += size;
    }
    return equal;
  }

  /// The two lists compare as x and y do, times the sign that is returned.
  BRITTON_HD int first_difference(Span xs, Span ys, Value& x, Value& y, const Team& team) const {
    const Index common = lesser(xs.size, ys.size);
    const Index known = common > short_digits && common >= Block::fan ? equal_blocks(xs, ys) : 0;
    const Index equal = known + find_first(team, common - known, [&](Index i) {
                          return !edges[xs.last() - known - i].equals(edges[ys.last() - known - i]);
                        });
    const Edge e = equal < xs.size ? edges[xs.last() - equal] : Edge{};
    const Edge f = equal < ys.size ? edges[ys.last() - equal] : Edge{};
    const bool by_exponents = e.exponent.bits != f.exponent.bits && e.digit * f.digit > 0;
    x = by_exponents ? e.exponent : Value{e.digit};
    y = by_exponents ? f.exponent : Value{f.digit};
    return by_exponents ? sign_of(e.digit) : 1;
  }

  /// Follows one path down the circuit.
  [[nodiscard]] BRITTON_OUTLINED int compare_large(Value x, Value y, Team team) const {
    int sign = 1;
    while (!is_plain(x, y)) {
      sign *= x.sign();
      const Marking a = markings[x.marking()];
      const Marking b = markings[y.marking()];
      if (a.storeys != b.storeys) return sign * order_of(a.storeys, b.storeys);
      if (a.rank != no_index && b.rank != no_index) return sign * order_of(a.rank, b.rank);
      sign *= first_difference(a.edges, b.edges, x, y, team);
    }
    return sign * order_of(x.bits, y.bits);
  }
};

/// m, phi(m), phi(phi(m)), ... 1
inline std::vector<std::int32_t> totient_chain(std::int32_t m) {
  std::vector<std::int32_t> chain{m};
  while (chain.back() > 1) chain.push_back(static_cast<std::int32_t>(totient(chain.back())));
  return chain;
}

struct BulkCircuit {
  /// Residues can be taken modulo the divisors of m. With no short digits, all arithmetic that needs a
  /// new marking is the paper's.
  BulkCircuit(Device& owner, std::int64_t q, std::int32_t m, Index most_short = most_short_digits)
      : device(owner), base(q), unit(q), modulus(m), short_digits(most_short) {
    moduli.assign(totient_chain(modulus));
    std::vector<std::int64_t> all{1};
    while (Wide{all.back()} * base >> 63 == 0) all.push_back(all.back() * base);
    powers.assign(all);
  }

  /// Valid until the next operation on the circuit.
  [[nodiscard]] CircuitView view() const {
    return {base,           unit,         short_digits,  edges.view(),  markings.view(),
            by_rank.view(), names.view(), powers.view(), moduli.view(), residues.view()};
  }

  /// Returns the number of the first. They and their residues are uninitialised.
  Index add_markings(std::size_t count, Fill fill = Fill::dense) {
    if (markings.size() + count > Value::max_markings) throw std::bad_alloc();
    residues.extend(count * moduli.size(), fill);
    return markings.extend(count, fill);
  }

  /// All but the powers and the moduli, which never change.
  template <class Visit>
  void for_each_pool(Visit visit) {
    visit(edges);
    visit(markings);
    visit(by_rank);
    visit(residues);
    visit(table);
    visit(names);
    visit(block_table);
  }

  Device& device;
  std::int64_t base;
  Unit unit;
  std::int32_t modulus;
  Index short_digits;
  Pool<Edge> edges{device};
  Pool<Marking> markings{device};
  Pool<Index> by_rank{device};
  Pool<Index> names{device};
  Pool<std::int64_t> powers{device};
  Pool<std::int32_t> moduli{device};
  Pool<std::int32_t> residues{device};
  /// The short markings by their hash, with linear probing. If it is empty, it has yet to be built.
  Pool<Index> table{device};
  /// The same for the blocks that have given their name to others. It holds their cells.
  Pool<Index> block_table{device};
  std::size_t most_blocks = 0;  ///< In that table, unless it is empty.
  /// Counts the edges that teams store.
  std::uint64_t edges_of_teams = 0;
};

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
