// Asks the system to put large arrays on huge pages. That shortens page faults and freeing, much of which one
// thread would do while the others wait.
#pragma once

#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>

#include "kernels/launch/machine.hpp"

namespace britton::detail {

constexpr std::size_t huge_page = std::size_t{1} << 21;

/// Rounds a large size up so that malloc maps whole huge pages. Linux aligns only such a mapping, and splits
/// the pages of any other when realloc moves it.
constexpr std::size_t in_huge_pages(std::size_t bytes) {
  constexpr std::size_t header = 64;
  return bytes < huge_page ? bytes : whole_parts(bytes + header, huge_page) * huge_page - header;
}

/// For an allocation of malloc's. They waste memory unless it is filled densely. The system is free to
/// refuse.
inline void prefer_huge_pages(void* memory, std::size_t bytes, bool preferred = true) {
  if (bytes < huge_page) return;
  // All of malloc's mapping, since realloc can move one only while it is in one piece.
  const std::size_t offset =
      reinterpret_cast<std::uintptr_t>(memory) % static_cast<std::size_t>(getpagesize());
  madvise(static_cast<char*>(memory) - offset, offset + malloc_usable_size(memory),
          preferred ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
}

}  // namespace britton::detail
