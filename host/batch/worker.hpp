// This is the second step of the pipeline. It hands the lines of a block to an evaluator, and leaves their
// answers in the block.
#pragma once

#include "host/batch/batch_job.hpp"
#include "host/batch/block.hpp"

namespace britton::detail {

class Worker {
 public:
  /// Throws UsageError if an engine cannot run.
  Worker(const BatchJob& job, Engines& engines) : job_(&job), evaluator_(job, engines), queries_(job) {}

  void work(Block& block, Delivery delivery, Memory memory);

  [[nodiscard]] TreeCounts tree_counts() const { return evaluator_.tree_counts(); }

 private:
  void gather(Block& block);

  const BatchJob* job_;
  Evaluator evaluator_;
  Queries queries_;
  std::optional<LineVerdicts> decided_;  ///< Of the block at hand.
};

}  // namespace britton::detail
