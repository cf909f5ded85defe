// The files and texts of a batch.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/io/source.hpp"

namespace britton::detail {

struct Input {
  std::string name;
  std::function<std::unique_ptr<Source>()> open;  ///< The bytes as they are stored.
  std::optional<std::uint64_t> bytes{};           ///< If known beforehand.

  /// For the rest of a file whose beginning is read elsewhere.
  std::uint64_t first_line = 1;
  std::vector<std::string> definitions{};
};

/// Throws UsageError if the file cannot be read. "-" is standard input.
Input file_input(const std::string& path);
Input text_input(std::string name, std::string text);

/// If all are known beforehand.
std::optional<std::uint64_t> total_bytes(std::span<const Input> inputs);

}  // namespace britton::detail
