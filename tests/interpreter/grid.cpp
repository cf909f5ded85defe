#include "tests/interpreter/grid.hpp"

#include <algorithm>
#include <numeric>

namespace britton::interpreter {

Work Scheduler::run(Launch& launch) {
  if (std::uint64_t{launch.blocks} * launch.block_threads > most_threads)
    throw Fault("too many threads to interpret");
  launch.clock = &clock_;
  launch.start = ++clock_;
  launch.handovers = &handovers_;
  // The times that earlier launches have left are before every access of this one.
  for (auto* times : {&handovers_.released, &handovers_.acquired})
    times->resize(std::max(times->size(), std::size_t{launch.blocks} * launch.block_threads));
  std::vector<std::uint32_t> order(launch.blocks);
  std::iota(order.begin(), order.end(), 0);
  if (!launch.is_library) std::shuffle(order.begin(), order.end(), random_);
  // Enough for a block of CUB's to look back on several that are unfinished, and few enough for the cache.
  const std::size_t resident = launch.is_library ? 6 : 2;

  Work work;
  for (auto next = order.begin(); next != order.end() || !warps_.empty();) {
    while (next != order.end() && blocks_.size() < resident) start_block(launch, *next++);
    std::swap(warps_[random_() % warps_.size()], warps_.back());
    Warp& warp = *warps_.back();
    if (warp.is_at_barrier()) continue;
    warp.run(static_cast<unsigned>(20 + random_() % 1000));
    ThreadBlock& block = *warp.block;
    if (warp.is_at_barrier()) ++block.waiting;
    if (warp.paths.empty()) {
      work = {work.warp_instructions + warp.steps, work.active_lanes + warp.lane_steps,
              std::max(work.critical_path, warp.steps)};
      spare_.push_back(std::move(warps_.back()));
      warps_.pop_back();
      --block.running;
    }
    if (block.running == 0) {
      std::erase_if(blocks_, [&](const auto& other) { return other.get() == &block; });
    } else if (block.waiting == block.running) {
      release_barrier(block);
    }
  }
  return work;
}

void Scheduler::start_block(const Launch& launch, std::uint32_t number) {
  const Kernel& kernel = *launch.kernel;
  const std::uint32_t threads = launch.block_threads;
  ThreadBlock& block =
      *blocks_.emplace_back(new ThreadBlock{Region(kernel.shared_bytes), {number * threads, threads, 0}});
  for (std::uint32_t first = 0; first < threads; first += warp_size) {
    if (spare_.empty()) spare_.push_back(std::make_unique<Warp>());
    Warp& warp = *warps_.emplace_back(std::move(spare_.back()));
    spare_.pop_back();
    ++block.running;
    const std::uint32_t count = std::min(warp_size, threads - first);
    warp.launch = &launch;
    warp.block = &block;
    warp.met = {number * threads + first, count, 0};
    warp.paths = {{0, all_lanes >> (warp_size - count)}};
    warp.steps = warp.lane_steps = 0;
    warp.local.resize(std::max(warp.local.size(), std::size_t{warp_size} * kernel.local_bytes), '\xab');
    if (warp.registers.size() < kernel.registers) warp.registers.resize(kernel.registers);
    for (unsigned lane = 0; lane < warp_size; ++lane) {
      const std::array<std::uint32_t, special_registers.size()> values{
          first + lane, threads, number, launch.blocks, lane, all_lanes << lane};
      for (std::size_t i = 0; i < values.size(); ++i) warp.registers[i][lane] = values[i];
    }
  }
}

void Scheduler::release_barrier(ThreadBlock& block) {
  block.waiting = 0;
  block.met.time = ++clock_;
  for (const auto& warp : warps_) {
    if (warp->block != &block) continue;
    for (Path& path : warp->paths) path.state = Path::State::running;
  }
}

}  // namespace britton::interpreter
