// Collects all that decides how queries are answered: the group, the command, the engine and the limits.
#pragma once

#include "host/base/threads.hpp"
#include "host/query/commands.hpp"
#include "host/tree/device_pool.hpp"

namespace britton::detail {

enum class Engine : std::uint8_t { automatic, sequential, tbb, cuda };

/// The first is the default.
inline constexpr std::array<std::pair<std::string_view, Engine>, 4> engine_names{
    {{"auto", Engine::automatic},
     {"sequential", Engine::sequential},
     {"tbb", Engine::tbb},
     {"cuda", Engine::cuda}}};

constexpr bool is_tree(Engine engine) { return engine == Engine::tbb || engine == Engine::cuda; }

inline constexpr unsigned max_threads = 1024;

/// When `auto` takes a device. These are estimates, not measurements.
struct DeviceTerms {
  std::uint64_t least_bytes = std::uint64_t{256} << 20;  ///< Of input, for starting a driver to pay.
  std::size_t block_bytes = std::size_t{8} << 20;        ///< For its trial, and for each block after that.
  /// Over one core. Each of its streams keeps a thread from answering blocks itself.
  double speed_up = DevicePool::streams_a_device;
};

struct Job {
  std::shared_ptr<const GroupSpec> group;
  const Command* command = &find_command("solve");
  CommandFlags flags;
  AnswerForm form;

  Engine engine = Engine::automatic;
  std::uint32_t leaf_size = 0;
  Schedule schedule = Schedule::doubling;
  unsigned threads = 0;  ///< 0 is all.
  bool cross_check = false;

  DeviceChoice devices;
  DeviceTerms device_terms;
  /// If set, `cuda` takes its engines from here and leaves them for the next run.
  std::shared_ptr<DevicePools> kept_devices;

  Limits limits;
  std::optional<double> time_limit;
  const std::atomic<bool>* stop = nullptr;

  bool tietze = false;
  bool blank_is_identity = false;

  /// With --verdict-only, if that is set. Records for resuming depend on this text.
  [[nodiscard]] std::string command_name() const {
    return std::string(command->name) + (flags.verdict_only ? " --verdict-only" : "");
  }
  [[nodiscard]] const Command::WordProblem* word_problem() const { return command->word_problem_in(*group); }
  [[nodiscard]] bool is_survey() const { return command->subject == Command::Subject::many_groups; }
  [[nodiscard]] Holds holds() const { return is_survey() ? Holds::groups : Holds::words; }
  /// Whether it is `reduce`, and takes short flat words as arrays. The tree and its checks want programs.
  [[nodiscard]] bool has_short_forms() const {
    return command->needs == Ability::forms && group->make_short_forms && !is_tree(engine) && !cross_check;
  }
  /// For a job that has a word problem.
  [[nodiscard]] Verdict verdict_for(Triviality found) const {
    return command->word_problem->verdicts[static_cast<std::size_t>(found)];
  }
  [[nodiscard]] Budget budget() const { return Budget(limits, time_limit, stop); }
  [[nodiscard]] TreeOptions tree_options() const {
    return {.leaf_size = leaf_size, .schedule = schedule, .uses_window = !cross_check};
  }
  [[nodiscard]] unsigned thread_count() const { return threads > 0 ? threads : core_count(); }
};

}  // namespace britton::detail
