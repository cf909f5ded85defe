// Gives every kernel what it needs to run: a launcher, memory and counters. A launcher is what runs a
// function for all indices of a range, on a GPU or on the CPU.
//
// Each header that includes this one is compiled once for each launcher, into that launcher's namespace.
// Under nvcc it is the CUDA launcher, with BRITTON_STRICT the strict launcher, and otherwise TBB.
#pragma once

#if defined(__CUDACC__)
#include "kernels/launch/cuda.hpp"
#define BRITTON_LAUNCHER on_cuda
#elif defined(BRITTON_STRICT)
#include "kernels/launch/strict.hpp"
#define BRITTON_LAUNCHER on_strict
#else
#include "kernels/launch/tbb.hpp"
#define BRITTON_LAUNCHER on_tbb
#endif

#include <bit>
#include <cstddef>
#include <new>
#include <utility>
#include <vector>

#include "kernels/launch/huge_pages.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// Sizes past this are std::bad_alloc, so that no sum of two indices wraps.
constexpr Index max_items = (Index{1} << 31) - 1;

class Device {
 public:
  Device() = default;
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device() { release_scratch(); }

  Counters counters;

  /// Only while there is no Scratch.
  void release_scratch() {
    for (; !slabs_.empty(); slabs_.pop_back()) launcher_.release(slabs_.back().memory);
    launcher_.release_temporary();
  }

  /// Calls body(i) for all i < count, in any order. `cost` is a guess at the steps of one call.
  template <class Body>
  void launch(Index count, const Body& body, Index cost = 1) {
    if (count == 0) return;
    count_layer(1);
    launcher_.for_each(count, cost, counters, body);
  }

  /// The same with body(team, i); see teams.hpp. On a device, `in_warps` gives each index a whole warp.
  template <class Body>
  void launch_teams(Index count, bool in_warps, const Body& body, Index cost = 1) {
    if (count == 0) return;
    count_layer(1);
    launcher_.for_each_team(count, in_warps, cost, counters, body);
  }

  /// Calls body(i, text, table) for each of the parts, which lie in order in `text`. The body may read its
  /// part, the eight bytes before it, and the table, which has one item or none. On a device those are copies
  /// in shared memory.
  template <class Table, class Body>
  void launch_on_text(View<char> text, View<Span> parts, View<Table> table, const Body& body) {
    if (parts.size == 0) return;
    count_layer(1);
    launcher_.for_each_part(text, parts, table, text.size / parts.size + 1, counters, body);
  }

  /// Inclusive, in place.
  template <class T, class Operation>
  void scan(View<T> items, const Operation& operation) {
    if (items.size <= 1) return;
    count_layer(2);  // CUB first clears the states of its tiles.
    launcher_.scan(items, counters, operation);
  }

  template <class T, class Less>
  void sort(View<T> items, const Less& less) {
    if (items.size <= 1) return;
    // CUB sorts tiles, and each round of merges takes two kernels.
    constexpr Index tile = 256 * (68 / sizeof(T));
    count_layer(1 + 2 * static_cast<Index>(std::bit_width((items.size - 1) / tile)));
    launcher_.sort(items, counters, less);
  }

  /// An uninitialised array, which lives as long as the innermost Scratch.
  template <class T>
  View<T> make(std::size_t count) {
    if (count > max_items) throw std::bad_alloc();
    return {static_cast<T*>(allocate(count * sizeof(T))), static_cast<Index>(count)};
  }

  template <class T>
  void write(View<T> to, Index at, const T* items, std::size_t count) {
    if (count > 0) launcher_.copy_in(to.data + at, items, count * sizeof(T));
  }

  template <class T>
  View<T> upload(const std::vector<T>& items) {
    const View<T> copy = make<T>(items.size());
    write(copy, 0, items.data(), items.size());
    return copy;
  }

  /// For memory that is uploaded again and again.
  HostPin pin(void* memory, std::size_t bytes) { return launcher_.pin(memory, bytes); }

  /// These three wait for the device.
  void write_pinned(View<char> to, const char* bytes) {
    ++counters.round_trips;
    launcher_.copy_in_pinned(to.data, bytes, to.size);
  }

  template <class T>
  std::vector<T> download(View<T> items) {
    std::vector<T> copy(items.size);
    ++counters.round_trips;
    if (items.size > 0) launcher_.copy_out(copy.data(), items.data, items.size * sizeof(T));
    return copy;
  }

  template <class T>
  T read(View<T> items, Index i) {
    T item{};
    ++counters.round_trips;
    launcher_.copy_out(&item, items.data + i, sizeof(T));
    return item;
  }

 private:
  friend class Scratch;
  template <class T>
  friend class Pool;

  struct Top {
    std::size_t slab = 0;
    std::size_t offset = 0;
    std::size_t bytes = 0;
  };

  void count_layer(Index kernels) {
    ++counters.layers;
    counters.launches += kernels;
  }

  /// To `least` bytes, or `generous` if memory is pooled. Keeps the first `kept`.
  void grow(Slab& slab, std::size_t kept, std::size_t least, std::size_t generous) {
    const std::size_t bytes = Launcher::pools_memory ? in_huge_pages(greater(least, generous)) : least;
    slab.memory = static_cast<char*>(launcher_.reallocate(slab.memory, kept, bytes));
    slab.bytes = bytes;
  }

  /// Scratch memory is a stack on a few slabs, which are kept from batch to batch.
  void* allocate(std::size_t bytes) {
    constexpr std::size_t alignment = 256;
    constexpr std::size_t first_slab = 3 * huge_page / 2;
    bytes = Launcher::pools_memory ? (bytes / alignment + 1) * alignment : greater<std::size_t>(bytes, 1);
    while (top_.slab < slabs_.size() && top_.offset + bytes > slabs_[top_.slab].bytes)
      top_ = {top_.slab + 1, 0, top_.bytes};
    if (top_.slab == slabs_.size()) {
      slabs_.reserve(slabs_.size() + 1);
      Slab fresh;
      grow(fresh, 0, bytes, greater(first_slab, top_.bytes / 2));
      slabs_.push_back(fresh);
    }
    launcher_.prepare(slabs_[top_.slab], top_.offset, top_.offset + bytes, Fill::dense);
    void* memory = slabs_[top_.slab].memory + top_.offset;
    top_.offset += bytes;
    top_.bytes += bytes;
    note_peak();
    return memory;
  }

  void rewind(Top top) {
    top_ = top;
    const std::size_t in_use = top.slab + (top.offset > 0 ? 1 : 0);
    for (; !Launcher::pools_memory && slabs_.size() > in_use; slabs_.pop_back())
      launcher_.release(slabs_.back().memory);
  }

  void note_peak() {
    counters.peak_bytes = greater<std::uint64_t>(counters.peak_bytes, top_.bytes + pooled_bytes_);
  }

  Launcher launcher_;
  std::vector<Slab> slabs_;
  Top top_;
  std::size_t pooled_bytes_ = 0;
};

/// A phase: frees the arrays that were made during its life, and names that time for a profiler.
class Scratch {
 public:
  Scratch(Device& device, const char* phase) : device_(&device), top_(device.top_) {
    Launcher::enter_range(phase);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    device_->rewind(top_);
    Launcher::leave_range();
  }

 private:
  Device* device_;
  Device::Top top_;
};

/// An array that outlives phases and grows at its end. Growing invalidates its views.
template <class T>
class Pool {
 public:
  explicit Pool(Device& device) : device_(&device) {}
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() { release(); }

  [[nodiscard]] View<T> view() const { return items_; }
  [[nodiscard]] Index size() const { return items_.size; }

  /// Adds uninitialised items, and returns the index of the first.
  Index extend(std::size_t count, Fill fill = Fill::dense) {
    const Index first = items_.size;
    if (first + count > max_items) throw std::bad_alloc();
    const std::size_t end = (first + count) * sizeof(T);
    if (end > slab_.bytes) {
      device_->grow(slab_, first * sizeof(T), end, slab_.bytes + slab_.bytes / 2);
      items_.data = reinterpret_cast<T*>(slab_.memory);
    }
    if (count > 0) device_->launcher_.prepare(slab_, first * sizeof(T), end, fill);
    items_.size += static_cast<Index>(count);
    device_->pooled_bytes_ += count * sizeof(T);
    device_->note_peak();
    return first;
  }

  void assign(const std::vector<T>& items) {
    clear();
    extend(items.size());
    device_->write(items_, 0, items.data(), items.size());
  }

  void truncate(std::size_t size) {
    device_->pooled_bytes_ -= (std::exchange(items_.size, static_cast<Index>(size)) - size) * sizeof(T);
  }
  void clear() { truncate(0); }

  void release() {
    clear();
    items_ = {};
    device_->launcher_.release(std::exchange(slab_, {}).memory);
  }

  void swap(Pool& other) {
    std::swap(items_, other.items_);
    std::swap(slab_, other.slab_);
  }

 private:
  Device* device_;
  View<T> items_;
  Slab slab_;
};

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
