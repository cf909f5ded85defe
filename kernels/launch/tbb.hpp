// The launcher that runs kernels on the cores of the CPU. It uses TBB's loop, scan and sort.
#pragma once

#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_scan.h>
#include <tbb/parallel_sort.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <chrono>
#include <numeric>
#include <optional>
#include <thread>

#include "kernels/launch/host_memory.hpp"
#include "kernels/launch/huge_pages.hpp"
#include "kernels/launch/lone_thread.hpp"
#include "kernels/launch/pointer_view.hpp"
#include "kernels/launch/slab.hpp"

namespace britton::detail::bulk::on_tbb {

using host_atomics::fetch_add;
using host_atomics::load_acquire;
using host_atomics::lower_to;
using host_atomics::publish;

template <class T>
using View = PointerView<T>;

using Text = View<char>;
using Team = LoneThread;

class Launcher : public HostMemory {
 public:
  static constexpr bool pools_memory = true;
  /// Kernels may read the host's own memory, and a thread may take many indices at little cost.
  static constexpr bool is_host = true;
  /// A letter costs far less in a leaf than in the tree (bench: leaf_size), so there are just enough leaves
  /// to keep all threads busy.
  static Index default_leaf_size(Index letters) {
    const auto threads = static_cast<Index>(tbb::this_task_arena::max_concurrency());
    return std::clamp<Index>(whole_parts(letters, 8 * threads), 1 << 16, 1 << 18);
  }

  /// `cost` is the work for one index, in units of a short kernel body.
  template <class Body>
  void for_each(Index count, Index cost, Counters& /*counters*/, const Body& body) const {
    share(count, cost, body);
  }

  template <class Body>
  void for_each_team(Index count, bool /*in_warps*/, Index cost, Counters& counters, const Body& body) {
    for_each(count, cost, counters, [=](Index i) { body(Team{}, i); });
  }

  template <class Table, class Body>
  void for_each_part(View<char> text, View<Span> parts, View<Table> table, Index cost, Counters& counters,
                     const Body& body) {
    for_each(parts.size, cost, counters, [=](Index i) { body(i, text, table); });
  }

  template <class T, class Operation>
  void scan(View<T> items, Counters& /*counters*/, const Operation& operation) {
    // A parallel scan reads everything twice, so it pays only from three threads on.
    if (threads_ <= 2 || !is_parallel(items.size / 8)) {
      std::inclusive_scan(items.data, items.data + items.size, items.data, operation);
      return;
    }
    // The operation need have no identity, so the empty sum is no value.
    using Sum = std::optional<T>;
    const auto scan_range = [&](const tbb::blocked_range<Index>& range, const Sum& before, bool is_final) {
      T sum = before ? operation(*before, items[range.begin()]) : items[range.begin()];
      for (Index i = range.begin();; sum = operation(sum, items[i])) {
        if (is_final) items[i] = sum;
        if (++i == range.end()) return Sum(sum);
      }
    };
    const auto join = [&](const Sum& x, const Sum& y) { return x && y ? Sum(operation(*x, *y)) : x ? x : y; };
    tbb::parallel_scan(tbb::blocked_range<Index>(0, items.size, grain), Sum(), scan_range, join);
  }

  template <class T, class Less>
  void sort(View<T> items, Counters& /*counters*/, const Less& less) {
    threads_ > 1 ? tbb::parallel_sort(items.data, items.data + items.size, less)
                 : std::sort(items.data, items.data + items.size, less);
  }

  /// The launch that first touches a huge page is often too short to share, and one thread would clear the
  /// page while the others wait. So they clear equally many beforehand, by a write that changes no item.
  void prepare(Slab& slab, std::size_t /*begin*/, std::size_t end, Fill fill) const {
    if (end <= huge_page || (fill == Fill::dense && end <= slab.prepared)) return;
    prefer_huge_pages(slab.memory, slab.bytes, fill == Fill::dense);
    const std::size_t first = whole_parts(slab.prepared, huge_page);
    slab.prepared = greater(slab.prepared, end);
    if (fill == Fill::sparse) return;
    const std::size_t pages = whole_parts(whole_parts(end, huge_page) - first, threads_) * threads_;
    slab.prepared = lesser(slab.bytes, (first + pages) * huge_page);
    share(static_cast<Index>(whole_parts(slab.prepared, huge_page) - first), grain,
          [=](Index page) { std::atomic_ref(slab.memory[(first + page) * huge_page]).fetch_or(0); });
  }

  static void enter_range(const char* /*name*/) {}
  static void leave_range() {}

 private:
  /// Waking a thread takes about as long as this many short bodies (bench: launch).
  static constexpr Index grain = 2048;

  [[nodiscard]] bool is_parallel(std::uint64_t work) const {
    return threads_ > 1 && work >= 2 * std::uint64_t{grain};
  }

  template <class Body>
  void share(Index count, Index cost, const Body& body) const {
    for_ranges(count, cost, &body, [](const void* erased, Index begin, Index end) {
      const Body local = *static_cast<const Body*>(erased);  // So that the views stay in registers.
      for (Index i = begin; i != end; ++i) local(i);
    });
  }

  /// One instance of TBB's templates serves all kernels, which halves the time to compile them.
  [[gnu::noinline]] void for_ranges(Index count, Index cost, const void* body,
                                    void (*run)(const void*, Index, Index)) const {
#ifdef __SANITIZE_THREAD__
    // The sanitizer cannot see TBB's joins. Plain threads take turns at the indices, so all neighbours race.
    // A thread for every short launch would take minutes.
    const auto half = [=](Index first) {
      for (Index i = first; i < count; i += 2) run(body, i, i + 1);
    };
    if (count >= 32) {
      const std::jthread other(half, 1);
      return half(0);
    }
#endif
    constexpr Index sample_ratio = 16;
    Index done = 0;
    if (!is_parallel(std::uint64_t{count} * cost)) {
      if (threads_ == 1 || count < sample_ratio) return run(body, 0, count);
      // No guess knows how long the markings are, so time a sample.
      constexpr std::chrono::microseconds worth_sharing{10};
      const auto start = std::chrono::steady_clock::now();
      run(body, 0, done = count / sample_ratio);
      if ((std::chrono::steady_clock::now() - start) * sample_ratio < worth_sharing)
        return run(body, done, count);
    }
    // A thread that finishes early must find some chunks left.
    const Index chunk = std::clamp<Index>(count / (16 * threads_), 1, greater<Index>(1, grain / cost));
    tbb::parallel_for(tbb::blocked_range<Index>(done, count, chunk),
                      [=](const tbb::blocked_range<Index>& range) { run(body, range.begin(), range.end()); });
  }

#ifdef __SANITIZE_THREAD__
  Index threads_ = 1;
#else
  Index threads_ = static_cast<Index>(tbb::this_task_arena::max_concurrency());
#endif
};

}  // namespace britton::detail::bulk::on_tbb
