// Defines a kernel as the interpreter runs it. This folder stands in for the CUDA runtime, so that the PTX
// that nvcc makes of the engine can be tested without a GPU. docs/cuda.md says what such tests show, and how
// to extend the interpreter.
#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <vector>

namespace britton::interpreter {

/// The program has done what a device would not forgive, or what the interpreter does not know.
class Fault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline constexpr unsigned warp_size = 32;

/// One bit for each lane of a warp.
using Lanes = std::uint32_t;
inline constexpr Lanes all_lanes = ~Lanes{0};

template <class Visit>
[[gnu::always_inline]] inline void for_each_lane(Lanes lanes, Visit visit) {
  if (lanes == all_lanes) {
    for (unsigned lane = 0; lane < warp_size; ++lane) visit(lane);
    return;
  }
  for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<unsigned>(__builtin_ctz(lanes)));
}

/// A register in all lanes. A narrower value is extended as its type says, and a predicate is 0 or 1.
using Row = std::array<std::uint64_t, warp_size>;

/// A register's number or, if it is negative, the complement of a constant's.
using Operand = std::int32_t;

/// The first registers of every kernel.
inline constexpr std::array special_registers{"%tid.x",    "%ntid.x", "%ctaid.x",
                                              "%nctaid.x", "%laneid", "%lanemask_ge"};

/// An address in the space `generic` is global, unless it lies in the window of another space.
enum class Space : std::uint8_t { generic, shared, local, param };
inline constexpr std::uint64_t local_window = std::uint64_t{1} << 62;
inline constexpr std::uint64_t shared_window = std::uint64_t{1} << 61;
inline constexpr std::uint64_t param_window = std::uint64_t{3} << 61;

/// What an instruction does to the lanes that reach it, besides its effect on registers and memory.
enum class Flow : std::uint8_t {
  next,
  branch,
  jump,  ///< To the instruction whose number is in its operand: the return from a function.
  exit,
  yield,    ///< Lets other warps run.
  meet,     ///< Waits for the lanes of the mask in its last operand, and then runs for all of them.
  barrier,  ///< Waits for the whole block.
};

struct Instruction;
struct Warp;
using Effect = void (*)(const Instruction&, Warp&, Lanes);

struct Instruction {
  Effect effect = nullptr;
  Flow flow = Flow::next;
  std::uint8_t count = 0;
  std::array<Operand, 5> operands{};  ///< As written, but that an address comes first.
  std::uint32_t target = 0;           ///< Of a branch.

  enum class Guard : std::uint8_t { none, if_true, if_false };
  Guard guard = Guard::none;
  Operand predicate = 0;

  // Of loads, stores and atomic operations.
  Space space = Space::generic;
  bool is_ordered = false;  ///< Atomic or volatile, and so no race with others that are.
  bool acquires = false;
  bool releases = false;
  std::int32_t offset = 0;

  std::uint32_t line = 0;  ///< In the module's PTX.
};

/// With the functions that it calls. None is recursive, so each has registers and local memory of its own.
struct Kernel {
  struct Parameter {
    std::uint32_t offset = 0;
    std::uint32_t bytes = 0;
  };

  std::vector<Instruction> code;
  std::vector<Row> constants;
  std::uint32_t registers = 0;
  std::vector<Parameter> parameters;
  std::uint32_t parameter_bytes = 0;
  std::uint32_t shared_bytes = 0;
  std::uint32_t local_bytes = 0;
};

}  // namespace britton::interpreter
