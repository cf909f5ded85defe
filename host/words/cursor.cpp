#include "host/words/cursor.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace britton::detail {
namespace {

/// No-break, en, em, thin, zero-width, narrow and ideographic spaces, and the byte-order mark that stays
/// behind where files were joined.
constexpr std::array<std::string_view, 8> wide_spaces{"\u00A0", "\u2002", "\u2003", "\u2009",
                                                      "\u200B", "\u202F", "\u3000", "\uFEFF"};

/// The length of the printable character that starts `text`, or 0 if it is a control or no UTF-8.
std::size_t character_length(std::string_view text) {
  const auto byte = [&](std::size_t i) { return static_cast<unsigned char>(text[i]); };
  if (byte(0) < 0x80) return byte(0) >= ' ' && byte(0) != 0x7f ? 1 : 0;
  const std::size_t length = byte(0) >= 0xf0 ? 4 : byte(0) >= 0xe0 ? 3 : 2;
  if (byte(0) < 0xc2 || byte(0) > 0xf4 || text.size() < length) return 0;
  char32_t code = byte(0) & (0x7fU >> length);
  for (std::size_t i = 1; i < length; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte(i) & 0x3fU);
  }
  constexpr std::array<char32_t, 5> least{0, 0, 0xa0, 0x800, 0x10000};
  const bool surrogate = code >= 0xd800 && code < 0xe000;
  const bool separator = code == 0x2028 || code == 0x2029;
  return code < least[length] || code > 0x10ffff || surrogate || separator ? 0 : length;
}

}  // namespace

void Cursor::skip_space() {
  while (offset_ < text_.size()) {
    const char c = text_[offset_];
    if (c == ' ' || (c >= '\t' && c <= '\r')) {
      ++offset_;
      continue;
    }
    const auto* space =
        std::ranges::find_if(wide_spaces, [&](std::string_view s) { return rest().starts_with(s); });
    if (space == wide_spaces.end()) return;
    advance(space->size());
  }
}

void Cursor::expect(std::string_view token) {
  if (!accept(token)) fail_expecting(fmt::format("'{}'", token));
}

std::string_view Cursor::name() {
  if (!is_name_start(peek())) return {};
  const std::size_t start = offset_;
  while (offset_ < text_.size() && is_name_part(text_[offset_])) ++offset_;
  return since(start);
}

std::string_view Cursor::digits() {
  peek();
  const std::size_t start = offset_;
  while (offset_ < text_.size() && is_digit(text_[offset_])) ++offset_;
  return since(start);
}

void Cursor::fail_expecting(std::string_view what) {
  if (at_end()) fail(fmt::format("expected {}, found the end", what));
  const std::size_t length = character_length(rest());
  if (length > 0) fail(fmt::format("expected {}, found '{}'", what, rest().substr(0, length)));
  const auto byte = static_cast<unsigned char>(rest()[0]);
  fail(fmt::format("expected {}, found the byte 0x{:02X}{}", what, byte,
                   byte >= 0x80 ? ", which is not UTF-8; save the file as UTF-8" : ""));
}

std::string excerpt(std::string_view text, std::size_t max_bytes) {
  std::string shown;
  while (!text.empty() && shown.size() < max_bytes) {
    const std::size_t length = character_length(text);
    shown += length == 0 ? "?" : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text.empty() ? shown : shown + "...";
}

}  // namespace britton::detail
