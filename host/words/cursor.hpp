// A place in a query's text, and the small tokens that every grammar here shares.
#pragma once

#include <string>
#include <string_view>

#include "host/base/errors.hpp"

namespace britton::detail {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_name_start(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
inline bool is_name_part(char c) { return is_name_start(c) || is_digit(c) || c == '.'; }

class Cursor {
 public:
  explicit Cursor(std::string_view text, std::size_t offset = 0) : text_(text), offset_(offset) {}

  [[nodiscard]] std::size_t offset() const { return offset_; }
  [[nodiscard]] std::string_view rest() const { return text_.substr(offset_); }
  [[nodiscard]] std::string_view since(std::size_t start) const {
    return text_.substr(start, offset_ - start);
  }
  void advance(std::size_t bytes) { offset_ += bytes; }

  /// Skips white space, of Unicode too, and returns the next byte, or 0 at the end.
  char peek() {
    if (offset_ < text_.size() && text_[offset_] > ' ' && text_[offset_] < '\x7f') return text_[offset_];
    skip_space();
    return offset_ < text_.size() ? text_[offset_] : '\0';
  }
  bool at_end() { return peek() == '\0' && offset_ == text_.size(); }

  bool accept(std::string_view token) {
    if (peek() != token[0] || !rest().starts_with(token)) return false;
    advance(token.size());
    return true;
  }
  void expect(std::string_view token);

  /// These consume their token, and return it empty if there is none.
  std::string_view name();
  std::string_view digits();

  [[noreturn]] void fail(const std::string& message) const { throw QueryError(message, offset_); }

  /// Fails with "expected WHAT, found ...".
  [[noreturn]] void fail_expecting(std::string_view what);

 private:
  void skip_space();

  std::string_view text_;
  std::size_t offset_;
};

/// Runs `step`, and places at `offset` an error from the arithmetic, which knows no text.
template <class Step>
void placed_at(std::size_t offset, Step step) {
  try {
    step();
  } catch (QueryError& error) {
    error.place_at(offset);
    throw;
  }
}

/// Input for a message: shortened, and with only printable ASCII and valid UTF-8 left as it is.
std::string excerpt(std::string_view text, std::size_t max_bytes = 32);

}  // namespace britton::detail
