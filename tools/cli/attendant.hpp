// Looks after a long run. It shows the progress, and lets Ctrl-C end the run only between two lines of
// output.
#pragma once

#include <atomic>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <thread>

#include "host/batch/pipeline.hpp"
#include "host/io/files.hpp"

namespace britton::cli {

/// Make it before any other thread starts, so that they all inherit its mask of signals.
class Attendant {
 public:
  /// The bar is drawn only on a terminal, and only after a moment.
  Attendant(std::optional<std::uint64_t> total_bytes, bool wants_bar);
  Attendant(const Attendant&) = delete;
  Attendant& operator=(const Attendant&) = delete;
  ~Attendant();

  /// Writes answers, and messages to standard error, without being interrupted.
  void deliver(detail::Output& output, std::string_view answers, std::string_view messages,
               const detail::Tally& so_far);

  /// For a run that is no batch: what to show in place of its bar, and what to say if a signal ends it.
  void show_status(std::string line, std::string farewell);

  [[nodiscard]] double seconds() const;

 private:
  void watch();
  void erase_bar();

  std::optional<std::uint64_t> total_bytes_;
  bool shows_bar_;
  bool bar_drawn_ = false;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  detail::Tally tally_;
  std::string status_;
  std::string farewell_;
  std::timed_mutex writing_;
  sigset_t signals_{};
  std::atomic<bool> finished_ = false;
  std::thread watcher_;
};

/// With the percentage.
std::string progress_bar(double part);

std::string progress_line(const detail::Tally& tally, std::optional<std::uint64_t> total_bytes,
                          double seconds);

}  // namespace britton::cli
