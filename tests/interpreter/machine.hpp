// Models the interpreted devices and their streams.
//
// A stream does its work as late as CUDA allows, which is when the host waits for it. So a missing wait, or a
// pinned buffer that is written to too early, gives wrong results every time.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "tests/interpreter/controls.hpp"
#include "tests/interpreter/grid.hpp"
#include "tests/interpreter/module.hpp"

namespace britton::interpreter {

struct Function {
  std::string name;
  std::string mangled_name;
  const Module* module = nullptr;
  bool is_library = false;
  std::optional<Kernel> kernel{};  ///< Decoded at its first launch.
  KernelCounts counts{};
};

struct Stream {
  int device = 0;
  std::deque<std::function<void()>> pending{};
};

/// All its members need `mutex`. Methods throw Fault.
struct Machine {
  Machine();

  std::mutex mutex;
  Settings settings;
  Counts counts;
  std::deque<Module> modules;
  std::map<const void*, Function> functions;  ///< By the address of their stub on the host.
  GlobalMemory memory;
  std::map<const char*, std::vector<char>, std::greater<>> pinned;
  std::map<const char*, std::size_t, std::greater<>> registered;  ///< With their sizes.
  std::set<Stream*> streams;
  std::set<int> lost_devices;
  std::map<int, std::uint64_t> local_bytes;  ///< For each device, the most that a thread has had.

  void add_function(const Module& module, const void* stub, const std::string& mangled_name);

  /// Copies the arguments at once.
  void enqueue_launch(Stream& stream, Function& function, std::uint32_t blocks, std::uint32_t block_threads,
                      void** arguments);
  void enqueue_upload(Stream& stream, std::uint64_t to, const char* from, std::size_t bytes);
  void enqueue_download(Stream& stream, char* to, std::uint64_t from, std::size_t bytes);
  void enqueue_copy(Stream& stream, std::uint64_t to, std::uint64_t from, std::size_t bytes);

  /// Does a stream's work, or only until `is_enough`. A lost device drops it.
  void drain(Stream& stream, const std::function<bool()>& is_enough = {});

 private:
  [[nodiscard]] bool is_pinned(const char* host) const;
  char* bytes_at(int device, std::uint64_t address, std::size_t bytes);

  Scheduler scheduler_;
};

Machine& machine();

}  // namespace britton::interpreter
