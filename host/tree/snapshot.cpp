#include "host/tree/snapshot.hpp"

#include <tsl/robin_set.h>

#include <algorithm>
#include <limits>
#include <optional>

#include "host/numbers/ordinary.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::detail {
namespace {

using IntSet = tsl::robin_set<Int, IntHash>;

std::optional<std::int64_t> machine_word(Circuit& circuit, Int x) {
  if (x.is_small()) return fits_word(x.low) ? std::optional(x.low) : std::nullopt;
  const std::optional<mpz_class> value = to_ordinary(circuit, x, 20);
  if (value && value->fits_slong_p() && fits_word(value->get_si())) return value->get_si();
  return std::nullopt;
}

/// Adds the exponents of all digits of `open`, of their digits, and so on. `skip` tells which numbers are
/// leaves.
template <class Skip>
void close_under_exponents(Circuit& circuit, std::vector<Int> open, IntSet& exponents, Skip skip) {
  while (!open.empty()) {
    const Int x = open.back();
    open.pop_back();
    circuit.budget().poll();
    if (skip(x)) continue;
    for (const Term& digit : circuit.digits(x)) {
      if (!skip(digit.exponent) && exponents.insert(digit.exponent).second) open.push_back(digit.exponent);
    }
  }
}

}  // namespace

std::vector<flat::Value> flatten(Circuit& circuit, std::span<const Int> numbers, FlatCircuit& flat) {
  IntSet found;
  close_under_exponents(circuit, {numbers.begin(), numbers.end()}, found,
                        [&](Int x) { return machine_word(circuit, x).has_value(); });
  std::vector<Int> exponents(found.begin(), found.end());
  std::ranges::sort(exponents, [&](Int x, Int y) { return circuit.less(x, y); });
  tsl::robin_map<Int, flat::Index, IntHash> nodes;
  for (const Int e : exponents) nodes.emplace(e, static_cast<flat::Index>(nodes.size()));

  tsl::robin_map<Int, flat::Span, IntHash> markings;
  const auto value = [&](Int x) -> flat::Value {
    if (const auto word = machine_word(circuit, x)) return {*word};
    const auto [entry, fresh] = markings.try_emplace(x.abs());
    if (fresh) {
      const Terms digits = circuit.digits(x.abs());
      entry.value() = {static_cast<flat::Index>(flat.edges.size()), static_cast<flat::Index>(digits.size())};
      for (const Term& digit : digits) {
        const auto word = machine_word(circuit, digit.exponent);
        flat.edges.push_back({word ? flat::Node{*word} : flat::Node::stored(nodes.at(digit.exponent), 1),
                              static_cast<std::int32_t>(digit.coefficient)});
      }
      flat.edges.back().residue = static_cast<std::int32_t>(circuit.residue(x.abs(), flat.moduli[0]));
    }
    return flat::Value::marking(entry->second, x.sign());
  };
  for (const Int e : exponents) {
    flat.ranks.push_back(static_cast<flat::Index>(flat.successors.size()));
    flat.successors.push_back(value(e));
    for (const std::int32_t m : flat.moduli)
      flat.residues.push_back(static_cast<std::int32_t>(circuit.residue(e, m)));
  }
  flat.by_rank = flat.ranks;
  std::vector<flat::Value> values(numbers.size());
  std::ranges::transform(numbers, values.begin(), value);
  return values;
}

Unflattener::Unflattener(const FlatCircuit& flat, Circuit& circuit)
    : flat_(&flat), circuit_(&circuit), exponents_(flat.successors.size()) {
  // A node's successors are smaller than it is (Remark 14).
  for (const flat::Index node : flat.by_rank) exponents_[node] = integer(flat.successors[node]);
}

Int Unflattener::integer(flat::Value value) {
  if (value.is_small()) return circuit_->integer(value.bits);
  Terms terms;
  for (const flat::Edge& edge : std::span(flat_->edges).subspan(value.edges().begin, value.edges().size)) {
    terms.push_back(
        {edge.node.is_small() ? circuit_->integer(edge.node.bits) : exponents_[edge.node.number()],
         std::int64_t{value.sign()} * edge.digit});
  }
  return circuit_->sum(terms);
}

Word Unflattener::word(const Snapshot& snapshot, flat::Span span) {
  Word word;
  for (const flat::Block& block : std::span(snapshot.blocks).subspan(span.begin, span.size)) {
    append(*circuit_, word, {gen_b, Int{block.beta}});
    Int below;
    for (const flat::Run& run : std::span(snapshot.runs).subspan(block.element.begin, block.element.size)) {
      const Int height = integer(run.height);
      append(*circuit_, word, {gen_t, circuit_->subtract(height, below)});
      append(*circuit_, word, {gen_a, integer(run.k)});
      below = height;
    }
  }
  return word;
}

Census take_census(const Snapshot& snapshot, std::int64_t base) {
  Limits limits;
  limits.circuit = std::numeric_limits<std::uint64_t>::max();
  Budget budget(limits);
  Circuit circuit(base, budget);
  Unflattener reader(snapshot.circuit, circuit);
  tsl::robin_map<Int, std::uint64_t, IntHash> uses;
  for (const flat::Span word : snapshot.words) {
    for (const flat::Block& block : std::span(snapshot.blocks).subspan(word.begin, word.size)) {
      for (const flat::Run& run : std::span(snapshot.runs).subspan(block.element.begin, block.element.size)) {
        ++uses[reader.integer(run.height)];
        ++uses[reader.integer(run.k)];
      }
    }
  }
  Census census;
  std::vector<Int> numbers;
  for (const auto& [x, count] : uses) {
    census.support += count * circuit.digits(x).size();
    numbers.push_back(x);
  }
  IntSet exponents;
  close_under_exponents(circuit, std::move(numbers), exponents, [](Int) { return false; });
  census.nodes = exponents.size();
  for (const Int e : exponents) census.chains += exponents.contains(circuit.add(e, Int{-1})) ? 0U : 1U;
  return census;
}

}  // namespace britton::detail
