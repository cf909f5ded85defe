// Loads, stores and atomic operations.
#include <fmt/core.h>

#include <algorithm>
#include <cstring>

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
  if (space == Space::generic && address >> 32 == local_window >> 32) {
    space = Space::local;
    address -= local_window;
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
                      {use, warp.met.first + lane, *launch.clock, launch.start, warp.block->met, warp.met});
  }
  return place;
}

template <class T, std::size_t count>
void load(const Instruction& instruction, Warp& warp, Lanes lanes) {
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

/// Operands: the address, the old value, the other argument.
template <class T, class Update>
Opcode atomically(Update /*update*/) {
  const Effect effect = [](const Instruction& instruction, Warp& warp, Lanes lanes) {
    for_each_lane(lanes, [&](unsigned lane) {
      char* const place = locate(instruction, warp, lane, sizeof(T), true);
      T old = 0;
      std::memcpy(&old, place, sizeof old);
      const T updated = Update{}(old, static_cast<T>(warp.input(instruction.operands[2])[lane]));
      std::memcpy(place, &updated, sizeof updated);
      warp.output(instruction.operands[1])[lane] = old;
    });
  };
  return {effect, 3};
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
  table["atom.add" + type_suffix<T>()] = atomically<T>([](T x, T y) { return x + y; });
  table["atom.min" + type_suffix<T>()] = atomically<T>([](T x, T y) { return std::min(x, y); });
}

}  // namespace

void add_accesses(Opcodes& table) {
  add_types<std::uint8_t, std::int8_t, std::uint16_t, std::int16_t, std::uint32_t, std::int32_t,
            std::uint64_t, std::int64_t>(table);
  add_atomics<std::uint32_t>(table);
  add_atomics<std::uint64_t>(table);
}

}  // namespace britton::interpreter
