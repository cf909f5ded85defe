// Provides memory and atomic operations for the two launchers that run on the CPU: TBB, and the strict one.
#pragma once

#include <atomic>
#include <cstdlib>
#include <cstring>
#include <new>
#include <type_traits>

#include "kernels/launch/host_pin.hpp"
#include "kernels/launch/index.hpp"

namespace britton::detail::bulk {

struct HostMemory {
  /// Keeps the first `kept` bytes, and on failure all of them.
  static void* reallocate(void* memory, std::size_t /*kept*/, std::size_t bytes) {
    void* moved = std::realloc(memory, bytes);
    if (moved == nullptr) throw std::bad_alloc();
    return moved;
  }
  static void release(void* memory) { std::free(memory); }
  static void release_temporary() {}
  static void copy_in(void* device, const void* host, std::size_t bytes) { std::memcpy(device, host, bytes); }
  static HostPin pin(void* /*memory*/, std::size_t /*bytes*/) { return {}; }
  static constexpr auto copy_in_pinned = copy_in;
  static void copy_out(void* host, const void* device, std::size_t bytes) {
    std::memcpy(host, device, bytes);
  }
};

namespace host_atomics {

template <class T>
T fetch_add(T& cell, std::type_identity_t<T> x) {
  return std::atomic_ref(cell).fetch_add(x, std::memory_order_relaxed);
}

inline Index load_acquire(Index& cell) { return std::atomic_ref(cell).load(std::memory_order_acquire); }

/// Puts x into a cell that holds no_index, and returns what the cell held. A thread that gets x from the
/// cell, here or by load_acquire, sees all that was written before.
inline Index publish(Index& cell, Index x) {
  Index seen = no_index;
  std::atomic_ref(cell).compare_exchange_strong(seen, x, std::memory_order_acq_rel);
  return seen;
}

template <class T>
void lower_to(T& cell, std::type_identity_t<T> x) {
  const std::atomic_ref shared(cell);
  T seen = shared.load(std::memory_order_relaxed);
  while (x < seen && !shared.compare_exchange_weak(seen, x, std::memory_order_relaxed)) {
  }
}

}  // namespace host_atomics
}  // namespace britton::detail::bulk
