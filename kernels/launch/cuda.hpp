// Runs kernels on a CUDA device, each engine on a stream of its own, so that copies overlap other engines'
// work.
#pragma once

// No array has more items than max_items, so Thrust's kernels for longer ones need not be compiled.
#define THRUST_FORCE_32_BIT_OFFSET_TYPE

#include <nvtx3/nvToolsExt.h>
#include <thrust/scan.h>
#include <thrust/sort.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <cuda/atomic>

#include "kernels/launch/cuda_stream.hpp"
#include "kernels/launch/pointer_view.hpp"
#include "kernels/launch/slab.hpp"

namespace britton::detail::flat::on_cuda {

template <class T>
using View = PointerView<T>;

BRITTON_HD inline Index fetch_add(Index& cell, Index x) {
  return cuda::atomic_ref<Index, cuda::thread_scope_device>(cell).fetch_add(x, cuda::memory_order_relaxed);
}

BRITTON_HD inline void lower_to(Index& cell, Index x) {
  cuda::atomic_ref<Index, cuda::thread_scope_device>(cell).fetch_min(x, cuda::memory_order_relaxed);
}

constexpr unsigned block_threads = 128;

template <class Body>
__global__ void __launch_bounds__(block_threads, 1) for_each_index(Index count, Body body) {
  const std::uint64_t i = std::uint64_t{blockIdx.x} * block_threads + threadIdx.x;
  if (i < count) body(static_cast<Index>(i));
}

class Launcher {
 public:
  static constexpr bool pools_memory = true;
  static constexpr bool is_host = false;

  Launcher() = default;
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher() { release_temporary(); }

  template <class Body>
  void for_each(Index count, Index /*cost*/, Counters& /*counters*/, const Body& body) {
    for_each_index<<<whole_parts(count, block_threads), block_threads, 0, stream_.next()>>>(count, body);
    check(cudaGetLastError());
  }

  template <class T, class Operation>
  void scan(View<T> items, Counters& /*counters*/, const Operation& operation) {
    with_thrust([&](auto policy) {
      thrust::inclusive_scan(policy, items.data, items.data + items.size, items.data, operation);
    });
  }

  template <class T, class Less>
  void sort(View<T> items, Counters& /*counters*/, const Less& less) {
    with_thrust([&](auto policy) { thrust::sort(policy, items.data, items.data + items.size, less); });
  }

  void* reallocate(void* memory, std::size_t kept, std::size_t bytes) {
    const cudaStream_t stream = stream_.next();
    void* moved = nullptr;
    check(cudaMalloc(&moved, bytes));
    if (kept > 0) stream_.defer(cudaMemcpyAsync(moved, memory, kept, cudaMemcpyDeviceToDevice, stream));
    release(memory);
    return moved;
  }

  void release(void* memory) {
    if (memory == nullptr) return;
    stream_.wait_quietly();
    stream_.defer(cudaFree(memory));
  }

  void release_temporary() {
    release(std::exchange(temporary_.memory, nullptr));
    temporary_.capacity = 0;
  }

  void copy_in(void* device, const void* host, std::size_t bytes) {
    stream_.upload(static_cast<char*>(device), static_cast<const char*>(host), bytes);
  }
  void copy_out(void* host, const void* device, std::size_t bytes) {
    check(cudaMemcpyAsync(host, device, bytes, cudaMemcpyDeviceToHost, stream_.next()));
    stream_.wait();
  }

  static void prepare(Slab& /*slab*/, std::size_t /*begin*/, std::size_t /*end*/, Fill /*fill*/) {}
  static void enter_range(const char* name) { nvtxRangePushA(name); }
  static void leave_range() { nvtxRangePop(); }

 private:
  /// Thrust's scratch memory: one buffer that is kept, and more from CUDA if a call needs two at once.
  struct Temporary {
    using value_type = char;

    char* allocate(std::ptrdiff_t count) {
      const auto bytes = static_cast<std::size_t>(count);
      if (lent) return static_cast<char*>(launcher->reallocate(nullptr, 0, bytes));
      if (bytes > capacity) {
        memory = launcher->reallocate(memory, 0, 2 * bytes);
        capacity = 2 * bytes;
      }
      lent = true;
      return static_cast<char*>(memory);
    }
    void deallocate(char* returned, std::size_t /*bytes*/) {
      if (returned == memory) {
        lent = false;
      } else {
        launcher->release(returned);
      }
    }

    Launcher* launcher = nullptr;
    void* memory = nullptr;
    std::size_t capacity = 0;
    bool lent = false;
  };

  /// Thrust has an exception of its own for CUDA's errors, lack of memory among them.
  template <class Call>
  void with_thrust(const Call& call) {
    try {
      call(thrust::cuda::par_nosync(temporary_).on(stream_.next()));
    } catch (const thrust::system_error& error) {
      check(static_cast<cudaError_t>(error.code().value()));
      throw;
    }
  }

  Stream stream_;
  Temporary temporary_{this};
};

}  // namespace britton::detail::flat::on_cuda
