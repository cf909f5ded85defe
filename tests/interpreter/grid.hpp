// Runs one launch of a kernel. Its blocks run in shuffled order, and their warps take turns of random length.
#pragma once

#include <memory>
#include <random>
#include <vector>

#include "tests/interpreter/warp.hpp"

namespace britton::interpreter {

class Scheduler {
 public:
  /// Throws Fault.
  Work run(Launch& launch);

 private:
  void start_block(const Launch& launch, std::uint32_t number);
  void release_barrier(ThreadBlock& block);

  std::minstd_rand random_;
  std::uint32_t clock_ = 0;
  Handovers handovers_;
  std::vector<std::unique_ptr<ThreadBlock>> blocks_;
  std::vector<std::unique_ptr<Warp>> warps_;
  std::vector<std::unique_ptr<Warp>>
      spare_;  ///< Their old registers and local memory are the next warp's garbage.
};

}  // namespace britton::interpreter
