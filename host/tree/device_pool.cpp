#include "host/tree/device_pool.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "kernels/launch/failures.hpp"

namespace britton::detail {

void DevicePool::add(int device) {
  TreeOptions options = options_;
  options.device = device;
  std::list<Member> fresh(1);
  Member& member = fresh.front();
  for (unsigned i = 0; i < streams_a_device; ++i)
    member.lanes.push_back({&member, make_tree_engine(Launch::cuda, shape_, options)});
  member.use.device = device;
  member.status = cuda_status(device);
  const std::lock_guard lock(mutex_);
  members_.splice(members_.end(), fresh);
  streams_ += streams_a_device;
}

DevicePool::Lane& DevicePool::take(std::size_t least_bytes) {
  std::unique_lock lock(mutex_);
  while (true) {
    Member* best = nullptr;
    for (Member& member : members_) {
      if (member.busy == streams_a_device || member.status.total_bytes < least_bytes ||
          (duty_ == Duty::optional && !member.use.failure.empty()))
        continue;
      if (best == nullptr ||
          std::pair(member.busy, member.use.batches) < std::pair(best->busy, best->use.batches))
        best = &member;
    }
    if (best != nullptr) {
      Lane& lane = *std::ranges::find(best->lanes, false, &Lane::is_busy);
      lane.is_busy = true;
      ++best->busy;
      return lane;
    }
    if (duty_ == Duty::optional) throw DeviceFailure("no device is free");
    freed_.wait(lock);
  }
}

void DevicePool::give_back(Lane& lane) {
  const std::lock_guard lock(mutex_);
  lane.counts = lane.engine->counts();
  lane.is_busy = false;
  --lane.member->busy;
  freed_.notify_all();
}

template <class Call>
auto DevicePool::on_a_stream(Call call) {
  for (std::size_t least_bytes = 0;;) {
    const auto lend = [this](Lane* lane) { give_back(*lane); };
    const std::unique_ptr<Lane, decltype(lend)> lane(&take(least_bytes), lend);
    Member& member = *lane->member;
    try {
      auto result = call(*lane->engine);
      const std::lock_guard lock(mutex_);
      ++member.use.batches;
      return result;
    } catch (const DeviceFull&) {
      lane->engine->release_memory();
      release_memory();
      least_bytes = member.status.total_bytes + 1;
      const std::lock_guard lock(mutex_);
      if (std::ranges::none_of(members_,
                               [&](const Member& other) { return other.status.total_bytes >= least_bytes; }))
        throw;
    } catch (const DeviceFailure& failure) {
      const std::lock_guard lock(mutex_);
      if (member.use.failure.empty() && duty_ == Duty::optional) streams_ -= streams_a_device;
      member.use.failure = failure.what();
      throw DeviceFailure(fmt::format("CUDA device {} failed: {}", member.use.device, failure.what()));
    }
  }
}

std::vector<bool> DevicePool::are_trivial(std::span<const std::string_view> words, Budget& budget) {
  return on_a_stream([&](TreeEngine& engine) { return engine.are_trivial(words, budget); });
}

std::optional<LineVerdicts> DevicePool::are_trivial(const RawLines& lines, Budget& budget) {
  return on_a_stream([&](TreeEngine& engine) { return engine.are_trivial(lines, budget); });
}

std::vector<bool> DevicePool::are_trivial(WordView words, Workspace& workspace) {
  return on_a_stream([&](TreeEngine& engine) { return engine.are_trivial(words, workspace); });
}

std::vector<Word> DevicePool::reduce(std::span<const std::string_view> words, Workspace& workspace) {
  return on_a_stream([&](TreeEngine& engine) { return engine.reduce(words, workspace); });
}

std::vector<Word> DevicePool::reduce(WordView words, Workspace& workspace) {
  return on_a_stream([&](TreeEngine& engine) { return engine.reduce(words, workspace); });
}

void DevicePool::release_memory() {
  const std::lock_guard lock(mutex_);
  for (Member& member : members_) {
    for (Lane& lane : member.lanes) {
      if (!lane.is_busy) lane.engine->release_memory();
    }
  }
}

TreeCounts DevicePool::counts() const {
  const std::lock_guard lock(mutex_);
  TreeCounts total;
  for (const Member& member : members_) {
    for (const Lane& lane : member.lanes) total += lane.counts;
  }
  return total;
}

std::size_t DevicePool::free_bytes() const {
  const std::lock_guard lock(mutex_);
  std::size_t least = std::numeric_limits<std::size_t>::max();
  for (const Member& member : members_) least = std::min(least, member.status.free_bytes);
  return least;
}

std::vector<DeviceUse> DevicePool::uses() const {
  const std::lock_guard lock(mutex_);
  std::vector<DeviceUse> all;
  for (const Member& member : members_) all.push_back(member.use);
  return all;
}

std::shared_ptr<DevicePool> DevicePools::get(const BaumslagShape& shape, const TreeOptions& options,
                                             const std::vector<int>& devices) {
  const std::lock_guard lock(mutex_);
  std::shared_ptr<DevicePool>& kept =
      pools_[{shape.p, shape.q, options.leaf_size, options.schedule, options.uses_window, devices}];
  // A forked child inherits the pools, but not their devices.
  if (!kept || cuda_device_count() == 0) {
    auto pool = std::make_shared<DevicePool>(shape, options, DevicePool::Duty::required);
    for (const int device : devices) pool->add(device);
    kept = std::move(pool);
  }
  return kept;
}

}  // namespace britton::detail
