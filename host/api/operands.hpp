// Queries on values that are held as text.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

namespace britton::detail {

/// A printed value with its definitions, as the definition of a name that no generator is likely to have.
inline std::string named(std::string_view name, std::string_view text) {
  const std::size_t split = text.rfind(';') + 1;
  return fmt::format("{}{}:={};", text.substr(0, split), name, text.substr(split));
}

inline std::string operands(std::string_view left, std::string_view operation, std::string_view right) {
  return fmt::format("{}{}_left_{}_right_", named("_left_", left), named("_right_", right), operation);
}

}  // namespace britton::detail
