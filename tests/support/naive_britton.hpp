// Does Britton reduction as a textbook would, with GMP exponents. It is the oracle of the tests and the
// baseline of a benchmark, and shares no code with the library.
#pragma once

#include <gmpxx.h>

#include <optional>
#include <string_view>
#include <vector>

namespace britton::test {

class NaiveBritton {
 public:
  /// Gives up where a pinch would cancel more than `max_shift` t's around a power of a.
  NaiveBritton(long m, long n, long max_shift = 20000) : m_(m), n_(n), max_shift_(max_shift) {}

  [[nodiscard]] std::optional<bool> is_trivial(std::string_view letters) const {
    std::vector<Frame> frames(1);
    try {
      for (const char letter : letters) push(frames, letter);
    } catch (const TooLarge&) {
      return std::nullopt;
    }
    return frames.size() == 1 && frames[0].word.empty();
  }

 private:
  struct TooLarge {};

  struct Power {
    char letter;
    mpz_class exponent;
  };
  using Element = std::vector<Power>;

  struct Frame {
    char opened_by = 0;
    Element word;
  };

  static void append(Element& word, char letter, const mpz_class& exponent) {
    if (word.empty() || word.back().letter != letter) word.push_back({letter, 0});
    word.back().exponent += exponent;
    if (word.back().exponent == 0) word.pop_back();
  }

  void push_t(Element& word, mpz_class x) const {
    for (long pinches = 0; x != 0 && !word.empty();) {
      const int sign = sgn(x);
      if (word.back().letter == 't') {
        if (sgn(word.back().exponent) == sign) break;
        const mpz_class cancelled = abs(x) < abs(word.back().exponent) ? x : mpz_class(-word.back().exponent);
        append(word, 't', cancelled);
        x -= cancelled;
        continue;
      }
      const long from = sign < 0 ? m_ : n_;
      if (word.size() < 2 || sgn(word[word.size() - 2].exponent) == sign || word.back().exponent % from != 0)
        break;
      if (++pinches > max_shift_) throw TooLarge{};
      const mpz_class k = word.back().exponent / from * (sign < 0 ? n_ : m_);
      word.pop_back();
      append(word, 't', sign);
      append(word, 'a', k);
      x -= sign;
    }
    append(word, 't', x);
  }

  void push(std::vector<Frame>& frames, char letter) const {
    Element& word = frames.back().word;
    if (letter == 'a' || letter == 'A') return append(word, 'a', letter == 'a' ? 1 : -1);
    if (letter == 't' || letter == 'T') return push_t(word, letter == 't' ? 1 : -1);
    if (letter == 'B' && frames.back().opened_by == 'b' &&
        (word.empty() || (word.size() == 1 && word[0].letter == 'a'))) {
      const mpz_class k = word.empty() ? 0 : word[0].exponent;
      frames.pop_back();
      return push_t(frames.back().word, k);
    }
    if (letter == 'b' && frames.back().opened_by == 'B') {
      mpz_class height;
      for (const Power& power : word) height += power.letter == 't' ? power.exponent : 0;
      Element rest = word;
      push_t(rest, -height);
      if (rest.empty()) {
        frames.pop_back();
        return append(frames.back().word, 'a', height);
      }
    }
    frames.push_back({letter, {}});
  }

  long m_;
  long n_;
  long max_shift_;
};

}  // namespace britton::test
