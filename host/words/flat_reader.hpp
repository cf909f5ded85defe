// The fast path: turns a word without brackets, definitions or large exponents into letters.
//
// Names of one character, with or without spaces, go through a table in vector instructions. Any other text
// is cut before each name, or after each comma of a Tietze list. Few different tokens occur, and the general
// parser is asked once what each means; so the two cannot disagree. Whatever is not flat is left to that
// parser, errors too.
#pragma once

#include <tsl/robin_map.h>

#include <bitset>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/base/flat_stack.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {

class FlatReader {
 public:
  FlatReader(const Alphabet& alphabet, bool tietze);
  ~FlatReader();

  /// Whether the text of a flat word could hold this name, so that to define it changes how words are read.
  [[nodiscard]] bool could_hold(std::string_view name) const;

  /// The exponent sum of b, if the text is its own array of letters.
  [[nodiscard]] std::optional<std::int64_t> scan_plain(std::string_view text) const {
    if (!is_plain_) return std::nullopt;
    return scan_letters(text, alphabet_->rank() == 3);
  }

  /// These append letters to `out`; or return false, and leave it as it was. The second takes `u = v` too, as
  /// u v^-1.
  bool read_word(std::string_view text, FlatStack<char>& out);
  bool read_equation(std::string_view text, FlatStack<char>& out);

 private:
  class Tokens;

  bool append_word(std::string_view text, FlatStack<char>& out);

  const Alphabet* alphabet_;  ///< Null if its words have no letters.
  bool tietze_;
  bool is_plain_ = false;
  bool had_equation_ = false;
  bool has_short_names_ = true;  ///< Whether no name has a letter after its first character.
  bool has_table_ = true;        ///< Whether each is one character.
  std::array<char, 64> table_{};
  std::bitset<256> characters_;
  std::vector<std::string_view> keywords_;  ///< Those that could be taken for a flat word.
  std::unique_ptr<Tokens> tokens_;
};

}  // namespace britton::detail
