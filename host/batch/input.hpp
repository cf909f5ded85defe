// Describes the inputs of a batch, which are files or texts, and opens them as lines of queries.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/io/source.hpp"
#include "host/query/queries.hpp"

namespace britton::detail {

struct Input {
  std::string name;
  std::function<std::unique_ptr<Source>()> open;  ///< The bytes as they are stored.
  std::optional<std::uint64_t> bytes{};           ///< If known beforehand.

  /// If set, the file is a table, and the queries are in the column of this name.
  std::optional<std::string> column{};
  /// Whether a user may have forgotten to name a column, and so is to be told of that in an error.
  bool may_be_table = false;
  /// Lines of letters are taken as they are, with no decoding.
  Content content = Content::text;

  /// For the rest of a file whose beginning is read elsewhere.
  std::uint64_t first_line = 1;
  std::vector<std::string> definitions{};
};

/// Throws UsageError if the file cannot be read. "-" is standard input.
Input file_input(const std::string& path, const std::optional<std::string>& column = {});
Input text_input(std::string name, std::string text);

/// The lines of queries in an input, given its bytes as they are stored.
std::unique_ptr<Source> query_text(const Input& input, std::unique_ptr<Source> stored,
                                   std::uint64_t max_line_length, Holds holds = Holds::words);

/// If all are known beforehand.
std::optional<std::uint64_t> total_bytes(std::span<const Input> inputs);

}  // namespace britton::detail
