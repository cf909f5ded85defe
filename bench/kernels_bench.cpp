// kernel/name/items: each kernel alone, under the TBB launcher on all threads.
#include "bench/batch.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/tree/driver.hpp"

namespace britton::detail::bulk::on_tbb {
namespace {

/// Distinct numbers of four digits, two of them on stored nodes.
struct Operands {
  explicit Operands(Index count) {
    Random random(1);
    const Int high = tower(host, Int{5});
    std::vector<Int> numbers;
    for (Index i = 0; i < count; ++i) {
      const auto small = [&] { return Int{static_cast<std::int64_t>(random.below(1000))}; };
      Terms terms{{small(), 1}, {small(), -1}, {host.add(high, small()), 1}, {host.add(high, small()), 1}};
      numbers.push_back(host.sum(terms));
    }
    values = upload(circuit, host, numbers);
    const View<Value> all = values;
    summands = tabulate<Summand>(device, count, [=](Index i) { return Summand{all[i], {i % 7}}; });
    pairs = lay_out(device, count / 2, [](Index) { return Index{2}; });
  }

  Budget budget;
  Circuit host{2, budget};
  Device device;
  BulkCircuit circuit{device, 2, 6, 0};  ///< All its arithmetic is in bulk.
  View<Value> values;
  View<Summand> summands;
  Segments pairs;
};

template <class Kernel>
void add_kernel(const std::string& name, Kernel kernel) {
  for (const Index count : {1U << 10, 1U << 13, 1U << 17}) {
    bench::add("kernel/" + name + "/" + std::to_string(count), [=](benchmark::State& state) {
      for ([[maybe_unused]] const auto iteration : state) {
        state.PauseTiming();
        Operands operands(count);
        state.ResumeTiming();
        kernel(operands);
      }
      bench::report_per(state, "per_item", count);
    });
  }
}

/// The leaves of the tree, or its first level, on random words of 16 letters.
void add_word_kernels(const std::string& spelling) {
  constexpr Index count = 1 << 16;
  for (const std::string_view kernel : {"leaves", "Lemma60/threads", "Lemma60/bulk"}) {
    bench::add("kernel/" + std::string(kernel) + "/" + spelling, [=](benchmark::State& state) {
      const auto group = make_group(spelling);
      Random random(1);
      const std::string letters = group->workloads[0].make(random, 16 * std::size_t{count}, false).text;
      Device device;
      Store store(device, Relation(group->shape->p, group->shape->q),
                  kernel == "Lemma60/bulk" ? 0 : most_short_digits);
      const View<char> text = device.upload(std::vector(letters.begin(), letters.end()));
      store.window.assign(std::vector(group->shape->p == 1 ? 1 : 0, Window(group->shape->q)));
      for ([[maybe_unused]] const auto iteration : state) {
        const Scratch scratch(device, "iteration");
        store.clear();
        if (kernel != "leaves") state.PauseTiming();
        const View<Span> words =
            reduce_leaves(store, text, store.device.upload(std::vector<Span>{{0, text.size}}), 16).spans;
        if (kernel == "leaves") continue;
        const View<SpanPair> pairs = tabulate<SpanPair>(device, words.size / 2, [=](Index i) {
          return SpanPair{words[2 * i], words[2 * i + 1]};
        });
        state.ResumeTiming();
        find_ends(store, pairs, text.size, {}, [](Index) {});
      }
      bench::report_per(state, "per_item", kernel == "leaves" ? count : count / 2);
    });
  }
}

[[maybe_unused]] const bool registered = [] {
  add_kernel("launch", [](Operands& x) { filled(x.device, x.values.size, 0); });
  add_kernel("Compaction", [](Operands& x) {
    compact_digits(
        x.device,
        tabulate<std::int64_t>(x.device, x.values.size,
                               [n = x.values.size](Index i) { return i + tile < n ? i * i % 7 : 0; }),
        2);
  });
  add_kernel("Addition", [](Operands& x) {
    add(x.circuit, x.values.size / 2, [all = x.values](Index i) {
      return ValuePair{all[2 * i], all[2 * i + 1]};
    });
  });
  add_kernel("MultByPower", [](Operands& x) { scaled(x.circuit, x.summands); });
  add_kernel("MaxQPower", [](Operands& x) { max_q_power(x.circuit, x.pairs, x.summands); });
  add_kernel("residues", [](Operands& x) {
    tabulate<std::int64_t>(x.device, x.values.size, [view = x.circuit.view(), all = x.values](Index i) {
      return view.residue(all[i]);
    });
  });
  add_kernel("comparison", [](Operands& x) {
    tabulate<int>(x.device, x.values.size, [view = x.circuit.view(), all = x.values](Index i) {
      return view.compare(all[i], all[i ^ 1]);
    });
  });
  add_word_kernels("G(1,2)");
  add_word_kernels("G(2,6)");
  return true;
}();

}  // namespace
}  // namespace britton::detail::bulk::on_tbb
