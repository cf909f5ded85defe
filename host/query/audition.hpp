// Decides whether the engine `auto` uses a CUDA device. It times the device against the CPU's own stages on
// the first words of the input, and keeps the device only if it wins.
#pragma once

#include "host/query/job.hpp"

namespace britton::detail {

class Audition {
 public:
  Audition(const Job& job, DevicePool& pool) : job_(&job), pool_(&pool) {}

  /// For each block in turn. Once it has seen a device's block of input, it times the flat words in that,
  /// unless an exponent sum decides most of them, and adds each device that wins to the pool. Whatever goes
  /// wrong on the way only leaves a device out.
  void observe(const LineSplitter& lines);

 private:
  void collect(LineSplitter lines);
  void judge();

  const Job* job_;
  DevicePool* pool_;
  std::size_t seen_ = 0;
  std::size_t collected_ = 0;  ///< The bytes of the words that no exponent sum decides.
  PlainArray<char> words_;     ///< As letters, one word on each line.
};

}  // namespace britton::detail
