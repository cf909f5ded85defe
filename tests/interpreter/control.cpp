// The instructions that steer lanes, and those by which the lanes of a warp work together.
#include <algorithm>
#include <span>

#include "tests/interpreter/opcodes.hpp"
#include "tests/interpreter/warp.hpp"

namespace britton::interpreter {
namespace {

enum class Shuffle : std::uint8_t { up, down, index };

/// Operands: the result, the value, the lane or distance, the clamp with the segment mask in its second byte.
template <Shuffle mode>
void shuffle_lanes(const Instruction& instruction, Warp& warp, Lanes lanes) {
  const Row values = warp.input(instruction.operands[1]);
  for_each_lane(lanes, [&](unsigned lane) {
    const auto own = static_cast<int>(lane);
    const auto given = static_cast<int>(warp.input(instruction.operands[2])[lane] & 31);
    const auto packed = static_cast<int>(warp.input(instruction.operands[3])[lane] & 0x1f1f);
    const int segment = packed >> 8;
    const int bound = (own & segment) | (packed & 31 & ~segment);
    const int source = mode == Shuffle::up     ? own - given
                       : mode == Shuffle::down ? own + given
                                               : (own & segment) | (given & ~segment);
    const bool is_inside = mode == Shuffle::up ? source >= bound : source <= bound;
    warp.output(instruction.operands[0])[lane] = values[static_cast<unsigned>(is_inside ? source : own)];
  });
}

enum class Vote : std::uint8_t { all, any, ballot };

template <Vote mode>
void vote(const Instruction& instruction, Warp& warp, Lanes lanes) {
  Lanes yes = 0;
  for_each_lane(lanes, [&](unsigned lane) {
    yes |= static_cast<Lanes>(warp.input(instruction.operands[1])[lane]) << lane;
  });
  const Lanes result =
      mode == Vote::ballot ? yes : static_cast<Lanes>(mode == Vote::all ? yes == lanes : yes != 0);
  for_each_lane(lanes, [&](unsigned lane) { warp.output(instruction.operands[0])[lane] = result; });
}

void synchronise_warp(const Instruction& /*instruction*/, Warp& warp, Lanes /*lanes*/) {
  if (!warp.paths.empty()) return;
  warp.met.time = ++*warp.launch->clock;
  // What one lane has acquired, all have now.
  const std::span acquired =
      std::span(warp.launch->handovers->acquired).subspan(warp.met.first, warp.met.count);
  std::ranges::fill(acquired, std::ranges::max(acquired));
}

}  // namespace

void add_control(Opcodes& table) {
  table["bra"] = table["bra.uni"] = {nullptr, 1, Flow::branch};
  table["ret"] = {nullptr, 0, Flow::exit};
  table["nanosleep.u32"] = {nullptr, 1, Flow::yield};
  // Every access is seen by all at once, so a fence has nothing to do.
  table["membar.cta"] = table["membar.gl"] = {[](const Instruction&, Warp&, Lanes) {}, 0};
  table["bar.sync"] = {nullptr, 1, Flow::barrier};
  table["bar.warp.sync"] = {synchronise_warp, 1, Flow::meet};
  table["shfl.sync.up.u32"] = {shuffle_lanes<Shuffle::up>, 5, Flow::meet};
  table["shfl.sync.down.u32"] = {shuffle_lanes<Shuffle::down>, 5, Flow::meet};
  table["shfl.sync.idx.u32"] = {shuffle_lanes<Shuffle::index>, 5, Flow::meet};
  table["vote.sync.all.pred"] = {vote<Vote::all>, 3, Flow::meet};
  table["vote.sync.any.pred"] = {vote<Vote::any>, 3, Flow::meet};
  table["vote.sync.ballot.u32"] = {vote<Vote::ballot>, 3, Flow::meet};
}

}  // namespace britton::interpreter
