// The workers of a run, of which one takes each block.
#pragma once

#include "host/base/shelf.hpp"
#include "host/batch/worker.hpp"

namespace britton::detail {

class Crew {
 public:
  Crew(const Job& job, Engine engine) : job_(&job), engine_(engine) {}

  /// May be called from many threads. A worker that throws gets no more blocks.
  void work(Block& block, Worker::RunSession run);

  /// Frees the workers' memory. None may be at work.
  void dismiss();

  [[nodiscard]] TreeCounts tree_counts() const;

 private:
  const Job* job_;
  Engine engine_;
  Shelf<Worker> workers_;
  TreeCounts dismissed_;
};

}  // namespace britton::detail
