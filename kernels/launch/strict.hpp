// The strict launcher runs on the CPU, but is as unforgiving as a device. It also counts depth and work.
//
// It runs indices in shuffled order, fills fresh memory with garbage, checks the bounds of every view, and
// fails if host code touches a view outside a launch.
//
// One step is one access to memory. A launch adds the steps of its slowest index to the depth. A scan of n
// items counts as 2n work and 2 log n depth. A sort counts as n log n work besides that of its comparisons,
// and as a depth of log^2 n times its longest comparison.
#pragma once

#include <algorithm>
#include <bit>
#include <numeric>
#include <random>
#include <stdexcept>

#include "kernels/launch/host_memory.hpp"
#include "kernels/launch/lone_thread.hpp"
#include "kernels/launch/slab.hpp"

namespace britton::detail::bulk::on_strict {

using host_atomics::fetch_add;
using host_atomics::load_acquire;
using host_atomics::lower_to;
using host_atomics::publish;

/// Counts the steps of the running kernel; null between launches.
inline thread_local std::uint64_t* running_steps = nullptr;

template <class T>
struct View {
  T* data = nullptr;
  Index size = 0;

  T& operator[](std::size_t i) const {
    if (running_steps == nullptr) throw std::logic_error("host code touched device memory");
    if (i >= size) throw std::logic_error("a kernel left the bounds of a view");
    ++*running_steps;
    return data[i];
  }
};

using Text = View<char>;
using Team = LoneThread;

class Launcher : public HostMemory {
 public:
  /// Every buffer is an allocation of its own, so that a sanitizer sees a view that outlives it.
  static constexpr bool pools_memory = false;
  static constexpr bool is_host = false;
  static Index default_leaf_size(Index /*letters*/) { return 1; }

  template <class Body>
  void for_each(Index count, Index /*cost*/, Counters& counters, const Body& body) {
    std::uint64_t stride = random_() % count;
    while (std::gcd(stride, count) != 1) ++stride;
    std::uint64_t longest = 0;
    for (std::uint64_t i = random_() % count, done = 0; done < count; ++done, i = (i + stride) % count) {
      const Running running;
      body(static_cast<Index>(i));
      counters.work += running.steps;
      longest = greater(longest, running.steps);
    }
    counters.depth += longest;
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
  void scan(View<T> items, Counters& counters, const Operation& operation) {
    const Running running;
    // Halves first, as a parallel scan would, so that an operation that is not associative shows.
    T* const middle = items.data + random_() % items.size;
    T* const end = items.data + items.size;
    std::partial_sum(items.data, middle, items.data, operation);
    std::partial_sum(middle, end, middle, operation);
    for (T* item = middle; middle != items.data && item != end; ++item) *item = operation(middle[-1], *item);
    counters.work += 2 * std::uint64_t{items.size};
    counters.depth += 2 * log(items.size);
  }

  template <class T, class Less>
  void sort(View<T> items, Counters& counters, const Less& less) {
    const Running running;
    std::shuffle(items.data, items.data + items.size, random_);
    std::uint64_t longest = 0;
    std::sort(items.data, items.data + items.size, [&](const T& x, const T& y) {
      const std::uint64_t before = running.steps;
      const bool is_less = less(x, y);
      longest = greater(longest, running.steps - before);
      return is_less;
    });
    counters.work += items.size * log(items.size) + running.steps;
    counters.depth += log(items.size) * log(items.size) * (1 + longest);
  }

  void prepare(Slab& slab, std::size_t begin, std::size_t end, Fill /*fill*/) {
    std::memset(slab.memory + begin, static_cast<int>(0x81 + random_() % 0x7e), end - begin);
  }
  static void enter_range(const char* /*name*/) {}
  static void leave_range() {}

 private:
  struct Running {
    Running() { running_steps = &steps; }
    Running(const Running&) = delete;
    Running& operator=(const Running&) = delete;
    ~Running() { running_steps = nullptr; }

    mutable std::uint64_t steps = 1;
  };

  static std::uint64_t log(Index n) { return static_cast<std::uint64_t>(std::bit_width(n)); }

  std::minstd_rand random_;
};

}  // namespace britton::detail::bulk::on_strict
