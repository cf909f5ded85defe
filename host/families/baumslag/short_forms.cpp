#include "host/families/baumslag/short_forms.hpp"

#include "kernels/baumslag/window.hpp"

namespace britton::detail {
namespace {

/// All that precedes the last b is kept in its final form, and the rest Britton-reduced.
class BaumslagShortForms final : public ShortForms {
 public:
  BaumslagShortForms(std::int64_t m, std::int64_t n, bool has_shape)
      : bound_(word_bound / 8 / std::max({magnitude(m), magnitude(n), std::int64_t{2}})),
        up_{n, m},
        down_{m, n},
        p_(magnitude(m)),
        q_(has_shape ? n / m : 0) {
    while (magnitude(q_) > 1 && magnitude(powers_.back()) < 4 * bound_)
      powers_.push_back(powers_.back() * q_);
    if (p_ == 1 && has_shape) window_.emplace(q_);
  }

  bool find(std::string_view letters, Word& form) override {
    start(letters.size());
    window_ ? read_by_window(letters) : read(letters);
    return finish(form);
  }

  bool multiply(WordView form, Syllable letter, Word& product) override {
    start(form.size());
    // A unique form needs no reduction.
    for (const Syllable& s : form) {
      const std::int64_t exponent = s.exponent.low;
      if (magnitude(exponent) >= bound_) return false;
      if (s.symbol == gen_a) top_->k = exponent;
      if (s.symbol == gen_t) open({exponent});
      for (std::int64_t i = 0; s.symbol == gen_b && i < magnitude(exponent) && effort_ >= 0; ++i)
        open({0, 0, sign_of(exponent)});
    }
    if (effort_ < 0) return false;
    push({static_cast<std::int32_t>(letter.exponent.low), letter.symbol.generator()});
    return finish(product);
  }

 private:
  struct Power {
    std::int32_t exponent;
    std::uint32_t generator;
  };

  /// t^x a^k. An element of BS(m,n) begins with a run that has no t, but the b^beta before it.
  struct Run {
    std::int64_t x = 0;
    std::int64_t k = 0;
    std::int64_t beta = 0;
  };

  /// a^(from j) t^±1 = t^±1 a^(to j)
  struct Passage {
    std::int64_t from;
    std::int64_t to;
    Divisor by_from{from};
  };

  /// Sums the neighbouring letters a, and the letters t, without a branch.
  std::span<const Power> powers_in(std::string_view letters) {
    read_.resize(letters.size() + 1);
    Power* last = read_.data();
    Power power = *last = {0, gen_a};
    for (const char letter : letters) {
      const std::uint32_t generator = generator_of(letter);
      const auto joins =
          static_cast<std::int32_t>(((generator ^ power.generator) | (generator & gen_b)) == 0);
      power = {(power.exponent & -joins) + exponent_of(letter), generator};
      *(last += 1 - joins) = power;
    }
    return {read_.data(), last + 1};
  }

  void start(std::size_t letters) {
    effort_ = static_cast<std::int64_t>(most_syllables(letters));
    runs_.resize(most_syllables(letters) + 2);
    *(top_ = runs_.data()) = {};
  }

  bool finish(Word& form) {
    normalise();
    if (effort_ >= 0) write(form);
    return effort_ >= 0;
  }

  void push(Power power) {
    if (power.generator == gen_a) {
      add(top_->k, power.exponent);
    } else if (power.generator == gen_t) {
      push_t(power.exponent);
    } else {
      push_b(power.exponent);
    }
  }

  void read(std::string_view letters) {
    for (const Power power : powers_in(letters)) {
      push(power);
      if (effort_ < 0) return;
    }
  }

  /// The window has few branches, and hands over a word with at most three powers between two letters b.
  void read_by_window(std::string_view letters) {
    std::array<WindowFrame, 64> frames;
    for (std::size_t next = 0; next < letters.size() && effort_ >= 0;) {
      WindowStack stack{frames.data(), &frames.back()};
      next = window_->read(stack, letters, next, letters.size());
      *stack.above = {stack.m, 0, stack.flags};
      for (const WindowFrame* frame = frames.data(); frame <= stack.above && effort_ >= 0; ++frame) {
        if (frame != frames.data()) push_b(frame->beta());
        const auto [k, f, h] = window_->element(stack, frame);
        if (magnitude(h) >= bound_) return give_up();
        if (k != 0) {
          push_t(f);
          add(top_->k, k);
        }
        push_t(k != 0 ? h - f : h);
      }
    }
  }

  void give_up() { effort_ = -1; }

  void set(std::int64_t& x, std::int64_t value) {
    x = value;
    if (magnitude(value) >= bound_) [[unlikely]] {
      x = 0;
      give_up();
    }
  }
  void add(std::int64_t& x, std::int64_t y) { set(x, x + y); }

  /// Moves a^k through as many letters t^sign as it can pass, up to `most`, and returns how many.
  std::int64_t pass(std::int64_t& k, int sign, std::int64_t most) {
    const Passage& way = sign > 0 ? up_ : down_;
    std::int64_t steps = 0;
    for (std::int64_t j = 0; steps < most && way.by_from.divide(k, j);) {
      set(k, j * way.to);
      ++steps;
      // Two more would change nothing.
      if (k == 0 || magnitude(q_) == 1) steps += (most - steps) & ~std::int64_t{1};
    }
    return steps;
  }

  /// Cancels up to `most` letters of the top run, by multiplying with their inverse. Returns that exponent.
  std::int64_t cancel(std::int64_t most) {
    const int sign = -sign_of(top_->x);
    const std::int64_t cancelled = sign * pass(top_->k, sign, lesser(most, magnitude(top_->x)));
    top_->x += cancelled;
    if (top_->x == 0) {
      --top_;
      add(top_->k, top_[1].k);
    }
    return cancelled;
  }

  /// For a power that does not cancel.
  void append_t(std::int64_t x) {
    if (top_->k != 0 || top_->x == 0) return open({x});
    add(top_->x, x);
  }

  void open(Run run) {
    if (--effort_ >= 0) *++top_ = run;
  }

  void push_t(std::int64_t x) {
    for (const Run* before = nullptr; top_ != before && sign_of(top_->x) * x < 0;) {
      before = top_;
      x -= cancel(magnitude(x));
    }
    if (x != 0) append_t(x);
  }

  void push_b(int beta) { beta > 0 ? push_b() : push_b_inverse(); }

  /// g t^c has the fewest letters t in its coset, and g b = (g t^c) b a^-c.
  void push_b() {
    const int direction = sign_of(top_->x);
    std::int64_t c = 0;
    for (const Run* before = nullptr; top_ != before && top_->x * direction > 0;) {
      before = top_;
      add(c, cancel(bound_));
    }
    if (top_->beta < 0 && top_->k == 0) return add((--top_)->k, -c);
    normalise();
    open({0, -c, 1});
  }

  /// a^k b^-1 = b^-1 t^k
  void push_b_inverse() {
    if (top_->beta > 0) return push_t((top_--)->k);
    normalise();
    const std::int64_t k = std::exchange(top_->k, 0);
    open({0, 0, -1});
    if (k != 0) open({k});
  }

  /// In (-modulus/2, modulus/2].
  static std::int64_t balanced(std::int64_t x, std::int64_t modulus) {
    if (modulus == 1) return 0;
    if (2 * magnitude(x) < modulus) return x;
    const std::int64_t residue = floor_mod(x, modulus);
    return 2 * residue > modulus ? residue - modulus : residue;
  }

  /// Gives the last element its unique form.
  void normalise() {
    Run* first = top_;
    while (first->x != 0) --first;
    if (first == top_) return;
    taken_.assign(first + 1, top_ + 1);
    effort_ -= std::ssize(taken_);
    top_ = first;
    for (auto run = taken_.cbegin(); run != taken_.cend() && effort_ >= 0; ++run) {
      const std::int64_t carry = run->x > 0 && magnitude(q_) > 1 ? climb(run) : cross(run->x);
      set(top_->k, carry + run->k);
    }
  }

  /// Appends t^x, and leaves before each letter the least residue. Returns the power of a that has passed.
  std::int64_t cross(std::int64_t x) {
    const int sign = sign_of(x);
    const std::int64_t modulus = magnitude(sign > 0 ? up_.from : down_.from);
    std::int64_t k = top_->k;
    for (std::int64_t left = magnitude(x); left > 0 && effort_ >= 0;) {
      top_->k = balanced(k, modulus);
      k -= top_->k;
      const std::int64_t steps = pass(k, sign, left);
      append_t(sign * steps);
      left -= steps;
    }
    return k;
  }

  /// The same for the rising runs from this one on, where m divides n. The multiples of m between them go
  /// down to their foot, where one residue stays for all. Leaves `run` at the last.
  std::int64_t climb(std::vector<Run>::const_iterator& run) {
    const auto power = [this](std::int64_t e) {
      return powers_[std::min<std::size_t>(static_cast<std::size_t>(e), powers_.size() - 1)];
    };
    std::int64_t k = top_->k;
    std::int64_t height = run->x;
    for (std::int64_t j = 0; run + 1 != taken_.cend() && run[1].x > 0 && down_.by_from.divide(run->k, j);
         ++run) {
      const Wide lowered = Wide{run->k} * power(height);
      magnitude(lowered) < bound_ ? add(k, static_cast<std::int64_t>(lowered)) : give_up();
      add(height, run[1].x);
    }
    const bool stays = magnitude(power(height)) >= 4 * bound_;
    const std::int64_t residue = stays ? k : balanced(k, p_ * magnitude(power(height)));
    top_->k = residue;
    append_t(height);
    return k == residue ? 0 : (k - residue) / power(height);
  }

  void write(Word& form) const {
    form.clear();
    for (const Run* run = runs_.data(); run <= top_; ++run) {
      if (run->x != 0) {
        form.push_back({gen_t, Int{run->x}});
      } else if (!form.empty() && form.back().symbol == gen_b) {
        form.back().exponent.low += run->beta;
      } else if (run->beta != 0) {
        form.push_back({gen_b, Int{run->beta}});
      }
      if (run->k != 0) form.push_back({gen_a, Int{run->k}});
    }
  }

  /// Of every number. Its products with 4 m and 4 n are machine words, and on a circuit it has no high part.
  std::int64_t bound_;
  Passage up_;
  Passage down_;
  std::int64_t p_;
  std::int64_t q_;                       ///< n / m, or 0 in a group without a shape.
  std::vector<std::int64_t> powers_{1};  ///< Of q, up to the first that is far past the bound.

  std::optional<Window> window_;  ///< If m is ±1.

  PlainArray<Power> read_;
  PlainArray<Run> runs_;
  std::vector<Run> taken_;
  Run* top_ = nullptr;
  /// How many more runs may be opened or read again, which bounds the time too. Negative once the word is out
  /// of reach.
  std::int64_t effort_ = 0;
};

}  // namespace

std::unique_ptr<ShortForms> baumslag_short_forms(std::int64_t m, std::int64_t n, bool has_shape) {
  return std::make_unique<BaumslagShortForms>(m, n, has_shape);
}

}  // namespace britton::detail
