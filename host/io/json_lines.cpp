#include "host/io/json_lines.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

#include "host/io/bytes.hpp"

namespace britton::detail {
namespace {

/// The four hexadecimal digits of a \u, which starts `text`.
std::optional<char32_t> escaped_unit(std::string_view text) {
  std::uint16_t unit = 0;
  if (text.size() < 6 || !text.starts_with("\\u")) return std::nullopt;
  if (std::from_chars(&text[2], text.data() + 6, unit, 16).ptr != text.data() + 6) return std::nullopt;
  return unit;
}

char* write_utf8(char32_t code, char* out) {
  const int more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  *out++ = static_cast<char>(more == 0 ? code : 0xff80U >> more | code >> 6 * more);
  for (int i = more - 1; i >= 0; --i) *out++ = static_cast<char>(0x80 | (code >> 6 * i & 0x3f));
  return out;
}

/// The text between the quotes of a string, or nothing if an escape is wrong. No escape is shorter than what
/// it stands for.
std::optional<std::span<char>> unescaped(std::span<char> string) {
  std::string_view rest(string.data() + 1, string.size() - 2);
  const std::size_t plain = bytes_before("\\", rest);
  char* out = string.data() + 1 + plain;
  for (rest.remove_prefix(plain); !rest.empty();) {
    if (rest[0] != '\\') {
      *out++ = rest[0];
      rest.remove_prefix(1);
    } else if (std::optional<char32_t> code = escaped_unit(rest)) {
      rest.remove_prefix(6);
      const char32_t low = escaped_unit(rest).value_or(0);
      if (*code >> 10 == 0xd800 >> 10 && low >> 10 == 0xdc00 >> 10) {
        code = 0x10000 + ((*code & 0x3ff) << 10 | (low & 0x3ff));
        rest.remove_prefix(6);
      }
      out = write_utf8(*code, out);
    } else {
      const std::size_t known = std::string_view("\"\\/bfnrt").find(rest[1]);
      if (known == std::string_view::npos) return std::nullopt;
      *out++ = "\"\\/\b\f\n\r\t"[known];
      rest.remove_prefix(2);
    }
  }
  return std::span(string.data() + 1, out);
}

class JsonScanner {
 public:
  explicit JsonScanner(std::span<char> row) : rest_(row) {}

  bool at_end() {
    while (!rest_.empty() && (rest_[0] == ' ' || rest_[0] == '\t')) rest_ = rest_.subspan(1);
    return rest_.empty();
  }

  bool accept(char mark) {
    if (at_end() || rest_[0] != mark) return false;
    rest_ = rest_.subspan(1);
    return true;
  }

  /// The next value as it is written. It is empty if there is none, or the row ends inside it.
  std::span<char> value() {
    if (at_end()) return {};
    const std::string_view text(rest_.data(), rest_.size());
    const std::size_t size = text[0] == '"'                     ? string_end(text, 0)
                             : text[0] == '[' || text[0] == '{' ? brackets_end(text)
                                                                : text.find_first_of(",:]} \t\"");
    if (size > text.size()) return {};
    const std::span<char> found = rest_.first(size);
    rest_ = rest_.subspan(size);
    return found;
  }

 private:
  /// These two return a place past the text if it ends first.
  static std::size_t string_end(std::string_view text, std::size_t quote) {
    std::size_t place = quote + 1;
    for (; place < text.size(); place += 2) {
      place += bytes_before("\"\\", text.substr(place));
      if (place == text.size() || text[place] == '"') break;
    }
    return place + 1;
  }

  static std::size_t brackets_end(std::string_view text) {
    std::size_t depth = 0;
    for (std::size_t place = 0; place < text.size();) {
      const char c = text[place];
      place = c == '"' ? string_end(text, place) : place + 1;
      if (c == '[' || c == '{') ++depth;
      if ((c == ']' || c == '}') && --depth == 0) return place;
    }
    return text.size() + 1;
  }

  std::span<char> rest_;
};

Cell cell_of_value(std::span<char> value, Holds holds) {
  using enum Cell::State;
  const std::string_view text(value.data(), value.size());
  if (text[0] == '"') {
    const std::optional<std::span<char>> string = unescaped(value);
    return !string ? Cell{not_json} : Cell{string->empty() ? empty : found, *string};
  }
  if (text == "null") return {missing};
  // Anything else, such as `true` or a list of two lists, might be taken for a word that was not meant.
  const bool is_list = text.starts_with('[') && text.ends_with(']');
  const std::string_view marks = is_list && holds == Holds::groups ? "-, []" : "-, ";
  const auto is_numeric = [=](char c) {
    return (c >= '0' && c <= '9') || std::find(marks.begin(), marks.end(), c) != marks.end();
  };
  return {
      std::ranges::all_of(is_list ? text.substr(1, text.size() - 2) : text, is_numeric) ? found : not_text,
      value};
}

}  // namespace

Cell json_member(std::span<char> row, std::string_view name, Holds holds) {
  using enum Cell::State;
  JsonScanner scanner(row);
  if (scanner.at_end() || scanner.accept('#')) return {no_row};
  if (!scanner.accept('{')) return {not_json};
  if (scanner.accept('}')) return {scanner.at_end() ? no_row : not_json};
  std::span<char> wanted;
  Likeness best = Likeness::none;
  bool is_ambiguous = false;
  do {
    const std::span<char> written = scanner.value();
    const auto key = !written.empty() && written[0] == '"' ? unescaped(written) : std::nullopt;
    const std::span<char> value = key && scanner.accept(':') ? scanner.value() : std::span<char>();
    if (value.empty()) return {not_json};
    const Likeness match = likeness({key->data(), key->size()}, name);
    if (match >= best) is_ambiguous = match == best;
    if (match > best) wanted = value;
    best = std::max(best, match);
  } while (scanner.accept(','));
  if (!scanner.accept('}') || !scanner.at_end()) return {not_json};
  if (best == Likeness::none) return {missing};
  return is_ambiguous ? Cell{named_twice} : cell_of_value(wanted, holds);
}

}  // namespace britton::detail
