#include "host/query/engines.hpp"

#include <algorithm>

#include "host/query/audition.hpp"

namespace britton::detail {
namespace {

/// Whether `auto` considers a device at all. May start the driver.
bool may_use_devices(const Job& job, std::uint64_t input_bytes) {
  return job.engine == Engine::automatic && input_bytes >= job.device_terms.least_bytes &&
         job.word_problem() != nullptr && job.group->shape && !job.cross_check &&
         // A block of short lines takes many times its size while it is answered.
         memory_ceiling() / 256 / job.thread_count() >= job.device_terms.block_bytes &&
         cuda_device_count() > 0;
}

}  // namespace

Engines::Engines(const Job& job, std::optional<std::uint64_t> input_bytes)
    : job_(&job), input_bytes_(input_bytes) {
  if (input_bytes && may_use_devices(job, *input_bytes)) {
    devices_ =
        std::make_shared<DevicePool>(*job.group->shape, job.tree_options(), DevicePool::Duty::optional);
    audition_ = std::make_unique<Audition>(job, *devices_);
  } else if (job.engine == Engine::cuda && job.group->shape) {
    DevicePools for_this_run;
    devices_ = (job.kept_devices ? *job.kept_devices : for_this_run)
                   .get(*job.group->shape, job.tree_options(), job.devices.numbers());
  }
}

Engines::~Engines() = default;

void Engines::observe(const LineSplitter& lines) {
  if (audition_) audition_->observe(lines);
}

/// The tree algorithm wants them as large as its memory allows.
std::optional<std::size_t> Engines::block_bytes() const {
  if (job_->engine == Engine::tbb) return bytes_for_the_cache;
  if (!devices_ || devices_->streams() == 0) return std::nullopt;
  if (job_->engine == Engine::automatic) return job_->device_terms.block_bytes;
  constexpr std::size_t device_bytes_a_letter = 256;
  constexpr std::size_t most_in_flight = std::size_t{1} << 30;
  const std::size_t for_each_stream = input_bytes_.value_or(most_in_flight) / devices_->streams() + 1;
  return std::clamp(
      std::min({devices_->free_bytes() / DevicePool::streams_a_device / device_bytes_a_letter,
                std::min(most_in_flight, memory_ceiling() / 256) / job_->thread_count(), for_each_stream}),
      bytes_for_the_cache, bytes_for_the_cache << 8);
}

unsigned Engines::block_count(unsigned threads) const {
  // While one group takes its second, the other threads go on through blocks of a millisecond.
  if (job_->is_survey()) return 1024 * std::min(threads, 64U);
  return job_->engine == Engine::cuda ? threads + 1 : 3 * threads;
}

void Engines::release_memory() {
  if (devices_) devices_->release_memory();
}

}  // namespace britton::detail
