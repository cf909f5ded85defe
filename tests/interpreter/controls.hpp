// Lets a test set options of the interpreter, and read its counts. Use these only while no CUDA call is under
// way.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

namespace britton::interpreter {

inline constexpr std::uint64_t usual_memory = std::uint64_t{8} << 30;

/// The numbers of calls count from 1 and from `reset`, and 0 is never. A program starts with the values of
/// the environment's INTERPRETER_DEVICES, INTERPRETER_MEMORY, INTERPRETER_FAILING_ALLOCATION and so on.
struct Settings {
  std::uint64_t devices = 2;
  std::uint64_t memory = usual_memory;  ///< Bytes of device 0; the others keep the usual.
  /// A launch sets its kernel's local memory aside for so many threads, and the device keeps that.
  std::uint64_t resident_threads = 0;

  std::uint64_t failing_allocation = 0;      ///< This call of cudaMalloc finds no memory.
  std::uint64_t failing_library_launch = 0;  ///< Nor does this launch of a kernel of Thrust's.
  std::uint64_t fatal_launch = 0;    ///< This launch times out, after which its device fails every call.
  bool refuses_host_memory = false;  ///< Whether every call of cudaHostRegister fails.

  std::string
      watched{};  ///< Counts::traffic is that of the kernels with this in their names, unless it is empty.
};

/// Of loads from global memory.
struct Traffic {
  std::uint64_t bytes_used = 0;
  std::uint64_t bytes_fetched = 0;
};

/// What some launches have run.
struct Work {
  std::uint64_t warp_instructions = 0;
  std::uint64_t active_lanes = 0;   ///< Summed over those instructions, whatever their predicates say.
  std::uint64_t critical_path = 0;  ///< The instructions of each launch's longest warp.

  Work& operator+=(const Work& other) {
    warp_instructions += other.warp_instructions;
    active_lanes += other.active_lanes;
    critical_path += other.critical_path;
    return *this;
  }
};

struct Counts {
  Work work;
  std::uint64_t bytes_copied = 0;  ///< Between the host and a device.
  Traffic traffic;
  std::uint64_t launches = 0;
  std::uint64_t library_launches = 0;  ///< Those of them that are Thrust's.
  std::uint64_t allocations = 0;
  std::uint64_t registrations = 0;  ///< Of host memory.
  std::uint64_t uploads = 0;
  std::uint64_t waits = 0;         ///< For a stream or an event.
  std::uint64_t longest_warp = 0;  ///< In instructions.
  std::map<int, std::uint64_t> launches_by_device;
};

/// Also zeroes the counts, and mends the devices.
void reset(const Settings& settings = {});

Counts counts();

struct KernelCounts {
  std::uint64_t launches = 0;
  Work work;
};

/// For every kernel in the program, by its demangled name if it has one.
std::map<std::string, KernelCounts> counts_by_kernel();

std::size_t bytes_in_use(int device);
/// Those of host memory that have not been unregistered.
std::size_t registered_ranges();

}  // namespace britton::interpreter
