// Defines the limits on what one query may use, in space and in time. Long loops poll a Budget, which throws
// when the time is up or the run is to stop.
#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <optional>
#include <string_view>

#include "host/base/memory.hpp"

namespace britton::detail {

struct Limits {
  std::uint64_t line_length = 1'000'000'000;
  std::uint64_t nesting = 100'000;
  std::uint64_t digits = 1'000'000;
  std::uint64_t circuit = 4'000'000;
  std::uint64_t reduced_length = 4'000'000;

  /// Whether a solver surely answers a short word whose numbers are machine words. Otherwise no quicker
  /// method may answer it, or else the answer would depend on the word's neighbours.
  [[nodiscard]] bool hold_machine_words() const { return digits >= 1000 && circuit >= 1000; }
};

using Limit = std::uint64_t Limits::*;

inline constexpr std::uint64_t largest_limit = std::uint64_t{1} << 62;

struct LimitName {
  Limit limit;
  std::string_view option;
  std::string_view counts;
};

inline constexpr std::array limit_names{
    LimitName{&Limits::line_length, "--max-line-length", "bytes in a line"},
    LimitName{&Limits::nesting, "--max-nesting", "open brackets and operators"},
    LimitName{&Limits::digits, "--max-digits", "decimal digits in a number that is written out"},
    LimitName{&Limits::circuit, "--max-circuit", "edges in the power circuit"},
    LimitName{&Limits::reduced_length, "--max-reduced-length", "syllables in a reduced power or definition"},
};

/// Stands for the length of a line for which there was no memory.
inline constexpr std::uint64_t unheld = ~std::uint64_t{0};

/// Every long loop polls one of these. Not shared between threads.
class Budget {
 public:
  explicit Budget(const Limits& limits = {}, std::optional<double> seconds = {},
                  const std::atomic<bool>* stop = nullptr)
      : limits_(limits), seconds_(seconds), stop_(stop) {
    restart_clock();
  }

  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] std::optional<double> seconds() const { return seconds_; }
  [[nodiscard]] const std::atomic<bool>* stop() const { return stop_; }

  /// Throws a LimitError that names the limit if `amount` is past it.
  void require(Limit limit, std::uint64_t amount) const {
    if (amount > limits_.*limit) refuse(limit);
  }
  [[noreturn]] void refuse(Limit limit) const;
  /// The same for Line::bytes.
  void require_line(std::uint64_t bytes) const;

  void restart_clock() {
    if (seconds_) start_ = std::chrono::steady_clock::now();
  }

  /// For work that serves all queries, and so counts against the time of none.
  template <class Work>
  void off_the_clock(Work work) {
    const auto used = std::chrono::steady_clock::now() - start_;
    work();
    start_ = std::chrono::steady_clock::now() - used;
  }

  /// Accounts for `steps` short operations, and throws TimeLimit, Stopped or std::bad_alloc soon after there
  /// is cause.
  void poll(std::uint64_t steps = 1) {
    count(steps);
    if (steps_ >= next_reading_ || memory_alarm.load(std::memory_order_relaxed)) read_clock();
  }
  void read_clock();
  /// The same without the time limit.
  void require_running() const;

  /// Accounts for steps where nothing may be thrown.
  void count(std::uint64_t steps = 1) { steps_ += steps; }
  /// All so far. Unlike time, this is the same in every run.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }

 private:
  static constexpr std::uint64_t steps_between_readings = 4096;

  Limits limits_;
  std::optional<double> seconds_;
  const std::atomic<bool>* stop_;
  std::chrono::steady_clock::time_point start_;
  std::uint64_t steps_ = 0;
  std::uint64_t next_reading_ = steps_between_readings;
};

}  // namespace britton::detail
