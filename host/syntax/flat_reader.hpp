// This is the fast path for reading. It turns a flat word into letters; a word is flat if it has no nested
// brackets, defined names or large exponents.
//
// The common spellings are read by vector instructions. Any other text is cut into tokens, before each name
// or after each number of a Tietze list. Few different tokens occur, so the general parser is asked only once
// what each of them means. Whatever is not flat is left to that parser, and so are all errors.
#pragma once

#include <bitset>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "host/base/plain_array.hpp"
#include "host/syntax/common_spellings.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {

class TokenReader;

class FlatReader {
 public:
  FlatReader(const Alphabet& alphabet, bool tietze,
             Instructions instructions = supported_instructions().front());
  ~FlatReader();

  /// Whether the text of a flat word could hold this name, so that to define it changes how words are read.
  [[nodiscard]] bool could_hold(std::string_view name) const;

  /// Whether the generators are written a, t and perhaps b, so that a line of those is its own array of
  /// letters.
  [[nodiscard]] bool has_plain_letters() const { return is_plain_; }

  /// Null unless every line of names of one character is the word of their letters.
  [[nodiscard]] const LetterTable* names() const {
    return alphabet_ != nullptr && has_table_ && !spells_keyword_ ? &table_ : nullptr;
  }

  /// The exponent sum of the last generator, if the text is its own array of letters.
  [[nodiscard]] std::optional<std::int64_t> scan_plain(std::string_view text) const {
    if (!is_plain_) return std::nullopt;
    return scan_letters(text, alphabet_->rank() == 3);
  }

  /// These append letters to `out`; or return false, and leave it as it was. The second takes `u = v` too, as
  /// u v^-1.
  bool read_word(std::string_view text, PlainArray<char>& out);
  bool read_equation(std::string_view text, PlainArray<char>& out);

 private:
  bool append_word(std::string_view text, PlainArray<char>& out);
  bool append_list(std::string_view text, PlainArray<char>& out);
  bool append_numbers(std::string_view numbers, PlainArray<char>& out);
  [[nodiscard]] bool has_characters_of(std::string_view name) const;
  TokenReader& tokens();
  bool append_in_pieces(CommonSpellings::Read read, const LetterTable& table, char separator,
                        std::string_view text, PlainArray<char>& out);

  const Alphabet* alphabet_;  ///< Null if its words have no letters.
  bool tietze_;
  bool is_plain_ = false;
  bool had_equation_ = false;
  bool has_short_names_ = true;  ///< Whether no name has a letter after its first character.
  bool has_table_ = true;        ///< Whether each is one character.
  bool spells_keyword_ = false;  ///< Whether the names have all the characters of one.
  LetterTable table_{};
  LetterTable numbers_{};
  CommonSpellings common_;
  std::string piece_;
  std::bitset<256> characters_;
  std::vector<std::string_view> keywords_;  ///< Those that could be taken for a flat word.
  std::unique_ptr<TokenReader> tokens_;
};

}  // namespace britton::detail
