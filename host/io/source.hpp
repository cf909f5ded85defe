// Streams of bytes, from a file or from memory. Everything that reads input starts with one of these, and
// wraps it in others that unpack and decode it.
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
  /// How much a source that wraps another asks it for at a time.
  static constexpr std::size_t buffer_bytes = 1 << 16;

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

/// Puts back bytes that were read from `rest` to look at them.
std::unique_ptr<Source> prefixed(std::string prefix, std::unique_ptr<Source> rest);

}  // namespace britton::detail
