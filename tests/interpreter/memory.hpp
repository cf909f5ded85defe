// Models the memory of a device. Every access is checked for its bounds, for the lifetime and owner of the
// allocation, and for races.
#pragma once

#include <array>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <vector>

namespace britton::interpreter {

enum class Use : std::uint8_t { read, write, ordered_read, ordered_write };

/// By thread of a launch: when it last released, and last acquired. An access counts as ordered before
/// another thread's if its own thread has released since, and the other has acquired since, whichever cells
/// they used.
struct Handovers {
  std::vector<std::uint32_t> released;
  std::vector<std::uint32_t> acquired;
};

/// One access, and what is known to have come before it. Times count launches, barriers and releases.
struct Access {
  Use use = Use::read;
  std::uint32_t thread = 0;  ///< Within its grid.
  std::uint32_t now = 0;
  std::uint32_t launch_start = 0;

  /// Threads whose accesses before `time` are ordered before this one.
  struct Met {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
    std::uint32_t time = 0;
  };
  Met block;
  Met warp;
  const Handovers* handovers = nullptr;
};

/// Bytes that start as garbage, and remember who has touched them.
class Region {
 public:
  /// Throws std::bad_alloc.
  explicit Region(std::size_t bytes);

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Throws Fault if the bytes are not all inside.
  char* at(std::uint64_t offset, std::size_t bytes);

  /// Throws Fault if another thread of the launch has touched these bytes, with no barrier or handover
  /// between, and one of the two writes, unless both are ordered. Four accesses are remembered for each word
  /// of four bytes, so a race with a fifth can be missed; a false one is never reported.
  void check_race(std::uint64_t offset, std::size_t bytes, const Access& access);

 private:
  struct Touch {
    std::uint32_t time;
    std::uint32_t thread : 26;
    std::uint32_t use : 2;
    std::uint32_t bytes : 4;  ///< One bit for each in the word.
  };
  using Touches = std::array<Touch, 4>;

  struct Free {
    void operator()(void* memory) const { std::free(memory); }
  };

  static void check_word(Touches& earlier, unsigned bytes, const Access& access);

  std::size_t size_;
  // From calloc, whose pages cost nothing until they are used.
  std::unique_ptr<char, Free> bytes_;
  std::unique_ptr<Touches, Free> touches_;
  std::vector<bool> is_filled_;  ///< By page: whether it has had its garbage.
};

/// A launch may have no more threads, since a Region could not tell them apart.
inline constexpr std::uint64_t most_threads = std::uint64_t{1} << 26;

/// The global memory of all devices. An address is the number of its allocation and an offset. No number is
/// used twice, and the host's processor refuses every such address.
class GlobalMemory {
 public:
  /// Throws std::bad_alloc.
  std::uint64_t allocate(int device, std::size_t bytes);
  /// Throws Fault unless an allocation starts there.
  void release(std::uint64_t address);

  /// Throws Fault unless the address lies in a live allocation of that device. Makes it an offset.
  Region& find(int device, std::uint64_t& address);
  /// Throws Fault unless the address lies in a live allocation.
  [[nodiscard]] int owner(std::uint64_t address) const;

  [[nodiscard]] std::size_t bytes_in_use(int device) const;

 private:
  struct Allocation {
    int device = 0;
    std::unique_ptr<Region> region;
  };

  std::vector<Allocation> allocations_;
};

}  // namespace britton::interpreter
