// britton generate
#include <fmt/core.h>

#include "tools/cli/attendant.hpp"
#include "tools/cli/calls.hpp"

namespace britton::cli {

using namespace detail;

const Workload& find_workload(const Group& group, const std::string& family) {
  std::string known;
  for (const Workload& workload : group.workloads) {
    if (workload.name == family) return workload;
    known += fmt::format("\n  {:<10} {}", workload.name, workload.summary);
  }
  throw UsageError(fmt::format("{} has no family '{}'{}{}", group.name, excerpt(family),
                               known.empty() ? "" : "; it has", known));
}

int run(const GenerateCall& call) {
  const auto group = call.group.make();
  const Workload& workload = find_workload(*group, call.family);
  Attendant attendant(std::nullopt, false);
  Output words(call.output);
  std::optional<Output> answers;
  if (!call.answers.empty()) answers.emplace(call.answers);
  Random random(call.seed);
  std::string text;
  std::string verdicts;
  for (std::uint64_t i = 0; i < call.count; ++i) {
    const Sample sample = workload.make(random, call.length, i % 2 == 1);
    text.append(sample.text).append("\n");
    if (sample.trivial) verdicts.append(triviality(*sample.trivial).verdict).append("\n");
    if (text.size() < 1 << 16 && i + 1 < call.count) continue;
    attendant.deliver(words, text, "", {});
    if (answers) attendant.deliver(*answers, verdicts, "", {});
    text.clear();
    verdicts.clear();
  }
  words.close();
  if (answers) answers->close();
  return 0;
}

}  // namespace britton::cli
