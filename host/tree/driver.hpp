// Drives the tree algorithm (Theorem 61 of Mattes and Weiß). It makes the leaves, and then merges
// neighbouring words level by level. Like the kernels, this file is compiled once for each launcher.
#pragma once

#include <algorithm>
#include <limits>
#include <utility>

#include "host/tree/engine.hpp"
#include "host/tree/plan.hpp"
#include "kernels/baumslag/leaves.hpp"
#include "kernels/baumslag/lines.hpp"
#include "kernels/baumslag/merge.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

inline CircuitArrays download(BulkCircuit& circuit) {
  Device& device = circuit.device;
  const CircuitView view = circuit.view();
  return {device.download(view.edges),  device.download(view.markings), device.download(view.by_rank),
          device.download(view.moduli), device.download(view.residues), view.short_digits};
}

/// Replaces the circuit by one for the numbers, and returns their values.
inline View<Value> upload(BulkCircuit& circuit, Circuit& source, std::span<const Int> numbers) {
  CircuitArrays arrays;
  arrays.moduli = totient_chain(circuit.modulus);
  arrays.short_digits = circuit.short_digits;
  const std::vector<Value> values = to_arrays(source, numbers, arrays);
  circuit.for_each_pool([](auto& pool) { pool.clear(); });
  circuit.edges.assign(arrays.edges);
  circuit.markings.assign(arrays.markings);
  circuit.by_rank.assign(arrays.by_rank);
  circuit.residues.assign(arrays.residues);
  std::vector<Draft> drafts;
  for (const Index number : arrays.by_rank) drafts.push_back({arrays.markings[number].edges});
  if (!drafts.empty()) name_blocks(circuit, circuit.device.upload(drafts), {0, circuit.edges.size()});
  return circuit.device.upload(values);
}

// Its methods are public because nvcc allows device lambdas in no others.
class Driver final : public TreeEngine {
 public:
  Driver(const BaumslagShape& shape, TreeOptions options)
      : options_(std::move(options)),
        store_(device_, Relation(shape.p, shape.q),
               options_.schedule == Schedule::paper ? 0 : options_.short_digits) {
    if (!options_.uses_window || (options_.leaf_size > 0 && options_.leaf_size < 8)) return;
    if (shape.p == 1) store_.window.assign({Window(shape.q)});
    if (shape.p > 1) store_.paths = {shape.p, shape.p * shape.q};
  }

  std::vector<bool> are_trivial(std::span<const std::string_view> words, Budget& budget) override {
    const Scratch scratch(device_, "batch");
    return as_flags(verdicts(evaluate(words, budget)));
  }

  std::optional<LineVerdicts> are_trivial(const RawLines& raw, Budget& budget) override {
    if constexpr (Launcher::is_host) {
      return std::nullopt;
    } else {
      const Scratch scratch(device_, "batch");
      const View<char> text = upload_text(raw);
      const Lines lines = find_lines(device_, text, device_.upload(std::vector{*raw.meanings}),
                                     static_cast<Index>(lesser<std::uint64_t>(raw.longest, max_items)));
      return LineVerdicts{verdicts(evaluate(text, lines.words, budget)), device_.download(lines.others)};
    }
  }

  std::vector<Word> reduce(std::span<const std::string_view> words, Workspace& workspace) override {
    const Scratch scratch(device_, "batch");
    return download_words(evaluate(words, workspace.budget), workspace.circuit);
  }

  std::vector<bool> are_trivial(WordView words, Workspace& workspace) override {
    const Scratch scratch(device_, "batch");
    return as_flags(verdicts(evaluate(plan_merges(words, workspace), workspace)));
  }

  std::vector<Word> reduce(WordView words, Workspace& workspace) override {
    const Scratch scratch(device_, "batch");
    return download_words(evaluate(plan_merges(words, workspace), workspace), workspace.circuit);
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
  View<Span> evaluate(std::span<const std::string_view> words, Budget& budget) {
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
    const View<char> text = upload_text(copies, bytes);
    return evaluate(text, device_.upload(spans), budget);
  }

  View<Span> evaluate(View<char> text, View<Span> words, Budget& budget) {
    store_.clear();
    const Index leaf_size =
        options_.leaf_size > 0 ? options_.leaf_size : Launcher::default_leaf_size(text.size);
    // A longer leaf might have more runs than a brick can name.
    Pieces pieces = reduce_leaves(store_, text, words, lesser(leaf_size, Brick::max_runs - 1));
    counts_.split_leaves += pieces.splits;
    if (options_.only_if_easy && !are_easy(pieces, text.size)) throw Undecided("the leaves stay long");
    kept_ = store_.runs.size();
    const std::vector<Index> seams = count_seams(pieces.by_word);
    observe(pieces.spans);
    for (std::size_t level = 1; pieces.spans.size > words.size; ++level) {
      budget.read_clock();
      pieces = merge_neighbours(pieces, words.size + seams[level]);
      if (has_much_garbage(store_.runs.size())) collect(pieces.spans);
      observe(pieces.spans);
    }
    return pieces.spans;
  }

  /// How many more pieces than words there will be after each level, so that no level has to wait for that.
  std::vector<Index> count_seams(Segments by_word) {
    if (by_word.items == by_word.count()) return {};
    const View<Index> seams = filled(device_, std::numeric_limits<Index>::digits, 0);
    device_.launch(by_word.count(), [=] BRITTON_HD(Index w) {
      for (Index level = 1, left = (by_word.size(w) - 1) / 2; left > 0; left /= 2)
        fetch_add(seams[level++], left);
    });
    return device_.download(seams);
  }

  std::vector<Word> download_words(View<Span> results, Circuit& circuit) {
    collect(results);
    const Snapshot copy = snapshot(results);
    ArrayReader reader(copy.circuit, circuit);
    std::vector<Word> reduced;
    for (const Span span : copy.words) reduced.push_back(reader.word(copy, span));
    return reduced;
  }

  /// Whether the leaves have shrunk to a sixteenth, without an overflow and without long elements.
  bool are_easy(const Pieces& pieces, std::size_t letters) {
    std::uint64_t left = 0;
    for (const Leaf& leaf : device_.download(pieces.leaves)) {
      if (leaf.runs > 8 * std::uint64_t{leaf.bricks} + ShortProduct::most_runs) return false;
      left += leaf.bricks + leaf.runs;
    }
    return pieces.splits == 0 && left <= letters / 16;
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

  /// A copy that may be changed.
  View<char> upload_text(const RawLines& raw) {
    const View<char> text = device_.make<char>(raw.text.size());
    // A small text is probably the last.
    constexpr Index worth_pinning = 1 << 16;
    if (raw.home != nullptr && raw.home->pin().unlock == nullptr && text.size >= worth_pinning)
      raw.home->pin() = device_.pin(raw.home->data(), raw.home->capacity());
    raw.home != nullptr&& raw.home->pin().unlock != nullptr
        ? device_.write_pinned(text, raw.text.data())
        : device_.write(text, 0, raw.text.data(), text.size);
    return text;
  }

  /// `words` gets the spans of the products, which are appended to `bricks`.
  void merge_level(View<SpanPair> pairs, Index most_positions, Pool<Brick>& bricks, View<Span> words) {
    // The paper takes no logarithm in Lemma 60. One now and then keeps the work of its long sums linear.
    const MergeSchedule schedule =
        options_.schedule == Schedule::paper ? MergeSchedule{max_items, max_items, 8} : MergeSchedule{};
    const View<MergeState> states = find_ends(store_, pairs, most_positions, schedule, [&](Index long_sums) {
      if (options_.only_if_easy) throw Undecided("the numbers are long");
      ++counts_.bulk_rounds;
      counts_.long_sums += long_sums;
    });
    join_ends(store_, pairs, states, bricks, words);
    ++counts_.levels;
  }

  /// One level: within each word, pieces 2i and 2i + 1 become piece i, of `count` in all.
  Pieces merge_neighbours(Pieces pieces, Index count) {
    const Segments before = pieces.by_word;
    const Segments after{
        offsets(device_, before.count(), [=] BRITTON_HD(Index w) { return (before.size(w) + 1) / 2; }),
        count};
    const View<Span> spans = device_.make<Span>(count);
    const Scratch scratch(device_, "level");
    const Ragged owned = with_owners(device_, after);
    const View<SpanPair> pairs = tabulate<SpanPair>(device_, count, [=] BRITTON_HD(Index i) {
      const Index left = before.starts[owned.owner[i]] + 2 * owned.position(i);
      return SpanPair{pieces.spans[left],
                      left + 1 < before.starts[owned.owner[i] + 1] ? pieces.spans[left + 1] : Span{}};
    });
    // Every piece is copied, so the two arrays of bricks can take turns.
    merge_level(pairs, store_.bricks.size() / 2, store_.spare_bricks, spans);
    store_.bricks.swap(store_.spare_bricks);
    store_.spare_bricks.clear();
    counts_.merges += pieces.spans.size - count;
    return {after, spans};
  }

  /// Room for all words of the plan, with the leaves in place and the others empty.
  View<Span> upload_leaves(const Plan& plan, Circuit& source) {
    const View<Span> words = device_.make<Span>(plan.last_uses.size());
    const Scratch scratch(device_, "leaves");
    std::vector<Int> numbers;
    std::vector<Generator> symbols;
    for (const Syllable& leaf : plan.leaves) {
      numbers.push_back(leaf.exponent);
      symbols.push_back(leaf.symbol.generator());
    }
    const View<Value> exponents = upload(store_.circuit, source, numbers);
    const View<Generator> generators = device_.upload(symbols);
    const View<Span> elements = store_powers(store_, exponents.size, [=] BRITTON_HD(Index i) {
      return Run{generators[i] == gen_t ? exponents[i] : Value{},
                 generators[i] == gen_a ? exponents[i] : Value{}};
    });
    store_.bricks.extend(2 * std::size_t{elements.size});
    const View<Brick> bricks = store_.bricks.view();
    device_.launch(words.size, [=] BRITTON_HD(Index i) {
      words[i] = {};
      if (i >= elements.size) return;
      const bool is_b = generators[i] == gen_b;
      bricks[2 * i] = is_b ? Brick{} : Brick::stored(elements[i]);
      bricks[2 * i + 1] = Brick{}.with_beta(exponents[i].sign());
      words[i] = {2 * i, is_b ? Index{2} : Index{1}};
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
    store_.circuit.edges_of_teams = 0;
    kept_ = store_.runs.size();
    for (Index level = 0, first = 0; level < plan.level_ends.size(); first = plan.level_ends[level++]) {
      workspace.budget.read_clock();
      const Scratch scratch(device_, "level");
      const Index count = plan.level_ends[level] - first;
      const View<SpanPair> pairs = device_.make<SpanPair>(count);
      // A word of a program can be a factor of many merges, so only the device knows their positions.
      const Index positions = lay_out(device_, count, [=] BRITTON_HD(Index m) {
                                pairs[m] = {words[merges[first + m].left], words[merges[first + m].right]};
                                return count_positions(pairs[m]);
                              }).items;
      const View<Span> merged{words.data + leaves + first, count};
      merge_level(pairs, positions, store_.bricks, merged);
      counts_.merges += count;
      if (has_much_garbage(greater(store_.runs.size(), store_.bricks.size()))) {
        device_.launch(words.size,
                       [=] BRITTON_HD(Index w) { words[w].size = last_uses[w] > level ? words[w].size : 0; });
        collect(words);
        workspace.budget.require(&Limits::reduced_length, kept_ - lesser(kept_, 2 * leaves));
      }
      // Edges are not collected; those that the input's own size explains are not counted. A team stores
      // every partial sum of what is one sum in bulk, so its edges count for less.
      const std::uint64_t explained =
          given_edges + std::uint64_t{64} * leaves + store_.circuit.edges_of_teams / 32 * 31;
      workspace.budget.require(&Limits::circuit,
                               greater<std::uint64_t>(store_.circuit.edges.size(), explained) - explained);
      observe(merged);
    }
    const View<Index> results = device_.upload(plan.results);
    return tabulate<Span>(device_, results.size, [=] BRITTON_HD(Index i) { return words[results[i]]; });
  }

  /// Collecting only when the store has doubled keeps its cost within that of the levels.
  [[nodiscard]] bool has_much_garbage(Index size) const {
    return size > 2 * std::uint64_t{kept_} + options_.garbage_slack;
  }

  void collect(View<Span> words) {
    collect_garbage(store_, words);
    kept_ = greater(store_.runs.size(), store_.bricks.size());
  }

  std::vector<Triviality> verdicts(View<Span> words) {
    const StoreView view = store_.view();
    return device_.download(tabulate<Triviality>(device_, words.size, [=] BRITTON_HD(Index w) {
      const Brick first = view.bricks[words[w].begin];
      return static_cast<Triviality>(words[w].size == 1 && first.size() == 1 &&
                                     view.run(first, 0).k.bits == 0);
    }));
  }

  static std::vector<bool> as_flags(const std::vector<Triviality>& verdicts) {
    std::vector<bool> flags(verdicts.size());
    for (std::size_t i = 0; i < flags.size(); ++i) flags[i] = verdicts[i] == Triviality::trivial;
    return flags;
  }

  Snapshot snapshot(View<Span> words) {
    return {download(store_.circuit), device_.download(store_.runs.view()),
            device_.download(store_.bricks.view()), device_.download(words)};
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
  TreeCounts counts_;
  Index kept_ = 0;  ///< Runs or bricks, whichever were more, after the last collection.
};

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
