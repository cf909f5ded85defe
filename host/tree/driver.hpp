// Theorem 61, level by level. Like the kernels, this file is compiled once for each launcher.
#pragma once

#include <algorithm>
#include <utility>

#include "host/tree/engine.hpp"
#include "host/tree/plan.hpp"
#include "kernels/baumslag/leaves.hpp"
#include "kernels/baumslag/merge.hpp"

namespace britton::detail::flat::BRITTON_LAUNCHER {

inline FlatCircuit download(BulkCircuit& circuit) {
  Device& device = circuit.device;
  const CircuitView view = circuit.view();
  return {device.download(view.edges),   device.download(view.successors), device.download(view.ranks),
          device.download(view.by_rank), device.download(view.moduli),     device.download(view.residues)};
}

/// Replaces the circuit by one for the numbers, and returns their values.
inline View<Value> upload(BulkCircuit& circuit, Circuit& source, std::span<const Int> numbers) {
  FlatCircuit flat;
  flat.moduli = circuit.device.download(circuit.moduli.view());
  const std::vector<Value> values = flatten(source, numbers, flat);
  circuit.edges.assign(flat.edges);
  circuit.successors.assign(flat.successors);
  circuit.ranks.assign(flat.ranks);
  circuit.by_rank.assign(flat.by_rank);
  circuit.residues.assign(flat.residues);
  return circuit.device.upload(values);
}

// Its methods are public because nvcc allows device lambdas in no others.
class Driver final : public TreeEngine {
 public:
  Driver(const BaumslagShape& shape, TreeOptions options, Index default_leaf_size)
      : options_(std::move(options)), store_(device_, Relation(shape.p, shape.q)) {
    if (options_.leaf_size == 0) options_.leaf_size = default_leaf_size;
    if (shape.p == 1 && options_.leaf_size >= 8 && options_.uses_window) window_.assign({Window(shape.q)});
  }

  std::vector<bool> are_trivial(std::span<const std::string_view> words, Budget& budget) override {
    const Scratch scratch(device_, "batch");
    store_.clear();
    Pieces pieces = upload_leaves(words);
    kept_ = store_.runs.size();
    observe(pieces.spans);
    while (pieces.spans.size > words.size()) {
      budget.read_clock();
      pieces = merge_neighbours(pieces);
      if (has_much_garbage()) collect(pieces.spans);
      observe(pieces.spans);
    }
    return verdicts(pieces.spans);
  }

  std::vector<bool> are_trivial(WordView words, Workspace& workspace) override {
    const Scratch scratch(device_, "batch");
    return verdicts(evaluate(plan_merges(words, workspace), workspace));
  }

  std::vector<Word> reduce(WordView words, Workspace& workspace) override {
    const Scratch scratch(device_, "batch");
    const View<Span> results = evaluate(plan_merges(words, workspace), workspace);
    collect(results);
    const Snapshot copy = snapshot(results);
    Unflattener reader(copy.circuit, workspace.circuit);
    std::vector<Word> reduced;
    for (const Span span : copy.words) reduced.push_back(reader.word(copy, span));
    return reduced;
  }

  void release_memory() override {
    store_.release();
    device_.release_scratch();
  }

  [[nodiscard]] TreeCounts counts() const override {
    TreeCounts counts = counts_;
    counts.device = device_.counters;
    return counts;
  }

  /// Words that lie close together, as the lines of a file do, go to the device in one copy.
  Pieces upload_leaves(std::span<const std::string_view> words) {
    std::vector<Span> spans;
    std::vector<std::string_view> copies;
    std::size_t bytes = 0;
    for (const std::string_view word : words) {
      const bool adjacent = !copies.empty() && word.data() == copies.back().data() + copies.back().size() + 1;
      if (adjacent) {
        copies.back() = {copies.back().data(), copies.back().size() + 1 + word.size()};
        ++bytes;
      } else {
        copies.push_back(word);
      }
      spans.push_back({static_cast<Index>(bytes), static_cast<Index>(word.size())});
      bytes += word.size();
    }
    return reduce_leaves(store_, window_.view(), upload_text(copies, bytes), device_.upload(spans),
                         options_.leaf_size, counts_.split_leaves);
  }

  /// The parts end to end, only to be read.
  View<char> upload_text(std::span<const std::string_view> parts, std::size_t bytes) {
    if (Launcher::is_host && parts.size() == 1 && bytes <= max_items)
      return {const_cast<char*>(parts[0].data()), static_cast<Index>(bytes)};
    const View<char> text = device_.make<char>(bytes);
    Index at = 0;
    for (const std::string_view part : parts) {
      device_.write(text, at, part.data(), part.size());
      at += static_cast<Index>(part.size());
    }
    return text;
  }

  View<Span> merge_level(View<SpanPair> pairs) {
    ++counts_.levels;
    counts_.merges += pairs.size;
    const MergeSchedule schedule =
        options_.schedule == Schedule::paper ? MergeSchedule{max_items, max_items} : MergeSchedule{};
    return merge(store_, pairs, schedule, counts_.long_sums);
  }

  /// One level: within each word, pieces 2i and 2i + 1 become piece i.
  Pieces merge_neighbours(Pieces pieces) {
    const Segments before = pieces.by_word;
    const Ragged after =
        spread(device_, before.count(), [=] BRITTON_HD(Index w) { return (before.size(w) + 1) / 2; });
    const View<Span> spans = device_.make<Span>(after.items);
    const Scratch scratch(device_, "level");
    const View<Index> paired = select(device_, after.items, [=] BRITTON_HD(Index i) {
      spans[i] = pieces.spans[before.starts[after.owner[i]] + 2 * after.position(i)];
      return 2 * after.position(i) + 1 < before.size(after.owner[i]);
    });
    const View<Span> merged = merge_level(tabulate<SpanPair>(device_, paired.size, [=] BRITTON_HD(Index m) {
      const Index i = paired[m];
      return SpanPair{spans[i], pieces.spans[before.starts[after.owner[i]] + 2 * after.position(i) + 1]};
    }));
    device_.launch(paired.size, [=] BRITTON_HD(Index m) { spans[paired[m]] = merged[m]; });
    return {after, spans};
  }

  /// Room for all words of the plan, with the leaves in place and the others empty.
  View<Span> upload_leaves(const Plan& plan, Circuit& source) {
    const View<Span> words = device_.make<Span>(plan.last_uses.size());
    const Scratch scratch(device_, "leaves");
    std::vector<Int> numbers;
    std::vector<Symbol> symbols;
    for (const Syllable& leaf : plan.leaves) {
      numbers.push_back(leaf.exponent);
      symbols.push_back(leaf.symbol);
    }
    const View<Value> exponents = upload(store_.circuit, source, numbers);
    const View<Symbol> generators = device_.upload(symbols);
    const View<Span> elements = store_powers(store_, exponents.size, [=] BRITTON_HD(Index i) {
      return Run{generators[i] == gen_t ? exponents[i] : Value{},
                 generators[i] == gen_a ? exponents[i] : Value{}};
    });
    store_.blocks.extend(2 * std::size_t{elements.size});
    const View<Block> blocks = store_.blocks.view();
    device_.launch(words.size, [=] BRITTON_HD(Index i) {
      words[i] = {};
      if (i >= elements.size) return;
      blocks[2 * i] = {elements[i], 0};
      blocks[2 * i + 1] = {elements[i], exponents[i].sign()};
      words[i] = {2 * i, generators[i] == gen_b ? Index{2} : Index{1}};
    });
    return words;
  }

  View<Span> evaluate(const Plan& plan, Workspace& workspace) {
    store_.clear();
    const View<Span> words = upload_leaves(plan, workspace.circuit);
    const View<Plan::Merge> merges = device_.upload(plan.merges);
    const View<Index> last_uses = device_.upload(plan.last_uses);
    const auto leaves = static_cast<Index>(plan.leaves.size());
    const Index given_edges = store_.circuit.edges.size();
    kept_ = store_.runs.size();
    for (Index level = 0, first = 0; level < plan.level_ends.size(); first = plan.level_ends[level++]) {
      workspace.budget.read_clock();
      const Scratch scratch(device_, "level");
      const View<Span> merged =
          merge_level(tabulate<SpanPair>(device_, plan.level_ends[level] - first, [=] BRITTON_HD(Index m) {
            return SpanPair{words[merges[first + m].left], words[merges[first + m].right]};
          }));
      device_.launch(merged.size, [=] BRITTON_HD(Index m) { words[leaves + first + m] = merged[m]; });
      if (has_much_garbage()) {
        device_.launch(words.size,
                       [=] BRITTON_HD(Index w) { words[w].size = last_uses[w] > level ? words[w].size : 0; });
        collect(words);
        workspace.budget.require(&Limits::reduced_length, kept_ - lesser(kept_, 2 * leaves));
      }
      // Edges are not collected; those that the input's own size explains are not counted.
      const std::uint64_t explained = given_edges + std::uint64_t{64} * leaves;
      workspace.budget.require(&Limits::circuit,
                               greater<std::uint64_t>(store_.circuit.edges.size(), explained) - explained);
      observe(merged);
    }
    const View<Index> results = device_.upload(plan.results);
    return tabulate<Span>(device_, results.size, [=] BRITTON_HD(Index i) { return words[results[i]]; });
  }

  /// Collecting only when the store has doubled keeps its cost within that of the levels.
  [[nodiscard]] bool has_much_garbage() const {
    const std::uint64_t slack = Launcher::pools_memory ? options_.garbage_slack : 0;
    return greater(store_.runs.size(), store_.blocks.size()) > 2 * std::uint64_t{kept_} + slack;
  }

  void collect(View<Span> words) {
    collect_garbage(store_, words);
    kept_ = store_.runs.size();
  }

  std::vector<bool> verdicts(View<Span> words) {
    const StoreView view = store_.view();
    const std::vector<char> flags =
        device_.download(tabulate<char>(device_, words.size, [=] BRITTON_HD(Index w) {
          return static_cast<char>(words[w].size == 1 &&
                                   view.is_identity(view.blocks[words[w].begin].element));
        }));
    return {flags.begin(), flags.end()};
  }

  Snapshot snapshot(View<Span> words) {
    return {download(store_.circuit), device_.download(store_.runs.view()),
            device_.download(store_.blocks.view()), device_.download(words)};
  }

  void observe(View<Span> words) {
    if (!options_.observer) return;
    const TreeCounts before = counts();
    if (words.size > 0) device_.read(words, 0);  // Waits, for an observer that reads the clock.
    options_.observer(before, [&] { return snapshot(words); });
    device_.counters = before.device;
  }

 private:
  TreeOptions options_;
  Device device_;
  Store store_;
  Pool<Window> window_{device_};
  TreeCounts counts_;
  Index kept_ = 0;  ///< Runs after the last collection.
};

}  // namespace britton::detail::flat::BRITTON_LAUNCHER
