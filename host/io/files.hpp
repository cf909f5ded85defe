// Writes output files safely. After a failure, a file of answers holds only whole lines, and any other file
// is either whole or unchanged.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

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

}  // namespace britton::detail
