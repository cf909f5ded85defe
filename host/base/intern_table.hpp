// The table behind hash-consing, for things that are stored elsewhere under a number.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>

namespace britton::detail {

/// Takes 12 bytes a slot. A thing whose 32 bits of hash are taken goes under the next free value.
class InternTable {
 public:
  InternTable() { numbers_.max_load_factor(0.75F); }

  /// The number of the thing with this hash that `is_it` accepts; or else the one that `store` gives it.
  template <class IsIt, class Store>
  std::uint32_t number(std::uint64_t hash, IsIt is_it, Store store) {
    for (auto key = static_cast<std::uint32_t>(hash);; ++key) {
      const auto known = numbers_.find(key);
      if (known == numbers_.end()) return numbers_.emplace(key, store()).first->second;
      if (is_it(known->second)) return known->second;
    }
  }

 private:
  tsl::robin_map<std::uint32_t, std::uint32_t> numbers_;
};

}  // namespace britton::detail
