#include "tests/interpreter/machine.hpp"

#include <cxxabi.h>
#include <fmt/format.h>

#include <cstdlib>
#include <cstring>

#include "tests/interpreter/decoder.hpp"
#include "tests/interpreter/reports.hpp"

namespace britton::interpreter {
namespace {

std::string demangled(const std::string& name) {
  const std::unique_ptr<char, void (*)(void*)> plain(
      abi::__cxa_demangle(name.c_str(), nullptr, nullptr, nullptr), std::free);
  return plain ? plain.get() : name;
}

template <class Step>
void within(const Function& function, Step step) {
  try {
    step();
  } catch (const Fault& fault) {
    throw Fault(fmt::format("{}, in {}", fault.what(), function.name));
  }
}

}  // namespace

Machine::Machine() {
  for (const auto& [name, setting] :
       {std::pair{"INTERPRETER_DEVICES", &settings.devices},
        {"INTERPRETER_MEMORY", &settings.memory},
        {"INTERPRETER_FAILING_ALLOCATION", &settings.failing_allocation},
        {"INTERPRETER_FAILING_LIBRARY_LAUNCH", &settings.failing_library_launch},
        {"INTERPRETER_FATAL_LAUNCH", &settings.fatal_launch}}) {
    if (const char* value = std::getenv(name)) *setting = std::stoull(value);
  }
  std::atexit(write_reports);
}

void Machine::add_function(const Module& module, const void* stub, const std::string& mangled_name) {
  functions[stub] = {demangled(mangled_name), mangled_name, &module, mangled_name.starts_with("_ZN3cub")};
}

void Machine::enqueue_launch(Stream& stream, Function& function, std::uint32_t blocks,
                             std::uint32_t block_threads, void** arguments) {
  if (!function.kernel)
    within(function, [&] { function.kernel = decode(*function.module, function.mangled_name); });
  Launch launch{&*function.kernel,
                blocks,
                block_threads,
                std::vector<char>(function.kernel->parameter_bytes),
                &memory,
                stream.device,
                function.is_library};
  for (const Kernel::Parameter& parameter : function.kernel->parameters)
    std::memcpy(&launch.parameters[parameter.offset], *arguments++, parameter.bytes);
  if (!settings.watched.empty() && function.name.find(settings.watched) != std::string::npos)
    launch.traffic = &counts.traffic;
  std::uint64_t& most_local = local_bytes[stream.device];
  most_local = std::max<std::uint64_t>(most_local, function.kernel->local_bytes);
  ++function.counts.launches;
  ++counts.launches_by_device[stream.device];
  if (++counts.launches == settings.fatal_launch) {
    stream.pending.emplace_back([this, device = stream.device] { lost_devices.insert(device); });
    return;
  }
  stream.pending.emplace_back([this, &function, launch = std::move(launch)]() mutable {
    Work work;
    within(function, [&] { work = scheduler_.run(launch); });
    counts.longest_warp = std::max(counts.longest_warp, work.critical_path);
    counts.work += work;
    function.counts.work += work;
  });
}

void Machine::enqueue_upload(Stream& stream, std::uint64_t to, const char* from, std::size_t bytes) {
  ++counts.uploads;
  counts.bytes_copied += bytes;
  stream.pending.emplace_back(
      [=, this, &stream] { std::memcpy(bytes_at(stream.device, to, bytes), from, bytes); });
  // The runtime is done with pageable memory when the call returns.
  if (!is_pinned(from)) drain(stream);
}

void Machine::enqueue_download(Stream& stream, char* to, std::uint64_t from, std::size_t bytes) {
  counts.bytes_copied += bytes;
  stream.pending.emplace_back(
      [=, this, &stream] { std::memcpy(to, bytes_at(stream.device, from, bytes), bytes); });
  if (!is_pinned(to)) drain(stream);
}

void Machine::enqueue_copy(Stream& stream, std::uint64_t to, std::uint64_t from, std::size_t bytes) {
  stream.pending.emplace_back([=, this, &stream] {
    std::memcpy(bytes_at(stream.device, to, bytes), bytes_at(stream.device, from, bytes), bytes);
  });
}

void Machine::drain(Stream& stream, const std::function<bool()>& is_enough) {
  for (; !stream.pending.empty() && !(is_enough && is_enough()); stream.pending.pop_front()) {
    if (!lost_devices.contains(stream.device)) stream.pending.front()();
  }
}

bool Machine::is_pinned(const char* host) const {
  const auto below = pinned.lower_bound(host);
  const auto locked = registered.lower_bound(host);
  return (below != pinned.end() && std::less()(host, below->first + below->second.size())) ||
         (locked != registered.end() && std::less()(host, locked->first + locked->second));
}

char* Machine::bytes_at(int device, std::uint64_t address, std::size_t bytes) {
  Region& region = memory.find(device, address);
  return region.at(address, bytes);
}

Machine& machine() {
  // Never destroyed, since the program's own statics may still free device memory.
  static Machine& only = *new Machine;
  return only;
}

void reset(const Settings& settings) {
  const std::lock_guard lock(machine().mutex);
  machine().settings = settings;
  machine().counts = {};
  machine().lost_devices.clear();
  for (auto& [stub, function] : machine().functions) function.counts = {};
}

Counts counts() {
  const std::lock_guard lock(machine().mutex);
  return machine().counts;
}

std::map<std::string, KernelCounts> counts_by_kernel() {
  const std::lock_guard lock(machine().mutex);
  std::map<std::string, KernelCounts> all;
  for (const auto& [stub, function] : machine().functions) {
    all[function.name].launches += function.counts.launches;
    all[function.name].work += function.counts.work;
  }
  return all;
}

std::size_t registered_ranges() {
  const std::lock_guard lock(machine().mutex);
  return machine().registered.size();
}

std::size_t bytes_in_use(int device) {
  const std::lock_guard lock(machine().mutex);
  return machine().memory.bytes_in_use(device);
}

}  // namespace britton::interpreter
