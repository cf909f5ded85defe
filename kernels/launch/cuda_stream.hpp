// Holds one engine's queue of work on one CUDA device, and gathers what that engine copies to the device.
#pragma once

#include <cuda_runtime.h>

#include <array>
#include <cstring>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "kernels/launch/failures.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail::bulk::on_cuda {

inline void check(cudaError_t status) {
  if (status == cudaSuccess) return;
  cudaGetLastError();  // Resets an error that is not sticky.
  if (status == cudaErrorMemoryAllocation) throw DeviceFull();
  throw DeviceFailure(cudaGetErrorString(status));
}

/// A pointer that `release` frees.
template <class Handle, auto release>
using Owned =
    std::unique_ptr<std::remove_pointer_t<Handle>, std::integral_constant<decltype(release), release>>;

/// Uploads are gathered in pinned memory, and those that lie end to end on the device go as one copy. The
/// host fills one buffer while the other is copied, and waits only if it gets a whole buffer ahead.
class Stream {
 public:
  /// On the calling thread's current device. Later calls may come from any thread.
  Stream() {
    check(cudaGetDevice(&device_));
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking));
    stream_.reset(stream);
    for (Buffer& buffer : buffers_) {
      void* bytes = nullptr;
      check(cudaMallocHost(&bytes, capacity));
      buffer.bytes.reset(static_cast<char*>(bytes));
      cudaEvent_t event = nullptr;
      check(cudaEventCreateWithFlags(&event, cudaEventDisableTiming));
      buffer.copied.reset(event);
    }
  }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() { wait_quietly(); }

  [[nodiscard]] int device() const { return device_; }

  /// The stream, for work that comes after all uploads so far. Makes its device the thread's current one.
  cudaStream_t next() {
    cudaGetLastError();  // What another device has left on this thread must not be blamed on the next launch.
    check(send());
    return stream_.get();
  }

  /// The host's bytes are not needed after the call.
  void upload(char* device, const char* host, std::size_t bytes) {
    while (bytes > 0) {
      if (filled_ == capacity) turn_buffers();
      if (device != destination_ + (filled_ - sent_)) check(send());
      if (sent_ == filled_) destination_ = device;
      const std::size_t part = lesser(bytes, capacity - filled_);
      std::memcpy(buffers_[0].bytes.get() + filled_, host, part);
      filled_ += part;
      device += part;
      host += part;
      bytes -= part;
    }
  }

  /// Frees device memory at the next wait, when no work can use it any more.
  void retire(void* memory) {
    if (memory != nullptr) retired_.push_back(memory);
  }
  [[nodiscard]] bool has_retired() const { return !retired_.empty(); }

  /// Also throws what `wait_quietly` and `defer` have kept, before any result is believed.
  void wait() {
    wait_quietly();
    check(std::exchange(deferred_, cudaSuccess));
  }

  /// For destructors, which cannot throw.
  void wait_quietly() {
    defer(send());
    defer(cudaStreamSynchronize(stream_.get()));
    sent_ = filled_ = 0;
    for (; !retired_.empty(); retired_.pop_back()) defer(cudaFree(retired_.back()));
  }
  void defer(cudaError_t status) {
    if (deferred_ == cudaSuccess) deferred_ = status;
  }

 private:
  static constexpr std::size_t capacity = std::size_t{1} << 21;

  struct Buffer {
    Owned<char*, cudaFreeHost> bytes;
    Owned<cudaEvent_t, cudaEventDestroy> copied;
  };

  cudaError_t send() {
    const cudaError_t status = cudaSetDevice(device_);
    const std::size_t first = std::exchange(sent_, filled_);
    if (status != cudaSuccess || first == filled_) return status;
    return cudaMemcpyAsync(destination_, buffers_[0].bytes.get() + first, filled_ - first,
                           cudaMemcpyHostToDevice, stream_.get());
  }

  void turn_buffers() {
    check(cudaEventRecord(buffers_[0].copied.get(), next()));
    std::swap(buffers_[0], buffers_[1]);
    sent_ = filled_ = 0;
    check(cudaEventSynchronize(buffers_[0].copied.get()));
  }

  int device_ = 0;
  Owned<cudaStream_t, cudaStreamDestroy> stream_;
  std::array<Buffer, 2> buffers_;  ///< The first is being filled.
  std::size_t filled_ = 0;
  std::size_t sent_ = 0;
  char* destination_ = nullptr;  ///< Of the bytes between those two.
  std::vector<void*> retired_;
  cudaError_t deferred_ = cudaSuccess;
};

}  // namespace britton::detail::bulk::on_cuda
