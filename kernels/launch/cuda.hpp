// The launcher that runs kernels on a CUDA device. Each engine has a stream of its own, so that its copies
// overlap with the work of other engines.
#pragma once

#include <nvtx3/nvToolsExt.h>

#include <cuda/atomic>

#include "kernels/launch/cuda_stream.hpp"
#include "kernels/launch/cuda_team.hpp"
#include "kernels/launch/cuda_thrust.hpp"
#include "kernels/launch/host_pin.hpp"
#include "kernels/launch/pointer_view.hpp"
#include "kernels/launch/slab.hpp"

namespace britton::detail::bulk::on_cuda {

template <class T>
using View = PointerView<T>;

template <class T>
BRITTON_HD T fetch_add(T& cell, std::type_identity_t<T> x) {
  return cuda::atomic_ref<T, cuda::thread_scope_device>(cell).fetch_add(x, cuda::memory_order_relaxed);
}

template <class T>
BRITTON_HD void lower_to(T& cell, std::type_identity_t<T> x) {
  cuda::atomic_ref<T, cuda::thread_scope_device>(cell).fetch_min(x, cuda::memory_order_relaxed);
}

BRITTON_HD inline Index load_acquire(Index& cell) {
  return cuda::atomic_ref<Index, cuda::thread_scope_device>(cell).load(cuda::memory_order_acquire);
}

BRITTON_HD inline Index publish(Index& cell, Index x) {
  Index seen = no_index;
  cuda::atomic_ref<Index, cuda::thread_scope_device>(cell).compare_exchange_strong(
      seen, x, cuda::memory_order_acq_rel);
  return seen;
}

constexpr unsigned block_threads = 128;

/// As a grid constant, the body need not be copied to local memory when it passes on a reference to its
/// views.
template <class Body>
__global__ void __launch_bounds__(block_threads, 1)
    for_each_index(Index count, const __grid_constant__ Body body) {
  const std::uint64_t i = std::uint64_t{blockIdx.x} * block_threads + threadIdx.x;
  if (i < count) body(static_cast<Index>(i));
}

/// One kernel serves both sizes of a team, since its body is long.
template <class Body>
__global__ void __launch_bounds__(block_threads, 1)
    for_each_team_of(Index count, bool in_warps, const __grid_constant__ Body body) {
  __shared__ Team::Room rooms[block_threads / warp_size];
  const std::uint64_t thread = std::uint64_t{blockIdx.x} * block_threads + threadIdx.x;
  const std::uint64_t i = in_warps ? thread / warp_size : thread;
  if (i < count)
    body(in_warps ? Team(&rooms[threadIdx.x / warp_size], threadIdx.x % warp_size) : Team(),
         static_cast<Index>(i));
}

/// Text in global memory, or a copy of some of it in shared memory. In the copy a word is left out after
/// every 256 bytes, or threads that are a leaf apart would all read from one bank.
struct Text {
  const char* data = nullptr;
  Index origin = 0;
  Index padding = 0;

  BRITTON_HD char operator[](std::size_t i) const {
    const Index place = static_cast<Index>(i) - origin;
    return data[place + place / 256 * padding];
  }
};

/// A thread that read its own part from global memory would use one byte of each sector of 32. So the block
/// copies all its parts together, in whole words, if they fit: 128 leaves of 256 letters do.
template <class Table, class Body>
__global__ void __launch_bounds__(block_threads, 1)
    for_each_part_of(View<char> text, View<Span> parts, View<Table> table, Body body) {
  constexpr Index capacity = block_threads * 65 + 4;
  __shared__ std::uint32_t words[capacity + capacity / 64];
  __shared__ std::uint64_t table_words[sizeof(Table) / 8];
  static_assert(sizeof(Table) % 8 == 0);
  const Index first = blockIdx.x * block_threads;
  const Span last = parts[lesser(first + block_threads, parts.size) - 1];
  const Index origin = (greater<Index>(parts[first].begin, 8) - 8) / 4;
  // Every array is aligned, and followed by some room.
  const Index count = whole_parts(last.begin + last.size, 4) - origin;
  for (Index w = threadIdx.x; count <= capacity && w < count; w += block_threads)
    words[w + w / 64] = reinterpret_cast<const std::uint32_t*>(text.data)[origin + w];
  for (Index w = threadIdx.x; w < table.size * sizeof(Table) / 8; w += block_threads)
    table_words[w] = reinterpret_cast<const std::uint64_t*>(table.data)[w];
  __syncthreads();
  if (first + threadIdx.x >= parts.size) return;
  body(first + threadIdx.x,
       count <= capacity ? Text{reinterpret_cast<const char*>(words), 4 * origin, 4} : Text{text.data},
       View<Table>{reinterpret_cast<Table*>(table_words), table.size});
}

class Launcher {
 public:
  static constexpr bool pools_memory = true;
  static constexpr bool is_host = false;
  /// A batch of some megabytes then gives every core of a large device a few leaves. Not measured on one.
  static Index default_leaf_size(Index /*letters*/) { return 256; }

  Launcher() = default;
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher() { release_temporary(); }

  template <class Body>
  void for_each(Index count, Index /*cost*/, Counters& /*counters*/, const Body& body) {
    for_each_index<<<whole_parts(count, block_threads), block_threads, 0, stream_.next()>>>(count, body);
    check(cudaGetLastError());
  }

  template <class Body>
  void for_each_team(Index count, bool in_warps, Index /*cost*/, Counters& /*counters*/, const Body& body) {
    const Index blocks = whole_parts(count, block_threads / (in_warps ? warp_size : 1));
    for_each_team_of<<<blocks, block_threads, 0, stream_.next()>>>(count, in_warps, body);
    check(cudaGetLastError());
  }

  template <class Table, class Body>
  void for_each_part(View<char> text, View<Span> parts, View<Table> table, Index /*cost*/,
                     Counters& /*counters*/, const Body& body) {
    for_each_part_of<<<whole_parts(parts.size, block_threads), block_threads, 0, stream_.next()>>>(
        text, parts, table, body);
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
    cudaError_t status = cudaMalloc(&moved, bytes);
    if (status == cudaErrorMemoryAllocation && stream_.has_retired()) {
      cudaGetLastError();
      stream_.wait_quietly();
      status = cudaMalloc(&moved, bytes);
    }
    check(status);
    if (kept > 0) stream_.defer(cudaMemcpyAsync(moved, memory, kept, cudaMemcpyDeviceToDevice, stream));
    stream_.retire(memory);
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
  /// It can fail, and then gives no pin.
  HostPin pin(void* memory, std::size_t bytes) {
    stream_.next();
    if (cudaHostRegister(memory, bytes, cudaHostRegisterPortable) != cudaSuccess) return {};
    // Any thread may undo it, and must not start a context on some other device for that.
    const auto unlock = [](void* locked, int device) {
      cudaSetDevice(device);
      cudaHostUnregister(locked);
    };
    return {unlock, stream_.device()};
  }
  /// Waits, since the host's memory may be unlocked at any time afterwards.
  void copy_in_pinned(void* device, const void* host, std::size_t bytes) {
    check(cudaMemcpyAsync(device, host, bytes, cudaMemcpyHostToDevice, stream_.next()));
    stream_.wait();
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

}  // namespace britton::detail::bulk::on_cuda
