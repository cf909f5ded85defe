#include "host/families/baumslag/side_by_side.hpp"

#include <algorithm>
#include <cstring>

#include "host/families/baumslag/lane_stacks.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

/// About what a letter costs on the stack.
std::size_t solver_cycles(std::int64_t m, std::int64_t n, bool with_b) {
  if (n % m != 0) return 100;
  if (magnitude(m) > 1) return 32;
  return with_b ? 9 : 5;
}

class SideBySide final : public WordStage {
 public:
  SideBySide(std::int64_t m, std::int64_t n, bool with_b, Instructions instructions)
      : solver_cycles_(solver_cycles(m, n, with_b)) {
    const std::optional<LaneStacks> affine = affine_lanes(m, n, instructions);
    const std::optional<LaneStacks> paths = path_lanes(m, n, instructions);
    const auto put_first = [&](const std::optional<LaneStacks>& stacks, std::size_t depth) {
      // An eighth of the lanes' time is lost in gaps and failures.
      if (!stacks || stacks->cycles(depth, 8, 8) >= 7 * stacks->lanes * next_cycles(0)) return;
      tries_.insert(tries_.begin(), {*stacks, depth});
    };
    if (with_b) {
      // The lesser depth holds 99 in 100 scrambled words of 200 letters.
      for (const std::size_t depth : {LaneStacks::deepest, LaneStacks::rows_at_once})
        put_first(affine ? affine : paths, depth);
    } else {
      put_first(paths, 0);
      put_first(affine, 0);
    }
  }

  [[nodiscard]] std::size_t least_bytes() const override { return 4 * LaneStreams::tile; }

  void decide(const OpenWords& words, Budget& budget) override {
    if (!budget.limits().hold_machine_words()) return;
    OpenWords open = words;
    for (std::size_t i = 0; i < tries_.size() && open.size() > 0; ++i) {
      left_.resize(open.size());
      open.places = {left_.data(), run(tries_[i], next_cycles(i + 1), open, budget)};
      std::swap(left_, given_);
    }
  }

 private:
  /// Of a stream. All of them should stay in the cache, and a longer word is as quick on the stack.
  static constexpr std::size_t most_steps = 1 << 14;
  /// Words are copied in pieces of this size.
  static constexpr std::size_t piece = 32;

  struct Try {
    LaneStacks stacks;
    std::size_t depth;
    /// Whether its last round has paid. Until then, a round has only about one word for each lane.
    bool is_trusted = false;
    std::size_t resting = 0;  ///< For so many more bytes.
  };

  /// What a letter costs from the try with this index on, if all goes well.
  [[nodiscard]] std::size_t next_cycles(std::size_t index) const {
    if (index == tries_.size()) return solver_cycles_;
    const LaneStacks& stacks = tries_[index].stacks;
    return whole_parts(stacks.cycles(tries_[index].depth, 1, 1), stacks.lanes);
  }

  /// Where a word ends.
  struct Seat {
    std::uint32_t place;  ///< In its array.
    std::uint16_t step;
    std::uint16_t lane;
  };

  /// Writes the places of the words that stay open to left_, and returns how many there are.
  std::size_t run(Try& attempt, std::size_t cycles_if_left, const OpenWords& words, const Budget& budget) {
    const std::size_t lanes = attempt.stacks.lanes;
    std::size_t bytes = words.bytes();
    std::uint32_t* left = left_.data();
    std::span<const std::uint32_t> rest = words.places;
    while (!rest.empty() && attempt.resting == 0) {
      // A lane ends with room for less than a word, and the last round should not be nearly empty.
      const std::size_t rounds = whole_parts(bytes, lanes * most_steps / 4 * 3);
      const std::size_t usual = bytes / rest.size();
      // So few words cannot fill the lanes, and are not worth dealing.
      const std::size_t steps = std::min(usual, most_steps);
      if (attempt.stacks.cycles(attempt.depth, steps, steps) >= bytes * solver_cycles_) break;
      const std::size_t share = bytes / (rounds * lanes);
      const std::size_t room = (attempt.is_trusted ? share : std::min(share, usual / 4 + 256)) + usual + 1;
      const Dealt dealt = deal(words.all, rest, lanes, std::min(room, most_steps));
      budget.require_running();
      play(attempt, cycles_if_left, dealt, words.verdicts);
      for (const std::uint32_t place : rest.first(dealt.words)) {
        *left = place;
        left += words.verdicts[place] == Triviality::open ? 1 : 0;
      }
      rest = rest.subspan(dealt.words);
      bytes -= dealt.bytes;
    }
    attempt.resting -= std::min(attempt.resting, bytes);
    return static_cast<std::size_t>(std::ranges::copy(rest, left).out - left_.data());
  }

  struct Dealt {
    LaneStreams streams;
    std::size_t words = 0;  ///< Those that were too long for a stream, too.
    std::size_t bytes = 0;
    std::size_t seated_bytes = 0;
  };

  /// Fills one stream after the other, up to `room` bytes.
  Dealt deal(const WordArray& all, std::span<const std::uint32_t> places, std::size_t lanes,
             std::size_t room) {
    // An odd number of cache lines, so that the streams fall into different sets of the cache.
    const std::size_t stride = (whole_parts(room + piece, 64) | 1) * 64;
    text_.resize(lanes * stride);
    seats_.resize(places.size());
    const char* const end_of_text = all.text().data() + all.text().size();
    Seat* seat = seats_.data();
    Dealt dealt{{text_.data(), stride, 0}};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      char* const stream = &text_[lane * stride];
      std::size_t used = 0;
      for (; dealt.words < places.size(); ++dealt.words) {
        const std::uint32_t place = places[dealt.words];
        const std::string_view word = all[place];
        if (used + word.size() >= room) {
          if (word.size() < room) break;
          dealt.bytes += word.size() + 1;
          continue;
        }
        if (word.size() < piece && end_of_text - word.data() >= std::ptrdiff_t{piece}) {
          std::memcpy(stream + used, word.data(), piece);
        } else {
          word.copy(stream + used, word.size());
        }
        used += word.size();
        *seat++ = {place, static_cast<std::uint16_t>(used), static_cast<std::uint16_t>(lane)};
        stream[used++] = '\0';
      }
      std::memset(stream + used, 0, stride - used);
      dealt.seated_bytes += used;
      dealt.streams.steps = std::max(dealt.streams.steps, used);
    }
    seats_.resize(static_cast<std::size_t>(seat - seats_.data()));
    dealt.streams.steps = whole_parts(dealt.streams.steps, LaneStreams::tile) * LaneStreams::tile;
    dealt.bytes += dealt.seated_bytes;
    return dealt;
  }

  /// Reads one round, unless too few lanes would be at work.
  void play(Try& attempt, std::size_t cycles_if_left, const Dealt& dealt, std::span<Triviality> verdicts) {
    const LaneStreams& streams = dealt.streams;
    const auto cycles = [&](std::size_t turns) {
      return attempt.stacks.cycles(attempt.depth, streams.steps, turns);
    };
    if (cycles(streams.steps) >= dealt.seated_bytes * solver_cycles_) return;
    reports_.resize(2 * streams.steps);
    const LaneReports reports{reports_.data(), reports_.data() + streams.steps};
    const std::size_t turns = attempt.stacks.read(streams, attempt.depth, reports);
    std::size_t failed = 0;
    for (const Seat seat : std::span(seats_.data(), seats_.size())) {
      const std::uint32_t fails = reports.failures[seat.step] >> seat.lane & 1;
      const std::uint32_t is_trivial = reports.identities[seat.step] >> seat.lane & 1;
      verdicts[seat.place] = fails != 0 ? Triviality::open : static_cast<Triviality>(is_trivial);
      failed += fails;
    }
    // The next try is cheap only for so many words that its lanes are full.
    const std::size_t saved =
        std::min(solver_cycles_ * dealt.seated_bytes, cycles_if_left * attempt.stacks.lanes * streams.steps);
    attempt.is_trusted = cycles(turns) * seats_.size() < saved * (seats_.size() - failed);
    // A batch tends to be of one kind. This keeps the vain rounds to a small share of the time.
    attempt.resting = attempt.is_trusted ? 0 : 64 * cycles(turns) / solver_cycles_;
  }

  std::size_t solver_cycles_;
  std::vector<Try> tries_;
  PlainArray<std::uint32_t> given_;  ///< The places that the last try has left.
  PlainArray<std::uint32_t> left_;
  PlainArray<char> text_;
  PlainArray<Seat> seats_;
  PlainArray<std::uint32_t> reports_;
};

}  // namespace

std::unique_ptr<WordStage> side_by_side(std::int64_t m, std::int64_t n, bool with_b,
                                        Instructions instructions) {
  return std::make_unique<SideBySide>(m, n, with_b, instructions);
}

}  // namespace britton::detail
