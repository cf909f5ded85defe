// Lets a query run out of memory without ending the process.
//
// The system's own limits do the counting. The last part of a limit is held back. The first allocation that
// needs that part gets it, and raises an alarm, and every query gives up when it next polls its budget. So
// allocations do not fail inside GMP, which could not recover, nor in the bookkeeping around the queries.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>

namespace britton::detail {

/// For a program's start, since it takes over GMP's allocation and the new-handler. Limits the process's data
/// to `bytes`, besides the stacks of so many threads, and also guards a limit that the process was started
/// with.
void guard_memory(std::optional<std::uint64_t> bytes, unsigned threads);

/// The lowest limit that is guarded, or the largest number.
std::size_t memory_ceiling();

inline std::atomic<bool> memory_alarm = false;

/// Ends the alarm, once memory has been freed.
void rearm_memory_guard();

/// The cause that a query's error gives.
const char* out_of_memory();

/// std::realloc that fails as operator new does: through the new-handler, and then with std::bad_alloc.
void* reallocate_or_throw(void* memory, std::size_t bytes);

}  // namespace britton::detail
