// Provides a growing array of plain data, for arrays so large that std::vector would waste too much memory on
// them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <type_traits>
#include <utility>

#include "host/base/memory.hpp"
#include "kernels/launch/host_pin.hpp"
#include "kernels/launch/huge_pages.hpp"

namespace britton::detail {

/// Unlike std::vector it leaves new room uninitialised and grows by realloc, which remaps pages instead of
/// copying them. So resident memory stays at the size in use, where std::vector peaks at twice that.
template <class T>
class PlainArray {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t capacity() const { return capacity_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* data() { return items_.get(); }
  [[nodiscard]] const T* data() const { return items_.get(); }
  T& operator[](std::size_t i) { return data()[i]; }
  const T& operator[](std::size_t i) const { return data()[i]; }
  T& back() { return data()[size_ - 1]; }

  void reserve(std::size_t capacity) {
    if (capacity > capacity_) reallocate(std::max(capacity, capacity_ + capacity_ / 2));
  }
  void resize(std::size_t size) {
    reserve(size);
    size_ = size;
  }
  void push_back(T item) {
    reserve(size_ + 1);
    data()[size_++] = item;
  }
  void shrink_to_fit() { reallocate(std::max<std::size_t>(size_, 1)); }
  void pop_back() { --size_; }
  void clear() { size_ = 0; }

  /// That of its whole capacity. The array undoes it when it has to.
  HostPin& pin() { return items_.get_deleter().pin; }

 private:
  struct Free {
    void operator()(T* items) {
      unpin(items);
      std::free(items);
    }
    void unpin(T* items) {
      if (pin.unlock != nullptr) std::exchange(pin.unlock, nullptr)(items, pin.device);
    }

    Free() = default;
    Free(Free&& other) noexcept : pin(std::exchange(other.pin, {})) {}
    Free& operator=(Free&& other) noexcept { return pin = std::exchange(other.pin, {}), *this; }

    HostPin pin;
  };

  [[gnu::noinline]] void reallocate(std::size_t capacity) {
    items_.get_deleter().unpin(items_.get());
    const std::size_t bytes = in_huge_pages(capacity * sizeof(T));
    void* moved = reallocate_or_throw(items_.get(), bytes);
    prefer_huge_pages(moved, bytes);
    [[maybe_unused]] const T* stale = items_.release();
    items_.reset(static_cast<T*>(moved));
    capacity_ = bytes / sizeof(T);
  }

  std::unique_ptr<T, Free> items_{nullptr, Free{}};
  std::size_t size_ = 0;
  std::size_t capacity_ = 0;
};

}  // namespace britton::detail
