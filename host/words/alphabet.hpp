// The names of a group's generators.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace britton::detail {

/// A generator's number in its alphabet, or past those the number of a word in a Program.
using Symbol = std::uint32_t;

struct Alphabet {
  /// Another name for a generator or its inverse.
  struct Alias {
    std::string name;
    Symbol generator = 0;
    bool inverse = false;
  };

  std::vector<std::string> names;
  std::vector<Alias> aliases;
  bool cancels = true;  ///< Whether a letter and its inverse may be dropped.

  [[nodiscard]] Symbol rank() const { return static_cast<Symbol>(names.size()); }

  /// Adds the capital of each generator as its inverse, unless that name is taken.
  static Alphabet with_capitals(std::vector<std::string> names, std::vector<Alias> aliases = {});
};

/// prefix1 ... prefixN
std::vector<std::string> numbered_names(const std::string& prefix, std::size_t count);

}  // namespace britton::detail
