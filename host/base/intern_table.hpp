// Finds out whether an equal object has been stored before, so that each is stored only once (hash-consing).
// The table holds only the numbers of the objects, which are kept elsewhere.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>

namespace britton::detail {

/// Most parts are used by one thing only. So the newest part of a thing keeps the number of its first user,
/// and only later users go into the hash table, where nearly every access misses the cache.
class InternTable {
 public:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  InternTable() { numbers_.max_load_factor(0.75F); }

  /// The number of the thing that `is_it` accepts, or else the one that `store` gives it. `first_user`
  /// returns a reference to the field of its newest part, which starts as `none`.
  template <class FirstUser, class Hash, class IsIt, class Store>
  std::uint32_t number(FirstUser first_user, Hash hash, IsIt is_it, Store store) {
    const std::uint32_t first = first_user();
    if (first == none) {
      const std::uint32_t fresh = store();
      return first_user() = fresh;
    }
    return is_it(first) ? first : number(hash(), is_it, store);
  }

  /// The same for a thing without parts. If its 32 bits of hash are taken, it goes under the next free value.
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
