#include "host/batch/pipeline.hpp"

#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <atomic>
#include <chrono>

#include "host/base/turn.hpp"
#include "host/batch/warden.hpp"

namespace britton::detail {
namespace {

using Clock = std::chrono::steady_clock;

/// A batch must be this long before starting a GPU's driver can pay. An estimate, not a measurement.
constexpr std::uint64_t bytes_worth_a_device = std::uint64_t{256} << 20;

Engine choose_engine(const Job& job, std::span<const Input> inputs) {
  const std::uint64_t bytes = total_bytes(inputs).value_or(0);
  const bool suits_device = job.group->shape && job.command->name == "solve" && bytes >= bytes_worth_a_device;
  return job.engine == Engine::automatic && suits_device && cuda_status().usable ? Engine::cuda : job.engine;
}

/// Blocks should take a millisecond or so: long enough to hide their overhead, and short enough to spread
/// slow queries over the cores. The tree algorithm wants them as large as its memory allows.
class BlockSize {
 public:
  BlockSize(Engine engine, unsigned threads) : adapts_(engine != Engine::tbb && engine != Engine::cuda) {
    constexpr std::size_t device_bytes_per_letter = 256;
    if (engine == Engine::tbb) bytes_ = largest;
    if (engine == Engine::cuda)
      bytes_ =
          std::clamp(cuda_status().free_bytes / device_bytes_per_letter / threads, largest, largest << 8);
  }

  [[nodiscard]] std::size_t bytes() const { return bytes_; }

  void observe(std::size_t bytes, Clock::duration time) {
    const double per_millisecond =
        static_cast<double>(bytes) / (std::chrono::duration<double, std::milli>(time).count() + 1e-3);
    if (adapts_)
      bytes_ = std::clamp(static_cast<std::size_t>(per_millisecond), smallest,
                          std::min(largest, 16 * bytes + smallest));
  }

 private:
  static constexpr std::size_t smallest = 32;
  static constexpr std::size_t largest = 1 << 18;

  bool adapts_;
  std::atomic<std::size_t> bytes_ = smallest;
};

}  // namespace

void check_job(const Job& job) { const Worker trial(job, job.engine); }

Report run_batch(const Job& job, std::span<const Input> inputs, const Sink& sink) {
  Report report;
  report.engine = choose_engine(job, inputs);
  report.threads = job.thread_count();
  // Two streams are enough for one's copies to overlap the other's kernels.
  const unsigned lanes = job.line_buffered               ? 1
                         : report.engine == Engine::cuda ? std::min(report.threads, 2U)
                                                         : report.threads;
  Crew crew(job, report.engine);
  Reader reader(job, inputs);
  MemoryWarden warden(reader, crew, lanes);
  BlockSize block_size(report.engine, lanes);
  std::exception_ptr unreadable;

  const auto read = [&]() -> Block* {
    const Turn serial(&reader);
    if (job.stop != nullptr && *job.stop) throw Stopped();
    try {
      return warden.read(block_size.bytes());
    } catch (const UsageError&) {
      unreadable = std::current_exception();
    }
    return nullptr;
  };
  const auto answer = [&](Block* block) {
    const Turn own(block);
    const Clock::time_point start = Clock::now();
    warden.answer(*block);
    block_size.observe(block->text.size(), Clock::now() - start);
    return block;
  };
  const auto deliver = [&](Block* block) {
    const Turn serial(&report);
    const Turn own(block);
    report.tally = {report.tally.queries + block->tally.queries, report.tally.errors + block->tally.errors,
                    report.tally.unknown + block->tally.unknown, block->tally.stored_bytes};
    sink(block->answers, block->messages, report.tally);
    warden.give_back(*block);
  };

  const auto run_until_pause = [&] {
    if (lanes == 1) {
      while (Block* block = read()) deliver(answer(block));
      return;
    }
    // Static, so that a thread finds it before it looks at anything that was captured.
    static char start = 0;
    const auto first = [&](tbb::flow_control& control) {
      Turn::follow(&start);
      Block* block = read();
      if (block == nullptr) control.stop();
      return block;
    };
    // A thread's first task may be a block that had to wait for its delivery.
    const auto last = [&](Block* block) {
      Turn::follow(&start);
      deliver(block);
    };
    const auto stages = tbb::make_filter<void, Block*>(tbb::filter_mode::serial_in_order, first) &
                        tbb::make_filter<Block*, Block*>(tbb::filter_mode::parallel, answer) &
                        tbb::make_filter<Block*, void>(tbb::filter_mode::serial_in_order, last);
    { const Turn begin(&start); }
    tbb::parallel_pipeline(report.engine == Engine::cuda ? lanes : 3 * lanes, stages);
    Turn::follow(&reader);
    Turn::follow(&report);
  };

  std::optional<tbb::global_control> more_than_cores;
  if (static_cast<int>(report.threads) > tbb::info::default_concurrency()) {
    more_than_cores.emplace(tbb::global_control::max_allowed_parallelism, report.threads);
  }
  tbb::task_arena(static_cast<int>(report.threads)).execute([&] {
    for (run_until_pause(); reader.is_paused(); run_until_pause()) {
      if (!warden.make_way()) continue;
      Block* block = read();
      if (block == nullptr) return;
      deliver(answer(block));
    }
  });
  if (unreadable) std::rethrow_exception(unreadable);
  report.tree = crew.tree_counts();
  return report;
}

}  // namespace britton::detail
