// The one place that reads input: any file as it was saved becomes UTF-8 with \n between its lines.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace britton::detail {

/// A stream of bytes. Throws UsageError if it cannot be read or decoded.
class Source {
 public:
  virtual ~Source() = default;

  /// Waits for at least one byte and reads at most `capacity`, which is 8 or more. Returns 0 at the end.
  virtual std::size_t read(char* bytes, std::size_t capacity) = 0;

  /// For long lines: reads on all threads what comes before the first of `stops`. It may end sooner, and does
  /// at once unless the bytes lie in a regular file and need no decoding. All of `room` may be written to.
  virtual std::size_t read_before(std::string_view /*stops*/, std::span<char> /*room*/) { return 0; }
};

/// The bytes of a file as they are stored. "-" is standard input.
std::unique_ptr<Source> file_source(const std::string& path);

std::unique_ptr<Source> string_source(std::string text);

/// Undoes gzip, UTF-16 and UTF-32, drops a byte-order mark, and turns CRLF and CR into LF.
/// `name` is for messages.
std::unique_ptr<Source> decoded(std::unique_ptr<Source> stored, const std::string& name);

/// A small file, decoded. Throws UsageError past `max_bytes`.
std::string read_text_file(const std::string& path, std::size_t max_bytes);

}  // namespace britton::detail
