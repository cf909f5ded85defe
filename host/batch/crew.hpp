// Keeps the workers of a run, and lends one of them to each block that is to be answered.
#pragma once

#include "host/base/shelf.hpp"
#include "host/batch/worker.hpp"

namespace britton::detail {

class Crew {
 public:
  /// `devices` may be null.
  Crew(const Job& job, DevicePool* devices) : job_(&job), helpers_{devices} {}

  /// May be called from many threads. A worker that throws gets no more blocks.
  void work(Block& block, Worker::RunSession run);

  /// Frees the memory of the workers and the devices. None may be at work.
  void dismiss();

  /// Without those of the devices.
  [[nodiscard]] TreeCounts tree_counts() const;

 private:
  const Job* job_;
  Helpers helpers_;
  Shelf<Worker> workers_;
  TreeCounts dismissed_;
};

}  // namespace britton::detail
