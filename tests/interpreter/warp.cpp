#include "tests/interpreter/warp.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace britton::interpreter {

Lanes Warp::alive() const {
  Lanes lanes = 0;
  for (const Path& path : paths) lanes |= path.lanes;
  return lanes;
}

bool Warp::is_at_barrier() const {
  return !paths.empty() &&
         std::ranges::all_of(paths, [](const Path& path) { return path.state == Path::State::at_barrier; });
}

void Warp::run(unsigned quantum) {
  while (quantum > 0 && !paths.empty() && !is_at_barrier()) {
    std::uint32_t next_place = 0;
    Path* const chosen = choose_path(next_place);
    if (chosen == nullptr) throw Fault("the lanes of a warp wait for each other for ever");
    Path path = *chosen;
    *chosen = paths.back();
    paths.pop_back();
    try {
      follow(path, next_place, quantum);
    } catch (const Fault& fault) {
      throw Fault(fmt::format("{}, at PTX line {}", fault.what(), launch->kernel->code[path.place].line));
    }
    if (path.lanes != 0) paths.push_back(path);
  }
}

/// The running path that is furthest behind, joined by all others that stand there. `next_place` is where it
/// may come upon another.
Path* Warp::choose_path(std::uint32_t& next_place) {
  Path* chosen = nullptr;
  for (Path& path : paths) {
    if (path.state == Path::State::running && (chosen == nullptr || path.place < chosen->place))
      chosen = &path;
  }
  if (chosen == nullptr) return nullptr;
  Path joined = *chosen;
  next_place = ~std::uint32_t{0};
  std::erase_if(paths, [&](const Path& path) {
    if (path.state == Path::State::at_barrier) return false;
    if (path.place > joined.place) next_place = std::min(next_place, path.place);
    if (path.place == joined.place) joined.lanes |= path.lanes;
    return path.place == joined.place;
  });
  return &paths.emplace_back(joined);
}

/// Runs a path, which is not in `paths` meanwhile, until it parts, waits, or passes `next_place`.
void Warp::follow(Path& path, std::uint32_t next_place, unsigned& quantum) {
  const Instruction* const code = launch->kernel->code.data();
  do {
    const Instruction& instruction = code[path.place];
    --quantum;
    ++steps;
    lane_steps += static_cast<unsigned>(std::popcount(path.lanes));
    Lanes lanes = path.lanes;
    if (instruction.guard != Instruction::Guard::none) {
      const Row& predicate = input(instruction.predicate);
      Lanes holds = 0;
      for_each_lane(lanes, [&](unsigned lane) { holds |= static_cast<Lanes>(predicate[lane]) << lane; });
      lanes = instruction.guard == Instruction::Guard::if_true ? holds : lanes & ~holds;
    }
    switch (lanes == 0 ? Flow::next : instruction.flow) {
      case Flow::next:
        if (lanes != 0) instruction.effect(instruction, *this, lanes);
        ++path.place;
        break;
      case Flow::branch:
        if (lanes == path.lanes) {
          path.place = instruction.target;
          break;
        }
        paths.push_back({instruction.target, lanes});
        path = {path.place + 1, path.lanes & ~lanes};
        return;
      case Flow::jump: {
        const Row& places = input(instruction.operands[0]);
        const std::uint64_t first = places[static_cast<unsigned>(std::countr_zero(lanes))];
        Lanes together = 0;
        for_each_lane(lanes,
                      [&](unsigned lane) { together |= static_cast<Lanes>(places[lane] == first) << lane; });
        paths.push_back({static_cast<std::uint32_t>(first), together});
        path.lanes &= ~together;
        return;
      }
      case Flow::exit:
        path = {path.place + 1, path.lanes & ~lanes};
        // No one waits for a lane that has ended.
        for (Path& other : paths)
          other.state = other.state == Path::State::meeting ? Path::State::running : other.state;
        return;
      case Flow::yield:
        ++path.place;
        quantum = 0;
        return;
      case Flow::meet: {
        const auto waits_here = [&](const Path& other) {
          return other.place == path.place && other.state == Path::State::meeting;
        };
        // The next choice of a path joins the two.
        if (std::ranges::any_of(paths, waits_here)) return;
        const Row& mask = input(instruction.operands[instruction.count - 1U]);
        if ((mask[static_cast<unsigned>(std::countr_zero(lanes))] & alive()) != 0) {
          path.state = Path::State::meeting;
          return;
        }
        instruction.effect(instruction, *this, lanes);
        ++path.place;
        break;
      }
      case Flow::barrier:
        paths.push_back({path.place + 1, lanes, Path::State::at_barrier});
        path = {path.place + 1, path.lanes & ~lanes};
        return;
    }
  } while (quantum > 0 && path.place < next_place);
}

}  // namespace britton::interpreter
