// Loads, stores and atomic operations.
#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>
#include <span>

#include "tests/interpreter/opcodes.hpp"
#include "tests/interpreter/warp.hpp"

namespace britton::interpreter {
namespace {

/// Where a lane's access lands, once it has passed all checks.
char* locate(const Instruction& instruction, Warp& warp, unsigned lane, std::size_t bytes, bool is_write) {
  const Launch& launch = *warp.launch;
  std::uint64_t address =
      warp.input(instruction.operands[0])[lane] + static_cast<std::uint64_t>(instruction.offset);
  if ((address & (bytes - 1)) != 0) throw Fault(fmt::format("a misaligned access of {} bytes", bytes));
  Space space = instruction.space;
  for (const auto& [named, window] : {std::pair{Space::local, local_window},
                                      {Space::shared, shared_window},
                                      {Space::param, param_window}}) {
    if (space != Space::generic || address >> 32 != window >> 32) continue;
    space = named;
    address -= window;
  }
  if (space == Space::local || space == Space::param) {
    const std::size_t size = space == Space::local ? launch.kernel->local_bytes : launch.parameters.size();
    if (address >= size || address + bytes > size) throw Fault("out of bounds of local memory or parameters");
    return (space == Space::local ? warp.local.data() + lane * size
                                  : const_cast<char*>(launch.parameters.data())) +
           address;
  }
  if (space == Space::shared) address = static_cast<std::uint32_t>(address);
  Region& region = space == Space::shared ? warp.block->shared : launch.memory->find(launch.device, address);
  char* const place = region.at(address, bytes);
  if (!launch.is_library) {
    const Use use = instruction.is_ordered ? (is_write ? Use::ordered_write : Use::ordered_read)
                                           : (is_write ? Use::write : Use::read);
    region.check_race(address, bytes,
                      {use, warp.met.first + lane, *launch.clock, launch.start, warp.block->met, warp.met,
                       launch.handovers});
    if (instruction.releases) {
      // It passes on what the other lanes did before they last met.
      for (std::uint32_t& time :
           std::span(launch.handovers->released).subspan(warp.met.first, warp.met.count))
        time = std::max(time, warp.met.time);
      launch.handovers->released[warp.met.first + lane] = ++*launch.clock;
    }
    if (instruction.acquires) launch.handovers->acquired[warp.met.first + lane] = ++*launch.clock;
  }
  return place;
}

/// Global memory is fetched in sectors of 32 bytes. Lanes that read the same bytes use them once.
void count_sectors(const Instruction& instruction, const Warp& warp, Lanes lanes, std::size_t bytes) {
  std::set<std::uint64_t> addresses;
  std::set<std::uint64_t> sectors;
  for_each_lane(lanes, [&](unsigned lane) {
    const std::uint64_t address =
        warp.input(instruction.operands[0])[lane] + static_cast<std::uint64_t>(instruction.offset);
    if (address >= shared_window) return;
    addresses.insert(address);
    sectors.insert(address / 32);
  });
  warp.launch->traffic->bytes_used += addresses.size() * bytes;
  warp.launch->traffic->bytes_fetched += sectors.size() * 32;
}

template <class T, std::size_t count>
void load(const Instruction& instruction, Warp& warp, Lanes lanes) {
  if (warp.launch->traffic != nullptr && instruction.space == Space::generic)
    count_sectors(instruction, warp, lanes, count * sizeof(T));
  for_each_lane(lanes, [&](unsigned lane) {
    std::array<T, count> values{};
    std::memcpy(values.data(), locate(instruction, warp, lane, sizeof values, false), sizeof values);
    for (std::size_t i = 0; i < count; ++i)
      warp.output(instruction.operands[i + 1])[lane] = static_cast<std::uint64_t>(+values[i]);
  });
}

template <class T, std::size_t count>
void store(const Instruction& instruction, Warp& warp, Lanes lanes) {
  for_each_lane(lanes, [&](unsigned lane) {
    std::array<T, count> values{};
    for (std::size_t i = 0; i < count; ++i)
      values[i] = static_cast<T>(warp.input(instruction.operands[i + 1])[lane]);
    std::memcpy(locate(instruction, warp, lane, sizeof values, true), values.data(), sizeof values);
  });
}

/// Operands: the address, the old value, and the other arguments.
template <class T, unsigned arguments, class Update>
Opcode atomically(Update /*update*/) {
  const Effect effect = [](const Instruction& instruction, Warp& warp, Lanes lanes) {
    for_each_lane(lanes, [&](unsigned lane) {
      char* const place = locate(instruction, warp, lane, sizeof(T), true);
      T old = 0;
      std::memcpy(&old, place, sizeof old);
      const auto argument = [&](unsigned i) {
        return static_cast<T>(warp.input(instruction.operands[1 + i])[lane]);
      };
      const T updated = Update{}(old, argument(1), argument(arguments));
      std::memcpy(place, &updated, sizeof updated);
      warp.output(instruction.operands[1])[lane] = old;
    });
  };
  return {effect, 2 + arguments};
}

/// Passes an argument or a result. Operands: to, from, bytes.
void copy_local(const Instruction& instruction, Warp& warp, Lanes lanes) {
  const auto given = [&](std::size_t i) { return warp.input(instruction.operands[i])[0]; };
  for_each_lane(lanes, [&](unsigned lane) {
    char* const local = warp.local.data() + std::size_t{lane} * warp.launch->kernel->local_bytes;
    std::memcpy(local + given(0), local + given(1), given(2));
  });
}

template <class T, std::size_t count>
void add_vector(Opcodes& table, const std::string& shape) {
  table["ld" + shape + type_suffix<T>()] = {load<T, count>, count + 1};
  table["st" + shape + type_suffix<T>()] = {store<std::make_unsigned_t<T>, count>, count + 1};
}

template <class... Types>
void add_types(Opcodes& table) {
  (add_vector<Types, 1>(table, ""), ...);
  (add_vector<Types, 2>(table, ".v2"), ...);
  (add_vector<Types, 4>(table, ".v4"), ...);
}

template <class T>
void add_atomics(Opcodes& table) {
  table["atom.add" + type_suffix<T>()] = atomically<T, 1>([](T x, T y, T /*same*/) { return x + y; });
  using Signed = std::make_signed_t<T>;
  table["atom.min" + type_suffix<Signed>()] = atomically<T, 1>(
      [](T x, T y, T /*same*/) { return static_cast<Signed>(x) < static_cast<Signed>(y) ? x : y; });
  table["atom.cas" + type_suffix<T>()] =
      atomically<T, 2>([](T x, T expected, T y) { return x == expected ? y : x; });
  table["atom.min" + type_suffix<T>()] =
      atomically<T, 1>([](T x, T y, T /*same*/) { return std::min(x, y); });
}

}  // namespace

void add_accesses(Opcodes& table) {
  add_types<std::uint8_t, std::int8_t, std::uint16_t, std::int16_t, std::uint32_t, std::int32_t,
            std::uint64_t, std::int64_t>(table);
  add_atomics<std::uint32_t>(table);
  add_atomics<std::uint64_t>(table);
  table["copy.local"] = {copy_local, 3};
}

}  // namespace britton::interpreter
