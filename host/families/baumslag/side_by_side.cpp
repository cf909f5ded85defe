#include "host/families/baumslag/side_by_side.hpp"

#include <algorithm>
#include <cstring>

#include "host/base/backoff.hpp"
#include "host/families/baumslag/lane_stacks.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

class SideBySide final : public WordStage {
 public:
  SideBySide(std::int64_t m, std::int64_t n, bool with_b, Instructions instructions)
      : solver_cycles_(n % m != 0          ? 100
                       : magnitude(m) == 1 ? 9
                                           : 32) {
    const std::optional<LaneStacks> affine = affine_lanes(m, n, instructions);
    const std::optional<LaneStacks> paths = path_lanes(m, n, instructions);
    const auto put_first = [&](const std::optional<LaneStacks>& stacks, std::size_t depth) {
      // An eighth of the lanes' time is lost in gaps and failures.
      if (!stacks || stacks->cycles(depth, 8, 8) >= 7 * stacks->lanes * next_cycles(0)) return;
      tries_.insert(tries_.begin(), {*stacks, depth});
    };
    if (with_b) {
      // The second depth holds 99 in 100 scrambled words of 200 letters.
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
    Backoff backoff{};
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
    for (std::span<const std::uint32_t> rest = words.places; !rest.empty();) {
      // A lane ends with room for less than a word, and the last round should not be nearly empty.
      const std::size_t rounds = whole_parts(bytes, lanes * most_steps / 4 * 3);
      const std::size_t room = std::min(bytes / (rounds * lanes) + bytes / rest.size() + 1, most_steps);
      const Dealt dealt = deal(words.all, rest, lanes, room);
      const std::span<const std::uint32_t> taken = rest.first(dealt.words);
      rest = rest.subspan(dealt.words);
      bytes -= dealt.bytes;
      const std::size_t steps = dealt.streams.steps;
      if (attempt.stacks.cycles(attempt.depth, steps, steps) < dealt.seated_bytes * solver_cycles_ &&
          attempt.backoff.is_due()) {
        budget.require_running();
        const auto [turns, decided] = read(attempt, dealt.streams, words.verdicts);
        // The next try is cheap only for so many words that its lanes are full.
        const std::size_t saved =
            std::min(solver_cycles_ * dealt.seated_bytes, cycles_if_left * lanes * steps);
        attempt.backoff.note(attempt.stacks.cycles(attempt.depth, steps, turns) * seats_.size() <
                             saved * decided);
      }
      for (const std::uint32_t place : taken) {
        *left = place;
        left += words.verdicts[place] == Triviality::open ? 1 : 0;
      }
    }
    return static_cast<std::size_t>(left - left_.data());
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

  /// Returns its turns, and how many words it has decided.
  std::pair<std::size_t, std::size_t> read(const Try& attempt, const LaneStreams& streams,
                                           std::span<Triviality> verdicts) {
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
    return {turns, seats_.size() - failed};
  }

  std::size_t solver_cycles_;  ///< About what a letter costs on the stack, whose frames depend on the group.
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
