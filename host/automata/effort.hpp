// The effort that a search for automata may take.
#pragma once

#include <cstdint>
#include <functional>
#include <stdexcept>

namespace britton::detail {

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
  /// Another effort, with one part in `parts` of the steps that are left.
  [[nodiscard]] Effort share(std::uint64_t parts) const { return {steps_left_ / parts, most_states_}; }
  [[nodiscard]] std::uint64_t steps_left() const { return steps_left_; }

 private:
  std::uint64_t steps_left_;
  std::uint64_t most_states_;
};

}  // namespace britton::detail
