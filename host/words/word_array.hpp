// Holds many words of letters (letters.hpp) end to end, each followed by one byte that is no letter. The
// plain lines of a file already lie like that, so they are not copied: the array only notes where each
// begins.
#pragma once

#include <cassert>
#include <optional>
#include <span>
#include <string_view>

#include "host/base/plain_array.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {

class WordArray {
 public:
  /// See plain_letters.
  explicit WordArray(bool with_b = true) : with_b_(with_b) { starts_.push_back(0); }

  [[nodiscard]] bool has_b() const { return with_b_; }
  [[nodiscard]] std::size_t size() const { return starts_.size() - 1; }
  std::string_view operator[](std::size_t i) const {
    assert(i < size());
    return {data() + starts_[i], starts_[i + 1] - starts_[i] - 1};
  }

  /// All the words with the bytes between them. The last word's separator need not exist.
  [[nodiscard]] std::string_view text() const { return {data(), size() == 0 ? 0 : starts_[size()] - 1}; }
  /// For each word, the place in that text behind its separator.
  [[nodiscard]] std::span<const std::size_t> ends() const { return {starts_.data() + 1, size()}; }

  /// Whether the exponent sum of a generator is zero, for as many first words as it is known of. To check
  /// that a word is plain finds it for the last letter, which saves a second pass.
  [[nodiscard]] std::span<const bool> known_balances(Generator generator) const {
    return {balanced_.data(), generator == (with_b_ ? gen_b : gen_t) ? balanced_.size() : 0};
  }

  /// It keeps its memory, unless that is the room of a long word.
  void clear();

  /// Frees the room that a failed `add_written` has left.
  void shrink_to_fit() {
    own_.resize(borrowed_ != nullptr ? 0 : starts_.back());
    own_.shrink_to_fit();
  }

  /// Returns its bytes, with the separator.
  std::size_t drop_last() {
    const std::size_t end = starts_.back();
    starts_.pop_back();
    balanced_.resize(std::min(balanced_.size(), size()));
    return end - starts_.back();
  }

  /// The word must stay where it is until the array is cleared. `sum` is what scan_letters has found.
  void add(std::string_view word, std::optional<std::int64_t> sum = std::nullopt);
  void add_copy(std::string_view word);

  /// The same as `add` for the first plain lines of a text. It stops before one that is empty, is longer than
  /// `longest`, or has no line end. Returns their bytes.
  std::size_t add_plain_lines(std::string_view text, std::uint64_t longest);
  /// The same for lines of the names in a table, whose letters it keeps itself.
  std::size_t add_named_lines(std::string_view text, const LetterTable& table, std::uint64_t longest);

  /// `write` appends the letters of a word to a PlainArray. It may instead return false, and append none.
  template <class Write>
  bool add_written(Write write) {
    if (borrowed_ != nullptr) take_copy();
    own_.resize(starts_.back());
    if (!write(own_)) return false;
    own_.push_back('\n');
    starts_.push_back(own_.size());
    return true;
  }

 private:
  [[nodiscard]] const char* data() const { return borrowed_ != nullptr ? borrowed_ : own_.data(); }
  bool may_borrow(const char* next);
  void take_copy();
  template <class Find>
  std::size_t note_lines(std::string_view text, std::uint64_t longest, Find find);

  bool with_b_;
  const char* borrowed_ = nullptr;  ///< Null if the letters are in own_.
  PlainArray<char> own_;
  PlainArray<std::size_t> starts_;  ///< Of each word, and of the one that would come next.
  PlainArray<bool> balanced_;
};

}  // namespace britton::detail
