#include "host/batch/pipeline.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <tbb/global_control.h>
#include <tbb/info.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <system_error>

#include "host/batch/records.hpp"
#include "host/batch/session.hpp"

namespace britton::detail {
namespace {

using Clock = std::chrono::steady_clock;

/// A batch must be this long before starting a GPU's driver can pay. An estimate, not a measurement.
constexpr std::uint64_t bytes_worth_a_device = std::uint64_t{256} << 20;

class Counting final : public Source {
 public:
  Counting(std::unique_ptr<Source> source, std::uint64_t& count)
      : source_(std::move(source)), count_(&count) {}

  std::size_t read(char* bytes, std::size_t capacity) override {
    const std::size_t count = source_->read(bytes, capacity);
    *count_ += count;
    return count;
  }

 private:
  std::unique_ptr<Source> source_;
  std::uint64_t* count_;
};

/// Objects that are costly to make, lent to one task at a time.
template <class T>
class Shelf {
 public:
  template <class... Arguments>
  T& take(Arguments&&... arguments) {
    const std::lock_guard lock(mutex_);
    if (free_.empty()) return all_.emplace_back(std::forward<Arguments>(arguments)...);
    T* item = free_.back();
    free_.pop_back();
    return *item;
  }
  void give_back(T& item) {
    const std::lock_guard lock(mutex_);
    free_.push_back(&item);
  }
  [[nodiscard]] const std::deque<T>& all() const { return all_; }

 private:
  std::mutex mutex_;
  std::deque<T> all_;
  std::vector<T*> free_;
};

struct Block {
  FlatStack<char> text;
  const Input* input = nullptr;
  std::uint64_t first_line = 1;
  std::uint64_t queries_before = 0;  ///< Counted only if some queries are passed over.
  std::shared_ptr<Definitions> definitions;
  std::size_t definitions_before = 0;

  std::string answers;
  std::string messages;
  Tally tally;
};

Engine choose_engine(const Job& job, std::span<const Input> inputs) {
  std::uint64_t bytes = 0;
  for (const Input& input : inputs) bytes += input.bytes.value_or(0);
  const bool suits_device = job.group->shape && job.command->name == "solve" && bytes >= bytes_worth_a_device;
  return job.engine == Engine::automatic && suits_device && cuda_status().usable ? Engine::cuda : job.engine;
}

class Worker {
 public:
  Worker(const Job& job, Engine engine) : job_(&job), session_(job, engine) {
    if (job.cross_check)
      rival_.emplace(job, engine == Engine::tbb || engine == Engine::cuda ? Engine::sequential : Engine::tbb);
  }

  void work(Block& block) {
    split(block);
    std::vector<Task> second = rival_ ? tasks_ : std::vector<Task>{};
    session_.work(tasks_, block.definitions);
    if (rival_) rival_->work(second, block.definitions);
    for (std::size_t i = 0; i < second.size(); ++i) compare(tasks_[i], second[i].answer);

    const RecordWriter writer(job_->format, block.input->name);
    for (const Task& task : tasks_) {
      for (const QueryError& error : task.errors) {
        const Place place = task.line.place(error.offset());
        block.messages += fmt::format("{}:{}:{}: {}\n", excerpt(block.input->name, block.input->name.size()),
                                      place.line, place.column, error.what());
        ++block.tally.errors;
      }
      if (!task.is_query) continue;
      writer.write(block.answers, task.line.number, task.answer);
      ++block.tally.queries;
      if (task.answer.verdict == std::string_view("unknown")) ++block.tally.unknown;
    }
  }

  [[nodiscard]] TreeCounts tree_counts() const { return session_.tree_counts(); }

 private:
  void split(const Block& block) {
    tasks_.clear();
    joined_.clear();
    std::size_t definitions = block.definitions_before;
    std::uint64_t number = block.queries_before;
    const Shard shard = job_->shard;
    // The number of the last query that an earlier run has answered.
    const std::uint64_t done =
        job_->already_answered == 0
            ? 0
            : (shard.index + shard.count - 1) % shard.count + 1 + (job_->already_answered - 1) * shard.count;
    LineSplitter splitter({block.text.data(), block.text.size()}, block.first_line);
    for (Line line; splitter.next(line);) {
      const LineKind kind = classify(line, job_->blank_is_identity);
      if (kind == LineKind::nothing) continue;
      if (kind == LineKind::query && (!shard.has(++number) || number <= done)) continue;
      if (line.text.data() != line.stored.data()) line.text = joined_.emplace_back(line.text);
      tasks_.push_back({line, kind == LineKind::query, definitions});
      if (kind == LineKind::definitions) ++definitions;
    }
  }

  static void compare(Task& task, const Answer& other) {
    if (!task.is_query || !task.answer.is_decided() || !other.is_decided() ||
        task.answer.verdict == other.verdict)
      return;
    task.errors.emplace_back(
        fmt::format("THE ENGINES DISAGREE: '{}' against '{}'. This is a bug; please report the query",
                    excerpt(task.answer.verdict), excerpt(other.verdict)));
    task.answer = {"error", task.errors.back().what()};
  }

  const Job* job_;
  Session session_;
  std::optional<Session> rival_;
  std::vector<Task> tasks_;
  std::deque<std::string> joined_;
};

/// The first stage. It notes what later lines depend on, so that blocks can be answered in any order.
class Reader {
 public:
  Reader(const Job& job, std::span<const Input> inputs) : job_(&job), inputs_(inputs) {}

  bool read(Block& block, std::size_t bytes) {
    std::uint64_t lines = 0;
    while (!blocks_ || (lines = blocks_->read(block.text, bytes)) == 0) {
      if (next_input_ == inputs_.size()) return false;
      const Input& input = inputs_[next_input_++];
      source_ = decoded(std::make_unique<Counting>(input.open(), stored_bytes_), input.name);
      blocks_.emplace(*source_, job_->limits.line_length, job_->line_buffered);
      definitions_ = std::make_shared<Definitions>();
      for (const std::string& text : input.definitions) definitions_->add({text, text});
      line_ = input.first_line;
    }
    block.input = &inputs_[next_input_ - 1];
    block.first_line = std::exchange(line_, line_ + lines);
    block.queries_before = queries_;
    block.definitions = definitions_;
    block.definitions_before = definitions_->size();
    block.answers.clear();
    block.messages.clear();
    block.tally = {0, 0, 0, stored_bytes_};

    const std::string_view text(block.text.data(), block.text.size());
    if (job_->shard.count == 1 && job_->already_answered == 0 && text.find(':') == std::string_view::npos)
      return true;
    LineSplitter splitter(text, block.first_line);
    for (Line line; splitter.next(line);) {
      const LineKind kind = classify(line, job_->blank_is_identity);
      if (kind == LineKind::definitions) definitions_->add(line);
      if (kind == LineKind::query) ++queries_;
    }
    return true;
  }

 private:
  const Job* job_;
  std::span<const Input> inputs_;
  std::size_t next_input_ = 0;
  std::unique_ptr<Source> source_;
  std::optional<BlockReader> blocks_;
  std::shared_ptr<Definitions> definitions_;
  std::uint64_t line_ = 1;
  std::uint64_t queries_ = 0;
  std::uint64_t stored_bytes_ = 0;
};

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

Input file_input(const std::string& path) {
  Input input{path, [path] { return file_source(path); }};
  struct stat status {};
  const bool found = path == "-" ? fstat(STDIN_FILENO, &status) == 0
                                 : stat(path.c_str(), &status) == 0 && access(path.c_str(), R_OK) == 0;
  if (!found || S_ISDIR(status.st_mode)) {
    throw UsageError(
        fmt::format("cannot read {}: {}", path, std::generic_category().message(found ? EISDIR : errno)));
  }
  if (S_ISREG(status.st_mode)) input.bytes = status.st_size;
  return input;
}

Input text_input(std::string name, std::string text) {
  const std::uint64_t bytes = text.size();
  return {std::move(name), [text = std::move(text)] { return string_source(text); }, bytes};
}

void check_job(const Job& job) { const Worker trial(job, job.engine); }

Report run_batch(const Job& job, std::span<const Input> inputs, const Sink& sink) {
  Report report;
  report.engine = choose_engine(job, inputs);
  report.threads = job.threads > 0 ? job.threads : static_cast<unsigned>(tbb::info::default_concurrency());
  // Two streams are enough for one's copies to overlap the other's kernels.
  const unsigned lanes = job.line_buffered               ? 1
                         : report.engine == Engine::cuda ? std::min(report.threads, 2U)
                                                         : report.threads;
  Shelf<Worker> workers;
  Shelf<Block> blocks;
  Reader reader(job, inputs);
  BlockSize block_size(report.engine, lanes);
  std::exception_ptr unreadable;

  const auto read = [&]() -> Block* {
    if (job.stop != nullptr && *job.stop) throw Stopped();
    try {
      Block& block = blocks.take();
      if (reader.read(block, block_size.bytes())) return &block;
    } catch (const UsageError&) {
      unreadable = std::current_exception();
    }
    return nullptr;
  };
  const auto answer = [&](Block* block) {
    const Clock::time_point start = Clock::now();
    Worker& worker = workers.take(job, report.engine);
    // A thread that waits for its own kernels must not pick up another block meanwhile.
    tbb::this_task_arena::isolate([&] { worker.work(*block); });
    workers.give_back(worker);
    block_size.observe(block->text.size(), Clock::now() - start);
    return block;
  };
  const auto deliver = [&](Block* block) {
    report.tally = {report.tally.queries + block->tally.queries, report.tally.errors + block->tally.errors,
                    report.tally.unknown + block->tally.unknown, block->tally.stored_bytes};
    sink(block->answers, block->messages, report.tally);
    blocks.give_back(*block);
  };

  std::optional<tbb::global_control> more_than_cores;
  if (static_cast<int>(report.threads) > tbb::info::default_concurrency()) {
    more_than_cores.emplace(tbb::global_control::max_allowed_parallelism, report.threads);
  }
  tbb::task_arena(static_cast<int>(report.threads)).execute([&] {
    if (lanes == 1) {
      while (Block* block = read()) deliver(answer(block));
      return;
    }
    const auto first = [&](tbb::flow_control& control) {
      Block* block = read();
      if (block == nullptr) control.stop();
      return block;
    };
    tbb::parallel_pipeline(report.engine == Engine::cuda ? lanes : 3 * lanes,
                           tbb::make_filter<void, Block*>(tbb::filter_mode::serial_in_order, first) &
                               tbb::make_filter<Block*, Block*>(tbb::filter_mode::parallel, answer) &
                               tbb::make_filter<Block*, void>(tbb::filter_mode::serial_in_order, deliver));
  });
  if (unreadable) std::rethrow_exception(unreadable);
  for (const Worker& worker : workers.all()) report.tree += worker.tree_counts();
  return report;
}

}  // namespace britton::detail
