// Runs kernels on a CUDA device, each engine on a stream of its own, so that copies overlap other engines'
// work.
#pragma once

#include <cuda_runtime.h>
#include <nvtx3/nvToolsExt.h>
#include <thrust/scan.h>
#include <thrust/sort.h>
#include <thrust/system/cuda/execution_policy.h>

#include <cuda/atomic>
#include <new>
#include <stdexcept>
#include <string>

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

/// Running out of memory is std::bad_alloc, on which the caller cuts its batch.
inline void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Resets an error that is not sticky.
  if (status == cudaErrorMemoryAllocation) throw std::bad_alloc();
  throw std::runtime_error(std::string("CUDA: ") + cudaGetErrorString(status));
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

  Launcher() { check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking)); }
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher() {
    release(temporary_.memory);
    defer(cudaStreamDestroy(stream_));
  }

  template <class Body>
  void for_each(Index count, Index /*cost*/, Counters& /*counters*/, const Body& body) {
    for_each_index<<<whole_parts(count, block_threads), block_threads, 0, stream_>>>(count, body);
    check(cudaGetLastError());
  }

  template <class T, class Operation>
  void scan(View<T> items, Counters& /*counters*/, const Operation& operation) {
    thrust::inclusive_scan(thrust::cuda::par_nosync(temporary_).on(stream_), items.data,
                           items.data + items.size, items.data, operation);
  }

  template <class T, class Less>
  void sort(View<T> items, Counters& /*counters*/, const Less& less) {
    thrust::sort(thrust::cuda::par_nosync(temporary_).on(stream_), items.data, items.data + items.size, less);
  }

  void* reallocate(void* memory, std::size_t kept, std::size_t bytes) {
    void* moved = nullptr;
    check(cudaMalloc(&moved, bytes));
    if (kept > 0) check(cudaMemcpyAsync(moved, memory, kept, cudaMemcpyDeviceToDevice, stream_));
    release(memory);
    return moved;
  }

  void release(void* memory) {
    if (memory == nullptr) return;
    defer(cudaStreamSynchronize(stream_));
    defer(cudaFree(memory));
  }

  /// Waits, as the host's memory may be gone after the call.
  void copy_in(void* device, const void* host, std::size_t bytes) {
    copy(device, host, bytes, cudaMemcpyHostToDevice);
  }
  void copy_out(void* host, const void* device, std::size_t bytes) {
    copy(host, device, bytes, cudaMemcpyDeviceToHost);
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

  /// Destructors cannot throw, so their errors are raised by the next copy, before any result is believed.
  void defer(cudaError_t status) {
    if (deferred_ == cudaSuccess) deferred_ = status;
  }

  void copy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
    check(deferred_);
    check(cudaMemcpyAsync(to, from, bytes, kind, stream_));
    check(cudaStreamSynchronize(stream_));
  }

  cudaStream_t stream_ = nullptr;
  cudaError_t deferred_ = cudaSuccess;
  Temporary temporary_{this};
};

}  // namespace britton::detail::flat::on_cuda
