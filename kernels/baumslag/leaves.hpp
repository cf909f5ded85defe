// Makes the leaves of the tree algorithm. One thread Britton-reduces a short run of letters, with a stack of
// machine words. Where an exponent would overflow, the leaf is split, and the tree merges the pieces later.
// The work is linear.
#pragma once

#include "kernels/baumslag/store.hpp"
#include "kernels/baumslag/window.hpp"
#include "kernels/launch/clones.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

/// Builds its pieces in place, one after the other. n letters need room for n + 1 runs and bricks: a letter
/// adds at most one of each, and a piece cannot overflow without a letter that has added none.
class LeafStack {
 public:
  BRITTON_HD LeafStack(const Relation& relation, View<Run> runs, View<Brick> bricks, Index first_run,
                       Index first_brick)
      : p_(relation.p),
        q_(relation.q),
        by_p_(relation.by_p),
        by_pq_(relation.by_pq),
        runs_(runs),
        bricks_(bricks),
        run_(first_run),
        brick_(first_brick),
        bottom_(first_run) {}

  BRITTON_HD void read(const Text& text, Span letters) {
    const Index end = letters.begin + letters.size;
    for (Index i = letters.begin; i < end; ++i) {
      if (i + 8 <= end) {
        std::int64_t k = 0;
        i += skip_as(load_letters(text, i), k);
        push_a(k);
      }
      const int sign = exponent_of(text[i]);
      const std::uint32_t generator = generator_of(text[i]);
      if (generator == gen_t) {
        step_t(sign);
      } else if (generator == gen_b) {
        push_b(sign);
      } else {
        push_a(sign);
      }
    }
  }

  /// The same for p = 1. The window reduces the letters until it is full, and then hands over its word.
  BRITTON_HD void read(const Window& window, const Text& text, Span letters) {
    WindowFrame frames[window_frames];
    const std::size_t end = letters.begin + letters.size;
    for (std::size_t next = letters.begin; next < end;) {
      WindowStack stack{frames, frames + window_frames - 1};
      next = window.read(stack, text, next, end);
      *stack.above = {stack.m, 0, stack.flags};
      const auto element = [&](const WindowFrame* frame) { return window.element(stack, frame); };
      const WindowFrame* frame = frames;
      for (; frame <= stack.above && (frame == frames || push_b(frame->beta())); ++frame)
        push(element(frame));
      // Once a b stays, the rest of the window's word is reduced as it is.
      while (frame < stack.above) {
        frame = window.is_binary() ? pack<true>(window, frame, stack.above)
                                   : pack<false>(window, frame, stack.above);
        if (frame == stack.above) break;
        fill(element(frame));
        open((++frame)->beta());
      }
      if (frame == stack.above) fill(element(frame));
    }
  }

  /// The same for p > 1. Where little cancels, the window only adds work, so it then rests for ever longer.
  BRITTON_HD void read(const PathWindow& window, const Text& text, Span letters) {
    const Index end = letters.begin + letters.size;
    for (Index next = letters.begin, rest = 0, likely = Turns::most_letters; next < end;) {
      if (window.has_group()) {
        const Index first = next;
        const Index handed_over = read_until_full(window, text, next, end, likely);
        likely = next - first + 8;
        rest = 4 * handed_over > next - first ? 2 * rest + 4 * (next - first) : 0;
      }
      const Index count = window.has_group() ? lesser(rest, end - next) : end - next;
      read(text, {next, count});
      next += count;
    }
  }

  /// Stores the top of the stack, and returns the index past the last brick.
  BRITTON_HD Index finish() {
    runs_[run_] = {{height_}, {k_}};
    bricks_[brick_] = Brick::stored({bottom_, run_ + 1 - bottom_}, beta_);
    return brick_ + 1;
  }

  /// The index past the last run.
  [[nodiscard]] BRITTON_HD Index end_of_runs() const { return run_ + 1; }

  [[nodiscard]] BRITTON_HD Index pieces() const { return pieces_; }

 private:
  /// They are local memory on a device.
  static constexpr Index window_frames = 96;

  /// Returns how many letters t and b are left of what it has read.
  BRITTON_HD Index read_until_full(const PathWindow& window, const Text& text, Index& next, Index end,
                                   Index likely) {
    PathFrame frames[window_frames];
    const PathWindow::End stop = window.read(frames, frames + window_frames - 1, text, next, end, likely);
    next = static_cast<Index>(stop.next);
    Index count = 0;
    // Once a b stays, the rest of the window's word is reduced as it is.
    bool may_cancel = true;
    for (const PathFrame* frame = frames; frame <= stop.top; ++frame) {
      if (!may_cancel) {
        open(frame->beta);
      } else if (frame != frames) {
        may_cancel = push_b(frame->beta);
      }
      for (int place = frame->length; place-- > 0;) {
        const auto [r, sign] = window.digit(frame->path, place);
        push_a(r);
        may_cancel ? step_t(sign) : advance(height_ + sign);
      }
      push_a(frame->k);
      count += 1 + static_cast<Index>(frame->length);
    }
    push_t(stop.ts);
    return count;
  }

  /// Makes bricks of the frames, the first of which is the empty top brick, while they fit. Returns the next.
  template <bool binary>
  BRITTON_HD const WindowFrame* pack(const Window& window, const WindowFrame* frame, const WindowFrame* end) {
    const View<Brick> bricks = bricks_;
    Index next = brick_;
    for (; frame < end; ++frame) {
      const Fraction a = window.fraction<binary>(frame->m);
      // The heights of a window always fit.
      if (!Brick::holds({a.k, 0, 0})) break;
      bricks[next++] = Brick::in_place({a.k, a.f, frame->h}, frame->beta());
    }
    brick_ = next;
    beta_ = frame->beta();
    return frame;
  }

  /// With beta = 0 this starts a new piece.
  BRITTON_HD void open(int beta) {
    brick_ = finish();
    bottom_ = ++run_;
    beta_ = beta;
    height_ = k_ = start_ = 0;
    if (beta == 0) ++pieces_;
  }

  BRITTON_HD void close() {
    const Brick below = bricks_[--brick_];
    beta_ = below.beta();
    if (!below.is_stored()) {
      run_ = bottom_;
      return fill(below.element());
    }
    bottom_ = below.runs().begin;
    load_start(below.runs().last());
    height_ = runs_[run_].height.bits;
    k_ = runs_[run_].k.bits;
  }

  /// Makes a lower run the top one, but for its height and k.
  BRITTON_HD void load_start(Index run) {
    run_ = run;
    start_ = runs_[run - (run == bottom_ ? 0 : 1)].height.bits;
  }

  BRITTON_HD void push_a(std::int64_t k) {
    if (!fits_word(k_ + k)) open(0);
    k_ += k;
  }

  /// Cancels t's towards `goal` as far as they pinch. Returns false if it stopped for an overflow.
  BRITTON_HD bool retreat(std::int64_t goal, int direction) {
    while (sign_of(start_ - height_) == direction && height_ != goal && divides(p_, k_)) {
      const std::int64_t target = direction > 0 ? lesser(start_, goal) : greater(start_, goal);
      std::int64_t height = target;
      std::int64_t k = k_;
      if (direction < 0 || magnitude(q_) == 1) {
        if (!scale_up(k, q_, magnitude(height_ - target))) return false;
      } else if (k != 0) {
        for (height = height_; height != target && divides(p_ * q_, k); ++height)
          k = q_ == 2 ? k / 2 : k / q_;
      }
      if (height == start_) {
        if (!fits_word(k += runs_[run_ - 1].k.bits)) return false;
        load_start(run_ - 1);
      }
      height_ = height;
      k_ = k;
      if (height != target) break;
    }
    return true;
  }

  /// Goes on to a height without cancelling.
  BRITTON_HD void advance(std::int64_t goal) {
    if (goal == height_) return;
    const bool fresh = (k_ | static_cast<std::int64_t>(run_ == bottom_)) != 0;
    runs_[run_] = {{height_}, {k_}};
    run_ += fresh ? 1 : 0;
    start_ = fresh ? height_ : start_;
    k_ = 0;
    height_ = goal;
  }

  /// Makes an empty brick that element, without a branch.
  BRITTON_HD void fill(SmallElement x) {
    const auto moves = static_cast<Index>(x.h != x.f);
    runs_[run_] = {};
    run_ += static_cast<Index>(x.f != 0);
    runs_[run_] = {{x.f}, {x.k}};
    run_ += moves;
    height_ = x.h;
    start_ = x.f * moves;
    k_ = x.k * (1 - moves);
  }

  BRITTON_HD void push(SmallElement x) {
    if (x.k == 0) return push_t(x.h);
    push_t(x.f);
    push_a(x.k);
    push_t(x.h - x.f);
  }

  BRITTON_HD void push_t(std::int64_t x) {
    std::int64_t goal = height_ + x;
    if (!fits_word(goal) || (x != 0 && !retreat(goal, sign_of(x)))) {
      goal -= height_;
      open(0);
    }
    advance(goal);
  }

  /// push_t for one letter, with a single branch that is hard to predict.
  BRITTON_HD void step_t(int sign) {
    constexpr std::int64_t safe = word_bound >> 17;
    if (magnitude(k_) > safe || magnitude(height_) > safe) return push_t(sign);
    std::int64_t ignored = 0;
    std::int64_t lowered = 0;
    const int divisible = sign < 0 ? by_p_.divide(k_, ignored) : by_pq_.divide(k_, lowered);
    if ((static_cast<int>((start_ - height_) * sign > 0) & divisible) == 0) return advance(height_ + sign);
    const std::int64_t k = sign < 0 ? k_ * q_ : lowered * p_;
    const std::int64_t height = height_ + sign;
    const bool ends = height == start_;
    const std::int64_t total = k + (ends ? runs_[run_ - 1].k.bits : 0);
    if (!fits_word(total)) return push_t(sign);
    load_start(run_ - (ends ? 1 : 0));
    height_ = height;
    k_ = total;
  }

  /// Returns whether it pinches.
  BRITTON_HD bool push_b(int sign) {
    std::int64_t exponent = 0;
    if (beta_ != -sign || !(sign < 0 ? is_power_of_a(exponent) : is_power_of_t(exponent))) {
      open(sign);
      return false;
    }
    close();
    sign < 0 ? push_t(exponent) : push_a(exponent);
    return true;
  }

  BRITTON_HD bool is_power_of_a(std::int64_t& exponent) const {
    exponent = k_;
    return run_ == bottom_;
  }

  BRITTON_HD bool is_power_of_t(std::int64_t& exponent) {
    exponent = height_;
    const bool exact = exponent == 0 || retreat(0, -sign_of(exponent));
    if (run_ == bottom_ && k_ == 0) return true;
    advance(exponent);
    if (!exact) open(0);
    return false;
  }

  std::int64_t p_;
  std::int64_t q_;
  Divisor by_p_;
  Divisor by_pq_;
  View<Run> runs_;
  View<Brick> bricks_;
  Index run_;
  Index brick_;
  Index bottom_;  ///< The first run of the top brick.
  Index pieces_ = 1;
  int beta_ = 0;
  std::int64_t height_ = 0;  ///< The top run stays in registers.
  std::int64_t k_ = 0;
  std::int64_t start_ = 0;  ///< The height of the run below it, or 0.
};

struct Leaf {
  Index end = 0;  ///< Past its last brick.
  Index pieces = 0;
  Index bricks = 0;
  Index runs = 0;
};

// With every call inlined, the stack's fields are registers.
[[gnu::flatten]] BRITTON_CLONES BRITTON_HD inline Leaf reduce_leaf(const StoreView& store,
                                                                   View<Window> window,
                                                                   const PathWindow& paths, const Text& text,
                                                                   Span letters, Index first_run,
                                                                   Index first_brick) {
  LeafStack stack(store.relation, store.runs, store.bricks, first_run, first_brick);
  window.size > 0 ? stack.read(window[0], text, letters) : stack.read(paths, text, letters);
  const Index end = stack.finish();
  return {end, stack.pieces(), end - first_brick, stack.end_of_runs() - first_run};
}

/// Reduced pieces, grouped by the word that they spell.
struct Pieces {
  Segments by_word;
  View<Span> spans;
  Index splits = 0;  ///< How many more pieces there are than leaves.
  View<Leaf> leaves{};
};

/// Cuts each word, a span of `text`, into leaves and reduces them. The words lie in order.
inline Pieces reduce_leaves(Store& store, View<char> text, View<Span> words, Index leaf_size) {
  Device& device = store.device;
  const Ragged leaves = spread(device, words.size, [=] BRITTON_HD(Index w) {
    return greater<Index>(1, whole_parts(words[w].size, leaf_size));
  });
  const std::size_t room_items = std::size_t{text.size} + leaves.items;
  if (room_items > max_items) throw std::bad_alloc();
  const View<Span> letters = device.make<Span>(leaves.items);
  const View<Index> room = offsets(device, leaves.items, [=] BRITTON_HD(Index leaf) {
    const Span word = words[leaves.owner[leaf]];
    const Index skipped = leaves.position(leaf) * leaf_size;
    letters[leaf] = {word.begin + skipped, lesser(leaf_size, word.size - skipped)};
    return letters[leaf].size + 1;
  });
  const Index first_run = store.runs.extend(room_items, Fill::sparse);
  const Index first_brick = store.bricks.extend(room_items, Fill::sparse);
  const StoreView view = store.view();
  const PathWindow paths = store.paths;
  const View<Leaf> reduced = device.make<Leaf>(leaves.items);
  device.launch_on_text(text, letters, view.window,
                        [=] BRITTON_HD(Index leaf, const Text& near, View<Window> window) {
                          reduced[leaf] = reduce_leaf(view, window, paths, near, letters[leaf],
                                                      first_run + room[leaf], first_brick + room[leaf]);
                        });

  const Segments pieces =
      lay_out(device, leaves.items, [=] BRITTON_HD(Index leaf) { return reduced[leaf].pieces; });
  const View<Span> spans = device.make<Span>(pieces.items);
  device.launch(leaves.items, [=] BRITTON_HD(Index leaf) {
    Index end = reduced[leaf].end;
    for (Index piece = reduced[leaf].pieces - 1, b = end - 1; piece > 0; --b) {
      if (view.bricks[b].beta() != 0) continue;
      spans[pieces.starts[leaf] + piece--] = {b, end - b};
      end = b;
    }
    const Index begin = first_brick + room[leaf];
    spans[pieces.starts[leaf]] = {begin, end - begin};
  });
  const View<Index> starts = tabulate<Index>(
      device, words.size + 1, [=] BRITTON_HD(Index w) { return pieces.starts[leaves.starts[w]]; });
  return {{starts, pieces.items}, spans, pieces.items - leaves.items, reduced};
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
