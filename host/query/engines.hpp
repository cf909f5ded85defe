// Holds what the evaluators of one run share, which is the CUDA devices and a count of busy threads. It also
// says what the engine wants from the blocks of a batch, so that the pipeline need know no engine.
#pragma once

#include "host/query/job.hpp"

namespace britton::detail {

class Audition;

/// The most bytes of a block that a core is to answer.
inline constexpr std::size_t bytes_for_the_cache = 1 << 18;

class Engines {
 public:
  /// `input_bytes` is the size of the whole input, if that is known and it comes in large blocks. Only then
  /// may `auto` try a device. Throws UsageError if `cuda` cannot run.
  explicit Engines(const Job& job, std::optional<std::uint64_t> input_bytes = {});
  ~Engines();

  /// Null unless the engine is `cuda`, or `auto` may yet find a device.
  [[nodiscard]] DevicePool* devices() const { return devices_.get(); }

  /// Shows `auto` the lines of each block in turn, from which it takes the words for the devices' trial.
  void observe(const LineSplitter& lines);

  /// Nothing if blocks may be as small as is good for spreading them over the threads.
  [[nodiscard]] std::optional<std::size_t> block_bytes() const;
  /// How many blocks should be under way for so many threads.
  [[nodiscard]] unsigned block_count(unsigned threads) const;

  /// That of the devices' streams that are free.
  void release_memory();

  std::atomic<unsigned> at_work = 0;  ///< Threads that are answering a block.

  /// Counts a thread as that, for as long as it lives.
  class AtWork {
   public:
    explicit AtWork(Engines& engines) : count_(&engines.at_work) { ++*count_; }
    AtWork(const AtWork&) = delete;
    AtWork& operator=(const AtWork&) = delete;
    ~AtWork() { --*count_; }

   private:
    std::atomic<unsigned>* count_;
  };

 private:
  const Job* job_;
  std::optional<std::uint64_t> input_bytes_;
  std::shared_ptr<DevicePool> devices_;
  std::unique_ptr<Audition> audition_;
};

}  // namespace britton::detail
