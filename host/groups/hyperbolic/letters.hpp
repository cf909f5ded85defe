// Words written out letter by letter, and the effort that a search for automata may take.
#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "host/base/budget.hpp"

namespace britton::detail {

/// A generator or an inverse, numbered in shortlex order.
using Letter = char8_t;
using Letters = std::u8string;
using LettersView = std::u8string_view;

inline constexpr unsigned max_letters = 254;

/// A letter may be its own inverse.
struct Inverses {
  Letters of;

  [[nodiscard]] unsigned size() const { return static_cast<unsigned>(of.size()); }
  [[nodiscard]] Letter operator()(unsigned x) const { return of[x]; }
  [[nodiscard]] Letters operator()(LettersView word) const {
    Letters inverse(word.rbegin(), word.rend());
    for (Letter& x : inverse) x = of[x];
    return inverse;
  }
};

inline bool shortlex_less(LettersView u, LettersView v) {
  return u.size() != v.size() ? u.size() < v.size() : u < v;
}

/// A search has run out of steps or states. The message names the limit.
class Exhausted : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Counts steps and not seconds, so that a search ends alike on every machine.
class Effort {
 public:
  Effort(std::uint64_t steps, std::uint64_t states) : steps_left_(steps), most_states_(states) {}

  /// Called every few million steps.
  std::function<void()> tick;

  void spend(std::uint64_t steps) {
    if (steps > steps_left_) {
      steps_left_ = 0;
      throw Exhausted("the search took all its steps (--max-search)");
    }
    if ((steps_left_ ^ (steps_left_ - steps)) >> 22 != 0 && tick) tick();
    steps_left_ -= steps;
  }
  void hold(std::size_t states) const {
    if (states > most_states_) throw Exhausted("an automaton has too many states (--max-states)");
  }
  [[nodiscard]] std::uint64_t steps_left() const { return steps_left_; }

 private:
  std::uint64_t steps_left_;
  std::uint64_t most_states_;
};

}  // namespace britton::detail
