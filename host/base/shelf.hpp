// Keeps objects that are costly to make, and lends each to one task at a time.
#pragma once

#include <deque>
#include <mutex>
#include <utility>
#include <vector>

namespace britton::detail {

template <class T>
class Shelf {
 public:
  template <class... Arguments>
  T& take(Arguments&&... arguments) {
    const std::lock_guard lock(mutex_);
    if (free_.empty()) return all_.emplace_back(std::forward<Arguments>(arguments)...);
    T* item = free_.back();
    free_.pop_back();
    return *item;
  }
  void give_back(T& item) {
    const std::lock_guard lock(mutex_);
    free_.push_back(&item);
  }
  [[nodiscard]] const std::deque<T>& all() const { return all_; }
  /// Destroys all, lent or not.
  void clear() {
    free_.clear();
    all_.clear();
  }

 private:
  std::mutex mutex_;
  std::deque<T> all_;
  std::vector<T*> free_;
};

}  // namespace britton::detail
