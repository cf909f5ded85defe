// What the names in a query stand for.
#pragma once

#include <tsl/robin_map.h>

#include <array>
#include <cstdint>
#include <string_view>
#include <utility>
#include <vector>

#include "host/words/program.hpp"

namespace britton::detail {

struct Meaning {
  enum class Kind : std::uint8_t {
    none,
    generator,
    word,
    integer,
    map,     ///< `value.symbol` is the number of an automorphism.
    failed,  ///< Its definition had an error, and an older one must not answer in its place.
  };

  Kind kind = Kind::none;
  Syllable value;  ///< An integer is the exponent.
};

/// A trie, since words are written without separators and the longest known name wins.
class Scope {
 public:
  explicit Scope(const Alphabet& alphabet);

  /// The length and meaning of the longest name that starts `text`; length 0 if there is none.
  [[nodiscard]] std::pair<std::size_t, Meaning> longest(std::string_view text) const;
  [[nodiscard]] Meaning find(std::string_view name) const;

  /// The definition is provisional until commit() or roll_back().
  void define(std::string_view name, Meaning meaning);
  void commit() { replaced_.clear(); }
  void roll_back();

  /// Marks every definition as failed.
  void distrust();

 private:
  using Node = std::uint32_t;

  [[nodiscard]] Node child(Node parent, char c) const;

  std::array<Node, 256> first_{};
  tsl::robin_map<std::uint64_t, Node> edges_;
  std::vector<Meaning> meanings_{1};
  std::vector<bool> has_children_{true};
  std::vector<std::pair<Node, Meaning>> replaced_;
};

}  // namespace britton::detail
