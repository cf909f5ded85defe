#include "host/batch/crew.hpp"

#include <tbb/task_arena.h>

namespace britton::detail {

void Crew::work(Block& block, Memory memory) {
  std::unique_ptr<Worker> worker = workers_.take_or_make(*job_, *engines_);
  const Engines::AtWork at_work(*engines_);
  // A thread that waits for its own kernels must not pick up another block meanwhile.
  tbb::this_task_arena::isolate([&] { worker->work(block, delivery_, memory); });
  workers_.give_back(std::move(worker));
}

void Crew::dismiss() {
  dismissed_ = tree_counts();
  workers_.clear();
  engines_->release_memory();
}

TreeCounts Crew::tree_counts() const {
  TreeCounts counts = dismissed_;
  for (const std::unique_ptr<Worker>& worker : workers_.items()) counts += worker->tree_counts();
  return counts;
}

}  // namespace britton::detail
