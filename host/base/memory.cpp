#include "host/base/memory.hpp"

#include <gmp.h>
#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <mutex>
#include <new>
#include <utility>

namespace britton::detail {

namespace {

struct Ceiling {
  decltype(RLIMIT_AS) resource;
  rlim_t bytes = RLIM_INFINITY;
};

std::array<Ceiling, 2> ceilings{{{RLIMIT_DATA}, {RLIMIT_AS}}};
bool is_own_limit = false;
std::mutex moving_ceilings;
std::uint64_t alarms = 0;

void set_ceilings(bool with_reserve) {
  for (const auto& [resource, bytes] : ceilings) {
    rlimit limit{};
    if (bytes == RLIM_INFINITY || getrlimit(resource, &limit) != 0) continue;
    limit.rlim_cur = with_reserve ? bytes : bytes - std::min<rlim_t>(bytes / 8, rlim_t{64} << 20);
    setrlimit(resource, &limit);
  }
}

/// Each thread may try again once in each alarm, since another may have raised it after this one's failure.
void open_reserve() {
  thread_local std::uint64_t answered = 0;
  const std::lock_guard lock(moving_ceilings);
  if (!memory_alarm.exchange(true)) {
    ++alarms;
    set_ceilings(true);
  }
  if (std::exchange(answered, alarms) == alarms) throw std::bad_alloc();
}

void* reallocate_for_gmp(void* memory, std::size_t /*old_bytes*/, std::size_t bytes) noexcept {
  try {
    return reallocate_or_throw(memory, bytes);
  } catch (const std::bad_alloc&) {
    std::fprintf(stderr, "britton: %s, in the middle of a number that is written out\n", out_of_memory());
    std::_Exit(2);
  }
}

}  // namespace

void guard_memory(std::optional<std::uint64_t> bytes, unsigned threads) {
  for (Ceiling& ceiling : ceilings) {
    if (rlimit limit{}; getrlimit(ceiling.resource, &limit) == 0) ceiling.bytes = limit.rlim_cur;
  }
  if (bytes) {
    constexpr std::uint64_t stack = std::uint64_t{8} << 20;
    const rlim_t wanted = *bytes + threads * stack;
    is_own_limit = wanted < ceilings[0].bytes;
    ceilings[0].bytes = std::min(ceilings[0].bytes, wanted);
  }
  if (std::ranges::all_of(ceilings, [](const Ceiling& c) { return c.bytes == RLIM_INFINITY; })) return;
  // What one thread has freed must serve the others, and each further arena would claim 64 MiB.
  mallopt(M_ARENA_MAX, 1);
  // Left to itself this rises after a large array is freed, and the next one needs twice its size to grow.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  std::set_new_handler(open_reserve);
  mp_set_memory_functions([](std::size_t size) { return reallocate_for_gmp(nullptr, 0, size); },
                          reallocate_for_gmp, nullptr);
  set_ceilings(false);
}

std::size_t memory_ceiling() { return std::ranges::min(ceilings, {}, &Ceiling::bytes).bytes; }

void rearm_memory_guard() {
  const std::lock_guard lock(moving_ceilings);
  if (!memory_alarm.exchange(false)) return;
  malloc_trim(0);
  set_ceilings(false);
}

const char* out_of_memory() { return is_own_limit ? "out of memory (--max-memory)" : "out of memory"; }

void* reallocate_or_throw(void* memory, std::size_t bytes) {
  while (true) {
    if (void* moved = std::realloc(memory, bytes)) return moved;
    const std::new_handler handler = std::get_new_handler();
    if (handler == nullptr) throw std::bad_alloc();
    handler();
  }
}

}  // namespace britton::detail
