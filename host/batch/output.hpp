// Where answers go: a file or standard output, which only ever holds whole lines, and can be resumed.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "host/batch/pipeline.hpp"

namespace britton::detail {

class OutputError : public std::runtime_error {
 public:
  OutputError(const std::string& message, bool closed_pipe)
      : std::runtime_error(message), closed_pipe_(closed_pipe) {}

  /// The reader has gone, which needs no message.
  [[nodiscard]] bool closed_pipe() const { return closed_pipe_; }

 private:
  bool closed_pipe_;
};

/// Throws OutputError.
class Output {
 public:
  /// Keeps the first `kept` bytes of a file. "-" is standard output.
  explicit Output(std::string path, std::uint64_t kept = 0);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output();

  /// Unbuffered. If the disk fills up, a file is cut back to its last whole line.
  void write(std::string_view lines);

  /// Reports the errors that some file systems keep until now.
  void close();

 private:
  [[noreturn]] void fail(int error) const;

  std::string path_;
  int descriptor_;
};

/// Writes a file under another name and renames it, so that it is never seen half written.
void replace_file(const std::string& path, std::string_view contents);

/// The record FILE.resume beside an output file, which says what run that file is the beginning of.
class Resumption {
 public:
  struct Progress {
    std::uint64_t answered = 0;
    std::uint64_t bytes = 0;
    bool had_errors = false;
  };

  /// Reads all the inputs once, unless one is a stream, which cannot be resumed.
  Resumption(std::string output, const Job& job, std::span<const Input> inputs);

  /// What an earlier run has written. Throws UsageError unless it was the same run.
  [[nodiscard]] Progress recover() const;

  /// Call once the output holds nothing from another run.
  void record() const;
  void remove() const;

 private:
  std::string output_;
  Format format_;
  std::optional<std::string> fingerprint_;
};

}  // namespace britton::detail
