// Provides the hash functions for tables in memory.
#pragma once

#include <cstddef>
#include <cstdint>

namespace britton::detail {

/// Folds a word into a hash whose low bits are well mixed.
inline std::uint64_t mix_hash(std::uint64_t hash, std::int64_t word) {
  hash = (hash ^ static_cast<std::uint64_t>(word)) * 0x9E3779B97F4A7C15U;
  return hash ^ hash >> 32;
}

/// The tables mask their hashes, and std::hash is the identity.
struct WordHash {
  std::size_t operator()(std::uint64_t x) const { return mix_hash(0, static_cast<std::int64_t>(x)); }
};

}  // namespace britton::detail
