// Holds the state of a running launch, of its blocks and of their warps, and executes one warp.
#pragma once

#include <cstdint>
#include <vector>

#include "tests/interpreter/controls.hpp"
#include "tests/interpreter/kernel.hpp"
#include "tests/interpreter/memory.hpp"

namespace britton::interpreter {

struct Launch {
  const Kernel* kernel = nullptr;
  std::uint32_t blocks = 0;
  std::uint32_t block_threads = 0;
  std::vector<char> parameters;
  GlobalMemory* memory = nullptr;
  int device = 0;

  /// CUB's blocks wait for those with lower numbers, and order their accesses by fences, which the check for
  /// races does not follow. So a library's kernel starts its blocks in order, and is spared that check.
  bool is_library = false;

  std::uint32_t* clock = nullptr;  ///< Advances at each launch and barrier.
  std::uint32_t start = 0;
  Handovers* handovers = nullptr;
  Traffic* traffic = nullptr;  ///< Counted only if it is set.
};

struct ThreadBlock {
  Region shared;
  Access::Met met;       ///< Its threads, and its last barrier.
  unsigned running = 0;  ///< Warps that have not ended.
  unsigned waiting = 0;  ///< Those of them that stand at the barrier.
};

/// Lanes that stand at one instruction.
struct Path {
  enum class State : std::uint8_t { running, meeting, at_barrier };

  std::uint32_t place = 0;
  Lanes lanes = 0;
  State state = State::running;
};

struct Warp {
  const Launch* launch = nullptr;
  ThreadBlock* block = nullptr;
  Access::Met met;  ///< Its threads, and the last time that all of them met.
  std::vector<Row> registers;
  Lanes carries = 0;
  std::vector<char> local;  ///< Of each lane in turn.
  std::vector<Path> paths;  ///< Empty once all lanes have ended.
  std::uint64_t steps = 0;
  std::uint64_t lane_steps = 0;

  [[nodiscard]] const Row& input(Operand operand) const {
    return operand < 0 ? launch->kernel->constants[~static_cast<std::size_t>(operand)]
                       : registers[static_cast<std::size_t>(operand)];
  }
  Row& output(Operand operand) { return registers[static_cast<std::size_t>(operand)]; }

  [[nodiscard]] Lanes alive() const;
  [[nodiscard]] bool is_at_barrier() const;

  /// Runs about so many instructions, unless it ends, yields or reaches a barrier first. Of lanes that have
  /// parted, those furthest behind go first, so that they join again. Throws Fault with the line.
  void run(unsigned quantum);

 private:
  Path* choose_path(std::uint32_t& next_place);
  void follow(Path& path, std::uint32_t next_place, unsigned& quantum);
};

}  // namespace britton::interpreter
