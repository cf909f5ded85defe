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

/// Up to 64 letters, with a bit for each in every mask. To find the next t or b then waits for no letter a.
struct LetterMasks {
  std::uint64_t t_or_b = 0;
  std::uint64_t a = 0;
  std::uint64_t a_inverse = 0;
  unsigned count = 0;

  template <class Text>
  [[gnu::always_inline]] BRITTON_HD LetterMasks(const Text& text, std::size_t next, std::size_t end)
      : count(static_cast<unsigned>(lesser<std::size_t>(64, end - next))) {
    // The product gathers the lowest bit of each byte.
    const auto bits = [](std::uint64_t bytes) {
      return (bytes & 0x0101010101010101U) * 0x0102040810204080U >> 56;
    };
    for (unsigned i = 0; i < count; i += 8) {
      const std::uint64_t letters =
          i + 8 <= count ? load_letters(text, next + i) : load_last_letters(text, next + i, end);
      const std::uint64_t positives = letters / positive_bit;
      t_or_b |= bits(letters / t_bit | letters / b_bit) << i;
      // Only a and A are odd.
      a |= bits(letters & positives) << i;
      a_inverse |= bits(letters & ~positives) << i;
    }
  }

  /// Drops the letters a in a mask, and returns their exponent sum.
  BRITTON_HD int take_as(std::uint64_t mask) {
    const int sum = count_ones(a & mask) - count_ones(a_inverse & mask);
    a &= ~mask;
    a_inverse &= ~mask;
    return sum;
  }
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
  template <class Text>
  [[gnu::always_inline]] BRITTON_HD End read(PathFrame* frames, const PathFrame* last, const Text& text,
                                             std::size_t next, std::size_t end) const {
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
    // Nested loops with one way out, so that the threads of a warp meet again at each letter and each mask.
    bool is_full = false;
    while (next < end && !is_full) {
      const std::size_t first = next;
      LetterMasks ahead(text, first, end);
      while ((ahead.t_or_b != 0 || ts != 0) && !is_full) {
        if (ts == 0) {
          next = first + trailing_zeros(ahead.t_or_b);
          k += ahead.take_as((ahead.t_or_b - 1) & ~ahead.t_or_b);
          ahead.t_or_b &= ahead.t_or_b - 1;
          const char letter = text[next++];
          const int sign = exponent_of(letter);
          if (generator_of(letter) == gen_t) {
            ts = sign;
          } else if (beta == -sign && (sign < 0 ? length == 0 : k == 0 && (path & ~signs_) == 0)) {
            // b a^k b^-1 = t^k, and b^-1 t^h b = a^h.
            const PathFrame below = *--top;
            ts = k;
            k = below.k + digit(path, 0).sign * length;
            path = below.path;
            length = below.length;
            beta = below.beta;
            // A long power would only fill the path.
            is_full = magnitude(ts) > longest_ || magnitude(k) >= greatest_k;
          } else {
            *top++ = frame();
            path = 0;
            k = length = 0;
            beta = sign;
            is_full = top == last;
          }
        }
        if (ts != 0 && !is_full) {
          const bool rises = ts > 0;
          ts -= rises ? 1 : -1;
          step(path, k, length, rises);
          is_full = length == longest_ || magnitude(k) >= greatest_k;
        }
      }
      if (!is_full) {
        k += ahead.take_as(~std::uint64_t{0});
        next = first + ahead.count;
        is_full = magnitude(k) >= greatest_k;
      }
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
