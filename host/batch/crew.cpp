#include "host/batch/crew.hpp"

#include <tbb/task_arena.h>

namespace britton::detail {

void Crew::work(Block& block, Worker::RunSession run) {
  Worker& worker = workers_.take(*job_, helpers_);
  const auto leave = [](Helpers* helpers) { --helpers->at_work; };
  ++helpers_.at_work;
  const std::unique_ptr<Helpers, decltype(leave)> at_work(&helpers_, leave);
  // A thread that waits for its own kernels must not pick up another block meanwhile.
  tbb::this_task_arena::isolate([&] { worker.work(block, run); });
  workers_.give_back(worker);
}

void Crew::dismiss() {
  dismissed_ = tree_counts();
  workers_.clear();
  if (helpers_.devices != nullptr) helpers_.devices->release_memory();
}

TreeCounts Crew::tree_counts() const {
  TreeCounts counts = dismissed_;
  for (const Worker& worker : workers_.all()) counts += worker.tree_counts();
  return counts;
}

}  // namespace britton::detail
