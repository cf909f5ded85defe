// Britton-reduces words of G(m,n) in two machine words a frame, with linear work. It serves where m > 1.
//
// An element of BS(m,n) is a^r1 t^±1 a^r2 t^±1 ... a^k in only one way, with least residues r and no pinch.
// The pairs of a residue and a sign are the digits of one word, its path in the Bass-Serre tree. A letter t
// pushes or pops a digit without a branch, so the threads of a warp stay together.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/baumslag/generators.hpp"

namespace britton::detail {

/// The letters t and b among the next ones, each with the letters a before it. A thread that has listed them
/// takes only those steps, and the threads of a warp need about equally many.
class Turns {
 public:
  static constexpr std::size_t most_letters = 256;

  template <class Text>
  [[gnu::always_inline]] BRITTON_HD Turns(const Text& text, std::size_t first, std::size_t letters) {
    std::int32_t so_far = 0;
    unsigned size = 0;
    for (std::size_t i = first; i < first + letters; ++i) {
      const std::int32_t letter = static_cast<unsigned char>(text[i]);
      const std::int32_t is_a = letter & 1;  // Only a and A are odd.
      so_far += (1 << 7) + is_a * ((letter & std::int32_t{positive_bit}) * (1 << 12) - (1 << 16));
      items_[size] = so_far | letter;
      size += static_cast<unsigned>(1 - is_a);
    }
    items_[size_ = size] = so_far;
  }

  [[nodiscard]] BRITTON_HD unsigned size() const { return size_; }
  [[nodiscard]] BRITTON_HD char letter(unsigned i) const { return static_cast<char>(items_[i] & 0x7f); }
  /// These two count up to and with a turn, or for `size` to the end.
  [[nodiscard]] BRITTON_HD std::size_t letters(unsigned i) const { return items_[i] >> 7 & 0x1ff; }
  [[nodiscard]] BRITTON_HD int sum_of_a(unsigned i) const { return items_[i] >> 16; }

 private:
  std::int32_t items_[most_letters + 1];
  unsigned size_;
};

/// b^beta, then an element.
struct PathFrame {
  std::uint64_t path;  ///< The last digit is the lowest.
  std::int32_t k;
  std::int16_t length;  ///< In digits.
  std::int16_t beta;
};

class PathWindow {
 public:
  /// a^r t^sign
  struct Digit {
    std::int64_t r;
    int sign;
  };

  /// It is for no group.
  PathWindow() = default;

  PathWindow(std::int64_t m, std::int64_t n) {
    const std::int64_t most = greater(magnitude(m), magnitude(n));
    if (most > greatest_exponent) return;
    down_ = passage(m, n);
    up_ = passage(n, m);
    width_ = 1 + static_cast<int>(std::bit_width(static_cast<std::uint64_t>(most - 1) | 1));
    longest_ = 64 / width_;
    for (int i = 0; i < longest_; ++i) signs_ |= std::uint64_t{1} << i * width_;
  }

  [[nodiscard]] BRITTON_HD bool has_group() const { return longest_ > 0; }

  /// Counted from the last.
  [[nodiscard]] BRITTON_HD Digit digit(std::uint64_t path, int place) const {
    const std::uint64_t bits = path >> place * width_;
    return {static_cast<std::int64_t>(bits << (64 - width_)) >> (65 - width_),
            static_cast<int>(bits & 1) * 2 - 1};
  }

  /// Where `read` has stopped. The word so far is that of the frames up to `top`, times t^ts.
  struct End {
    std::size_t next;
    PathFrame* top;
    std::int64_t ts;
  };

  /// Reads text[next, end) onto an empty stack, until a frame or the stack is full. `last` is not the first.
  /// `likely` is a guess at how many letters that will be.
  template <class Text>
  [[gnu::always_inline]] BRITTON_HD End read(PathFrame* frames, const PathFrame* last, const Text& text,
                                             std::size_t next, std::size_t end,
                                             std::size_t likely = Turns::most_letters) const {
    PathFrame* top = frames;
    std::uint64_t path = 0;
    std::int64_t k = 0;
    int length = 0;
    int beta = 0;
    std::int64_t ts = 0;
    const auto frame = [&] {
      return PathFrame{path, static_cast<std::int32_t>(k), static_cast<std::int16_t>(length),
                       static_cast<std::int16_t>(beta)};
    };
    // Nested loops with one way out, so that the threads of a warp meet again at each turn and each list.
    for (bool is_full = false; next < end && !is_full; likely *= 2) {
      likely = lesser(likely, +Turns::most_letters);
      const Turns turns(text, next, lesser(likely, end - next));
      unsigned i = 0;
      int sum_of_a = 0;
      while ((i < turns.size() || ts != 0) && !is_full) {
        if (ts == 0) {
          k += turns.sum_of_a(i) - sum_of_a;
          sum_of_a = turns.sum_of_a(i);
          const char letter = turns.letter(i++);
          const int sign = exponent_of(letter);
          const bool is_b = generator_of(letter) == gen_b;
          ts = is_b ? 0 : sign;
          // Some lane of a warp nearly always has a b, so there the others lose nothing by going along.
          if (is_b || in_device_code) {
            // b a^k b^-1 = t^k, and b^-1 t^h b = a^h.
            const bool pinches =
                is_b & (beta == -sign) & (sign < 0 ? length == 0 : (k == 0) & ((path & ~signs_) == 0));
            top[0] = frame();
            top[1] = {0, 0, 0, static_cast<std::int16_t>(sign)};
            top += pinches ? -1 : is_b ? 1 : 0;
            ts = pinches ? k : ts;
            k = top->k + (pinches ? digit(path, 0).sign * length : 0);
            path = top->path;
            length = top->length;
            beta = top->beta;
            // A long power would only fill the path.
            is_full = (top == last) | (magnitude(ts) > longest_) | (pinches & (magnitude(k) >= greatest_k));
          }
        }
        if (ts != 0 && !is_full) {
          const bool rises = ts > 0;
          ts -= rises ? 1 : -1;
          step(path, k, length, rises);
          is_full = length == longest_ || magnitude(k) >= greatest_k;
        }
      }
      if (!is_full) k += turns.sum_of_a(i) - sum_of_a;
      next += turns.letters(is_full ? i - 1 : i);
      is_full = is_full || magnitude(k) >= greatest_k;
    }
    *top = frame();
    return {next, top, ts};
  }

 private:
  // With these, the quotient in `step` is exact, and its result fits a frame.
  static constexpr std::int64_t greatest_exponent = 1 << 8;
  static constexpr std::int64_t greatest_k = 1 << 22;
  static constexpr int point = 36;

  /// a^(from j) t^±1 = t^±1 a^(to j), with from > 0.
  struct Passage {
    std::int64_t from;
    std::int64_t to;
    std::int64_t reciprocal;  ///< 2^point / from
  };

  static Passage passage(std::int64_t from, std::int64_t to) {
    return {magnitude(from), to * sign_of(from), (std::int64_t{1} << point) / magnitude(from)};
  }

  [[gnu::always_inline]] BRITTON_HD void step(std::uint64_t& path, std::int64_t& k, int& length,
                                              bool rises) const {
    const std::int64_t up = -static_cast<std::int64_t>(rises);
    const auto either = [up](std::int64_t x, std::int64_t y) { return (x & up) | (y & ~up); };
    const std::int64_t from = either(up_.from, down_.from);
    // The floor of (k + from / 2) / from. Half a unit more keeps the rounding from mattering.
    const std::int64_t j = (2 * k + (from | 1)) * either(up_.reciprocal, down_.reciprocal) >> (point + 1);
    const std::int64_t r = k - j * from;
    const auto sign_bit = static_cast<std::uint64_t>(rises);
    const std::int64_t pinches = -(static_cast<std::int64_t>(r == 0) & static_cast<std::int64_t>(length > 0) &
                                   static_cast<std::int64_t>((path ^ sign_bit) & 1));
    k = j * either(up_.to, down_.to) + (digit(path, 0).r & pinches);
    const std::uint64_t pushed = path << width_ | ((static_cast<std::uint64_t>(2 * r) | sign_bit) &
                                                   ((std::uint64_t{1} << width_) - 1));
    path = pushed ^ ((pushed ^ path >> width_) & static_cast<std::uint64_t>(pinches));
    length += 1 + 2 * static_cast<int>(pinches);
  }

  Passage up_{};
  Passage down_{};
  std::uint64_t signs_ = 0;  ///< The lowest bit of each digit, which is set for t. The residue lies above it.
  int width_ = 0;
  int longest_ = 0;
};

}  // namespace britton::detail
