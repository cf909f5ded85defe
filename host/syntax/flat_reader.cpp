#include "host/syntax/flat_reader.hpp"

#include <algorithm>

#include "host/syntax/token_reader.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {
namespace {

std::string_view without_spaces_around(std::string_view text) {
  const auto is_space = [](char c) { return c == ' ' || c == '\t'; };
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return text;
}

/// Drops a comma from the end of a list of numbers, and the zeros that pad it.
std::string_view without_padding(std::string_view numbers, char separator) {
  if (numbers.empty() || numbers.back() > '0') return numbers;
  numbers = without_spaces_around(numbers);
  if (numbers.ends_with(',')) numbers.remove_suffix(1);
  while (numbers.ends_with('0')) {
    const std::string_view before = numbers.substr(0, numbers.size() - 1);
    const std::string_view rest = without_spaces_around(before);
    if (separator == ',' ? !rest.ends_with(',') : rest.size() == before.size()) break;
    numbers = without_spaces_around(rest.substr(0, rest.size() - (separator == ',' ? 1 : 0)));
  }
  return numbers;
}

/// The text with `*` for each `\cdot`, and without LaTeX's thin spaces. Nothing if it has any other command.
std::optional<std::string> without_latex(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '*') return std::nullopt;  // Beside another star it would become a power.
    if (text[i] != '\\') {
      plain += text[i];
    } else if (text.substr(i).starts_with("\\,")) {
      plain += ' ';
      ++i;
    } else if (text.substr(i).starts_with("\\cdot ")) {
      // Without the spaces, a factor is short enough for the token reader's cache.
      if (plain.ends_with(' ')) plain.pop_back();
      if (plain.ends_with('*')) return std::nullopt;
      plain += '*';
      i += 5;
    } else {
      return std::nullopt;
    }
  }
  return plain;
}

}  // namespace

FlatReader::FlatReader(const Alphabet& alphabet, bool tietze, Instructions instructions)
    : alphabet_(&alphabet), tietze_(tietze), common_(common_spellings_for(instructions)) {
  if (alphabet.rank() == 0 || alphabet.rank() > most_lettered_generators || !alphabet.cancels) {
    alphabet_ = nullptr;
    return;
  }
  for (const std::vector<Alphabet::Alias>& names : {alphabet.generators(), alphabet.aliases}) {
    for (const auto& [name, generator, inverse] : names) {
      if (!std::ranges::all_of(name, is_name_part)) alphabet_ = nullptr;
      for (const char c : name) characters_.set(static_cast<unsigned char>(c));
      has_short_names_ = has_short_names_ && std::ranges::none_of(name.substr(1), is_name_start);
      has_table_ = has_table_ && name.size() == 1 && is_name_start(name[0]);
      table_[name[0] & 0x3f] = to_letter(generator, !inverse);
    }
  }
  for (std::size_t number = 1; const Alphabet::Alias& generator : alphabet.generators()) {
    if (number <= 9) numbers_[number++] = to_letter(generator.generator, !generator.inverse);
  }
  const std::string_view own = alphabet.rank() == 3 ? "atbATB" : "atAT";
  is_plain_ = alphabet_ != nullptr && has_table_ &&
              std::ranges::all_of(own, [this](char c) { return table_[c & 0x3f] == c; });
  for (const std::string_view keyword : {"IdWord", "Comm", "tower", "mod"}) {
    if (could_hold(keyword)) keywords_.push_back(keyword);
    spells_keyword_ = spells_keyword_ || has_characters_of(keyword);
  }
}

FlatReader::~FlatReader() = default;

bool FlatReader::could_hold(std::string_view name) const {
  // The token reader knows no definitions, and would take these for `F.1` and for the identity.
  if (name.find('.') != std::string_view::npos || name.find("IdWord") != std::string_view::npos) return true;
  return has_characters_of(name);
}

bool FlatReader::has_characters_of(std::string_view name) const {
  return std::ranges::all_of(name, [this](char c) { return characters_[static_cast<unsigned char>(c)]; });
}

/// Copies pieces between separators to where they have a margin. Leaves `out` as it was unless it reads them
/// all.
bool FlatReader::append_in_pieces(CommonSpellings::Read read, const LetterTable& table, char separator,
                                  std::string_view text, PlainArray<char>& out) {
  constexpr std::size_t longest = 4096;
  constexpr std::size_t margin = CommonSpellings::margin;
  piece_.resize(margin + longest + margin);
  for (const std::size_t begin = out.size();;) {
    const std::size_t size = text.size() <= longest ? text.size() : text.rfind(separator, longest);
    std::optional<std::size_t> letters;
    if (size != std::string_view::npos) {
      text.copy(&piece_[margin], size);
      piece_[margin - 1] = piece_[margin + size] = separator;
      out.reserve(out.size() + CommonSpellings::room_for(size));
      letters = read(table, {&piece_[margin], size}, out.data() + out.size());
    }
    out.resize(letters ? out.size() + *letters : begin);
    if (!letters || size == text.size()) return letters.has_value();
    text.remove_prefix(size + 1);
  }
}

/// Takes the numbers without their brackets. Leaves some letters if it returns false.
bool FlatReader::append_numbers(std::string_view numbers, PlainArray<char>& out) {
  if (numbers.find(',') != std::string_view::npos) {
    numbers = without_padding(numbers, ',');
    if (append_in_pieces(common_.list, numbers_, ',', numbers, out)) return true;
    return tokens().read(numbers, TokenReader::Cut::after_commas, out);
  }
  numbers = without_padding(numbers, ' ');
  if (numbers.empty() || append_in_pieces(common_.spaced_list, numbers_, ' ', numbers, out)) return true;
  return tokens().read(numbers, TokenReader::Cut::after_spaces, out);
}

bool FlatReader::append_list(std::string_view text, PlainArray<char>& out) {
  if (text[0] == '[' || text[0] == '(') {
    if (text.back() != (text[0] == '[' ? ']' : ')')) return false;
    if (text[0] == '(' && text.find(',') == std::string_view::npos) return false;
    return append_numbers(text.substr(1, text.size() - 2), out);
  }
  // Ones alone are the identity.
  return text.find_first_not_of("1 \t") != std::string_view::npos && append_numbers(text, out);
}

bool FlatReader::append_word(std::string_view text, PlainArray<char>& out) {
  text = without_spaces_around(text);
  if (alphabet_ == nullptr || text.empty()) return false;
  if (text[0] == '"' && text.size() > 2 && text.back() == '"') text = text.substr(1, text.size() - 2);
  if (text == "1") return true;
  if (!is_name_start(text[0]) && text[0] != '$') return tietze_ && append_list(text, out);
  if (std::ranges::any_of(keywords_,
                          [&](std::string_view keyword) { return text.find(keyword) != text.npos; }))
    return false;
  if (has_table_) {
    out.reserve(out.size() + text.size() + VectorLoops::group);
    if (const std::optional<std::size_t> size = common_.names(table_, text, out.data() + out.size())) {
      out.resize(out.size() + *size);
      return true;
    }
    if (append_in_pieces(common_.product, table_, '*', text, out)) return true;
  }
  const std::optional<std::string> plain = text.find('\\') == text.npos ? std::nullopt : without_latex(text);
  using enum TokenReader::Cut;
  return tokens().read(plain ? *plain : text, has_short_names_ ? before_letters : before_names, out);
}

TokenReader& FlatReader::tokens() {
  if (!tokens_) tokens_ = std::make_unique<TokenReader>(*alphabet_, characters_['_']);
  return *tokens_;
}

bool FlatReader::read_word(std::string_view text, PlainArray<char>& out) {
  const std::size_t begin = out.size();
  if (append_word(text, out)) return true;
  out.resize(begin);
  return false;
}

bool FlatReader::read_equation(std::string_view text, PlainArray<char>& out) {
  // A file tends to keep to one kind of line, and no word holds a '='.
  const bool was_tried = !had_equation_;
  if (was_tried && read_word(text, out)) return true;
  const std::size_t equals = text.find('=');
  had_equation_ = equals != std::string_view::npos;
  if (!had_equation_) return !was_tried && read_word(text, out);
  const std::size_t begin = out.size();
  if (!read_word(text.substr(0, equals), out)) return false;
  const std::size_t middle = out.size();
  const bool is_flat = read_word(text.substr(equals + (text.substr(equals).starts_with("==") ? 2 : 1)), out);
  if (is_flat) invert_letters({out.data() + middle, out.size() - middle});
  if (!is_flat) out.resize(begin);
  return is_flat;
}

}  // namespace britton::detail
