#include "host/tree/scaling.hpp"

#include <algorithm>
#include <chrono>
#include <stdexcept>

namespace britton::detail {

Measurement measure(const BaumslagShape& shape, std::string_view word, std::uint32_t leaf_size,
                    Schedule schedule, Launch timed) {
  Measurement result;
  Budget budget;
  TreeCounts before;
  const auto count = [&](const TreeCounts& now, const std::function<Snapshot()>& snapshot) {
    const flat::Counters& to = now.device;
    const flat::Counters& from = before.device;
    const Census census = take_census(snapshot(), shape.base());
    result.levels.push_back(
        {now.merges - before.merges,
         {to.layers - from.layers, to.launches - from.launches, to.round_trips - from.round_trips,
          to.work - from.work, to.depth - from.depth, to.peak_bytes},
         census,
         now.long_sums - before.long_sums});
    Census& most = result.total.census;
    most = {std::max(most.nodes, census.nodes), std::max(most.chains, census.chains),
            std::max(most.support, census.support)};
    before = now;
  };
  const auto counting = make_tree_engine(Launch::strict, shape, {leaf_size, schedule, count});
  result.trivial = counting->are_trivial({&word, 1}, budget)[0];
  result.total.merges = before.merges;
  result.total.long_sums = before.long_sums;
  result.total.device = counting->counts().device;
  // The last level also reads the verdict.
  flat::Counters& last = result.levels.back().device;
  for (const auto counter : {&flat::Counters::layers, &flat::Counters::launches, &flat::Counters::round_trips,
                             &flat::Counters::work, &flat::Counters::depth})
    last.*counter += result.total.device.*counter - before.device.*counter;

  using Clock = std::chrono::steady_clock;
  Clock::time_point start;
  std::size_t level = 0;
  const auto time = [&](const TreeCounts& /*now*/, const std::function<Snapshot()>& /*snapshot*/) {
    const std::chrono::duration<double> spent = Clock::now() - start;
    result.total.seconds += result.levels.at(level++).seconds = spent.count();
    start = Clock::now();
  };
  const auto engine = make_tree_engine(timed, shape, {leaf_size, schedule, time});
  start = Clock::now();
  if (engine->are_trivial({&word, 1}, budget)[0] != result.trivial)
    throw std::logic_error("two launchers disagree");
  return result;
}

}  // namespace britton::detail
