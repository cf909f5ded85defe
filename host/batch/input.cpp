#include "host/batch/input.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>

#include "host/base/errors.hpp"
#include "host/io/decoding.hpp"
#include "host/io/table.hpp"

namespace britton::detail {

Input file_input(const std::string& path, const std::optional<std::string>& column) {
  struct stat status {};
  const bool found = path == "-" ? fstat(STDIN_FILENO, &status) == 0
                                 : stat(path.c_str(), &status) == 0 && access(path.c_str(), R_OK) == 0;
  if (!found || S_ISDIR(status.st_mode)) {
    throw UsageError(
        fmt::format("cannot read {}: {}", path, std::generic_category().message(found ? EISDIR : errno)));
  }
  const bool is_regular = S_ISREG(status.st_mode);
  const auto open = [=] {
    // A pipe cannot be read twice, so only its first bytes are looked at, for the marks of known formats.
    if (is_regular && path != "-") require_text(file_source(path), path);
    return file_source(path);
  };
  return {path, open, is_regular ? std::optional<std::uint64_t>(status.st_size) : std::nullopt, column,
          !column};
}

Input text_input(std::string name, std::string text) {
  const std::uint64_t bytes = text.size();
  return {std::move(name), [text = std::move(text)] { return string_source(text); }, bytes};
}

std::unique_ptr<Source> query_text(const Input& input, std::unique_ptr<Source> stored,
                                   std::uint64_t max_line_length, Holds holds) {
  if (input.content == Content::letters) return stored;
  std::unique_ptr<Source> text = decoded(std::move(stored), input.name);
  return input.column ? column_source(std::move(text), *input.column, input.name, max_line_length, holds)
                      : std::move(text);
}

std::optional<std::uint64_t> total_bytes(std::span<const Input> inputs) {
  std::uint64_t total = 0;
  for (const Input& input : inputs) {
    if (!input.bytes) return std::nullopt;
    total += *input.bytes;
  }
  return total;
}

}  // namespace britton::detail
