#include "tools/cli/attendant.hpp"

#include <fmt/format.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

namespace britton::cli {
namespace {

constexpr int wake_up = SIGURG;

void show(std::string_view text) { std::fwrite(text.data(), 1, text.size(), stderr); }

}  // namespace

std::string progress_bar(double part) {
  constexpr std::size_t width = 20;
  return fmt::format("[{:<{}}] {:3.0f}%", std::string(static_cast<std::size_t>(part * width), '#'), width,
                     100 * part);
}

std::string progress_line(const detail::Tally& tally, std::optional<std::uint64_t> total_bytes,
                          double seconds) {
  const auto done = static_cast<double>(tally.stored_bytes);
  std::string rates = fmt::format("{} queries, {:.0f}/s, {:.1f} MB/s", tally.queries,
                                  static_cast<double>(tally.queries) / seconds, done / 1e6 / seconds);
  if (total_bytes.value_or(0) == 0 || done == 0) return rates;
  const double part = std::min(1.0, done / static_cast<double>(*total_bytes));
  const auto left = static_cast<std::uint64_t>(seconds * (1 - part) / part);
  return fmt::format("{} {}, {}:{:02} left", progress_bar(part), rates, left / 60, left % 60);
}

Attendant::Attendant(std::optional<std::uint64_t> total_bytes, bool wants_bar)
    : total_bytes_(total_bytes), shows_bar_(wants_bar && isatty(STDERR_FILENO) != 0) {
  sigemptyset(&signals_);
  sigaddset(&signals_, wake_up);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action {};
    if (sigaction(signal, nullptr, &action) == 0 && action.sa_handler != SIG_IGN)
      sigaddset(&signals_, signal);
  }
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  watcher_ = std::thread([this] { watch(); });
}

Attendant::~Attendant() {
  finished_ = true;
  pthread_kill(watcher_.native_handle(), wake_up);
  watcher_.join();
  erase_bar();
  pthread_sigmask(SIG_UNBLOCK, &signals_, nullptr);
}

double Attendant::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Attendant::erase_bar() {
  if (std::exchange(bar_drawn_, false)) show("\r\x1b[K");
}

void Attendant::deliver(detail::Output& output, std::string_view answers, std::string_view messages,
                        const detail::Tally& so_far) {
  const std::lock_guard lock(writing_);
  if (bar_drawn_ && (!messages.empty() || isatty(STDOUT_FILENO) != 0)) erase_bar();
  show(messages);
  output.write(answers);
  tally_ = so_far;
}

void Attendant::show_status(std::string line, std::string farewell) {
  const std::lock_guard lock(writing_);
  status_ = std::move(line);
  farewell_ = std::move(farewell);
}

void Attendant::watch() {
  const timespec tick{0, 400'000'000};
  while (!finished_) {
    const int signal = sigtimedwait(&signals_, nullptr, &tick);
    const bool ends = signal > 0 && signal != wake_up;
    // A write to a pipe that nobody reads must not keep Ctrl-C waiting for ever.
    const std::unique_lock lock(writing_,
                                std::chrono::system_clock::now() + std::chrono::seconds(ends ? 2 : 0));
    if (ends) {
      if (lock) erase_bar();
      if (lock) show(farewell_);
      pthread_sigmask(SIG_UNBLOCK, &signals_, nullptr);
      std::raise(signal);
    } else if (signal < 0 && shows_bar_ && lock) {
      show("\r" + (status_.empty() ? progress_line(tally_, total_bytes_, seconds()) : status_) + "\x1b[K");
      bar_drawn_ = true;
    }
  }
}

}  // namespace britton::cli
