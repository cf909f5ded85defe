// Chooses how many bytes of input the next block of the pipeline should have, from how long the earlier ones
// took.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>

#include "host/query/engines.hpp"

namespace britton::detail {

/// Blocks should take a millisecond or so: long enough to hide their overhead, and short enough to spread
/// slow queries over the cores.
class BlockSize {
 public:
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  void observe(std::size_t bytes, std::chrono::duration<double, std::milli> time) {
    const double per_millisecond = static_cast<double>(bytes) / (time.count() + 1e-3);
    bytes_ = std::clamp(static_cast<std::size_t>(per_millisecond), smallest,
                        std::min(bytes_for_the_cache, 16 * bytes + smallest));
  }

 private:
  static constexpr std::size_t smallest = 32;

  std::atomic<std::size_t> bytes_ = smallest;
};

}  // namespace britton::detail
