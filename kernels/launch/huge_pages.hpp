// Huge pages shorten the faults and the freeing of large arrays, much of which one thread does alone.
#pragma once

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>

namespace britton::detail {

/// For an allocation of malloc's that will be filled densely. The system is free to refuse.
inline void prefer_huge_pages(void* memory, std::size_t bytes) {
  if (bytes < std::size_t{4} << 20) return;
  // All of malloc's mapping, since realloc can move one only while it is in one piece.
  const std::size_t offset =
      reinterpret_cast<std::uintptr_t>(memory) % static_cast<std::size_t>(getpagesize());
  madvise(static_cast<char*>(memory) - offset, offset + malloc_usable_size(memory), MADV_HUGEPAGE);
}

}  // namespace britton::detail
