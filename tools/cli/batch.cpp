// The commands that answer one line for each query.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "host/batch/records.hpp"
#include "host/batch/resumption.hpp"
#include "tools/cli/attendant.hpp"
#include "tools/cli/calls.hpp"

namespace britton::cli {
namespace {

using namespace detail;

std::vector<Input> gather_inputs(const BatchCall& call) {
  std::vector<Input> inputs;
  std::string text;
  for (const std::string& line : call.texts) {
    // A query that was cut short after a star must not take the next one with it.
    std::string_view last = std::string_view(line).substr(line.rfind('\n') + 1);
    const bool goes_on = trim_line(last);
    const auto end = static_cast<std::size_t>(last.data() + last.size() - line.data());
    const bool is_cut = goes_on && line[end] != '\\';
    text.append(line, 0, end).append(is_cut ? line_guard : "").append(line, end).append("\n");
  }
  if (!call.texts.empty()) inputs.push_back(text_input("<word>", text));
  for (const std::string& file : call.files) {
    require_apart(file, call.output);
    inputs.push_back(file_input(file, call.column));
  }
  return inputs;
}

/// In MiB. getrusage would give the peak of the process that started this one, if that was higher.
std::uint64_t peak_memory() {
  std::ifstream status("/proc/self/status");
  std::uint64_t kibibytes = 0;
  for (std::string field; status >> field;) {
    if (field == "VmHWM:") status >> kibibytes;
  }
  return kibibytes / 1024;
}

void print_stats(const Report& report, double seconds) {
  constexpr std::array engines{"sequential, with shortcuts", "sequential", "tbb", "cuda"};
  const Tally& tally = report.tally;
  fmt::print(stderr,
             "queries: {}\nerrors: {}\nunknown: {}\nbytes: {}\nseconds: {:.3f}\nns per byte: {:.2f}\npeak "
             "memory: {} MiB\nengine: {}\nthreads: {}\n",
             tally.queries, tally.errors, tally.unknown, tally.stored_bytes, seconds,
             1e9 * seconds / static_cast<double>(std::max<std::uint64_t>(tally.stored_bytes, 1)),
             peak_memory(), engines.at(static_cast<std::size_t>(report.engine)), report.threads);
  for (const DeviceUse& use : report.devices) {
    fmt::print(stderr, "device {}: {} batches{}{}\n", use.device, use.batches,
               use.failure.empty() ? "" : ", then failed: ", use.failure);
  }
  const TreeCounts& tree = report.tree;
  if (tree.device.launches == 0) return;
  fmt::print(stderr,
             "levels: {}\nmerges: {}\nsplit leaves: {}\nlong sums: {}\nlaunches: {}\nround trips: {}\nrounds "
             "in bulk: {}\n",
             tree.levels, tree.merges, tree.split_leaves, tree.long_sums, tree.device.launches,
             tree.device.round_trips, tree.bulk_rounds);
}

}  // namespace

int run(BatchCall call) {
  BatchJob& job = call.job;
  if (call.files.empty() && call.texts.empty()) call.files.emplace_back("-");
  const bool typed = std::ranges::count(call.files, "-") > 0 && isatty(STDIN_FILENO) != 0;
  job.line_buffered = job.line_buffered || typed;
  const std::vector<Input> inputs = gather_inputs(call);
  job.group = stand_in_for(*job.command, call.base, call.group.search);
  if (!job.group) job.group = call.group.make(job.command->needs);
  job.kept_devices = std::make_shared<DevicePools>();  // The check and the run then set them up once.

  std::optional<Attendant> attendant(std::in_place, total_bytes(inputs), !job.line_buffered);
  check_job(job);
  const Resumption resumption(call.output, job, inputs);
  const Resumption::Progress earlier = call.resume ? resumption.recover() : Resumption::Progress{};
  job.already_answered = earlier.answered;
  Output output(call.output, earlier.bytes);
  resumption.record();
  if (earlier.bytes == 0)
    attendant->deliver(output, RecordWriter::header(job.format, job.command->columns), "", {});

  const Report report =
      run_batch(job, inputs, [&](std::string_view answers, std::string_view messages, const Tally& so_far) {
        attendant->deliver(output, answers, messages, so_far);
      });
  output.close();
  if (!call.resume) resumption.remove();
  const double seconds = attendant->seconds();
  attendant.reset();
  if (call.stats) {
    print_stats(report, seconds);
    for (const auto& [stage, count] : report.stages.decided)
      fmt::print(stderr, "decided by {}: {}\n", stage, count);
  }
  if (report.stages.unchecked > 0 || (call.stats && job.cross_check))
    fmt::print(stderr, "without a second opinion: {}\n", report.stages.unchecked);
  return report.tally.errors > 0 || earlier.had_errors ? exit_errors : 0;
}

}  // namespace britton::cli
