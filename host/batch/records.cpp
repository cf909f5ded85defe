#include "host/batch/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "host/io/bytes.hpp"

namespace britton::detail {
namespace {

/// The text has no control characters: it is the program's own, or has been through excerpt().
void append_json(std::string& out, std::string_view text) {
  out += '"';
  for (std::size_t plain = 0; (plain = bytes_before("\"\\", text)) < text.size();
       text.remove_prefix(plain + 1))
    out.append(text.substr(0, plain)).append({'\\', text[plain]});
  out.append(text) += '"';
}

/// RFC 4180. An apostrophe keeps a spreadsheet from running anything but a plain number as a formula.
void append_csv(std::string& out, std::string_view text) {
  if (text.empty()) return;
  const bool number = text.size() > 1 && text[0] == '-' && std::ranges::all_of(text.substr(1), is_digit);
  const bool formula =
      std::string_view("=+-@").find(text[0]) != std::string_view::npos && text != "-" && !number;
  const bool quoted = bytes_before(",\";", text) < text.size();
  if (quoted) out += '"';
  if (formula) out += '\'';
  if (!quoted) return static_cast<void>(out.append(text));
  for (const char c : text) out.append(c == '"' ? 2 : 1, c);
  out += '"';
}

/// So many bytes of an ending are copied at a time.
constexpr std::size_t bytes_at_once = 32;

/// Writes some text with a number behind it, again and again, while the number counts up. All but its last
/// two digits are converted only once in a hundred times.
class Numeral {
 public:
  static constexpr std::size_t room = 32;

  Numeral(std::string_view opening, std::uint64_t first)
      : opening_(opening.copy(text_.data(), room)), next_(first) {}

  char* write_next(char* out) {
    if (last_digits_ == 100) convert();
    std::memcpy(out, text_.data(), room);
    if (last_digits_ < 100) std::memcpy(out + size_ - 2, pairs[last_digits_++].data(), 2);
    ++next_;
    return out + size_;
  }

 private:
  static constexpr auto pairs = [] {
    std::array<std::array<char, 2>, 100> digits{};
    for (std::size_t n = 0; n < digits.size(); ++n)
      digits[n] = {static_cast<char>('0' + n / 10), static_cast<char>('0' + n % 10)};
    return digits;
  }();

  void convert() {
    const fmt::format_int digits(next_);
    std::memcpy(&text_[opening_], digits.data(), digits.size());
    size_ = opening_ + digits.size();
    if (next_ >= 10) last_digits_ = next_ % 100;
  }

  std::array<char, room> text_{};
  std::size_t opening_;
  std::size_t size_ = 0;
  std::uint64_t next_;
  std::uint64_t last_digits_ = 100;  ///< Of the next number; 100 if that is to be converted.
};

}  // namespace

RecordWriter::RecordWriter(Format format, std::string_view file, const Command::WordProblem* problem,
                           Command::Columns columns)
    : format_(format), columns_(columns) {
  (format == Format::csv ? append_csv : append_json)(file_, excerpt(file, file.size()));
  if (problem == nullptr) return;
  for (std::size_t i = 0; i < 2; ++i) {
    write_ending(endings_[i], problem->verdicts[i].word, {});
    sizes_[i] = endings_[i].size();
  }
  for (std::string& ending : endings_)
    ending.resize((std::max(sizes_[0], sizes_[1]) + bytes_at_once - 1) / bytes_at_once * bytes_at_once);
}

std::string RecordWriter::header(Format format, Command::Columns columns) {
  if (format != Format::csv) return "";
  std::string header = columns.empty() ? "line,verdict" : "line";
  for (const std::string_view column : columns) header.append(",").append(column);
  return header + ",detail,file\n";
}

inline void RecordWriter::write_number(std::string& out, std::uint64_t line) const {
  if (format_ != Format::text) out.append(opening()).append(fmt::format_int(line).c_str());
}

/// JSON leaves out one that is empty.
inline void RecordWriter::write_field(std::string& out, std::string_view name, std::string_view text) const {
  if (format_ == Format::csv) return append_csv(out += ',', text);
  if (text.empty()) return;
  format_ == Format::text ? void((out += ' ') += text)
                          : append_json(out.append(",\"").append(name).append("\":"), text);
}

inline void RecordWriter::write_last_fields(std::string& out, std::string_view detail) const {
  write_field(out, "detail", detail);
  if (format_ == Format::csv) (out += ',') += file_;
  if (format_ == Format::jsonl) out.append(R"(,"file":)").append(file_) += '}';
  out += '\n';
}

void RecordWriter::write_ending(std::string& out, std::string_view head, std::string_view detail) const {
  format_ == Format::text ? void(out += head) : write_field(out, "verdict", head);
  write_last_fields(out, detail);
}

void RecordWriter::write(std::string& out, std::uint64_t line, std::string_view head,
                         std::string_view detail) const {
  write_number(out, line);
  write_ending(out, head, detail);
}

void RecordWriter::write(std::string& out, std::uint64_t line, const Answer& answer) const {
  if (columns_.empty()) return write(out, line, answer.head(), answer.detail());
  write_number(out, line);
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const std::string_view text = i < answer.fields.size() ? answer.fields[i]
                                  : i == 0                 ? answer.verdict.word
                                                           : std::string_view();
    i == 0 && format_ == Format::text ? void(out += text) : write_field(out, columns_[i], text);
  }
  // The last field may have spaces of its own.
  if (format_ == Format::text && !answer.fields.empty() && !answer.text.empty()) out += ';';
  write_last_fields(out, answer.text);
}

// Copies of one size, with no branch on a verdict, which cannot be foreseen.
void RecordWriter::write(std::string& out, std::uint64_t first_line, std::span<const Triviality> verdicts) {
  const std::size_t padded = endings_[0].size();
  const std::array endings{endings_[0].data(), endings_[1].data()};
  const std::array sizes = sizes_;
  Numeral numeral(opening(), first_line);
  const bool has_numbers = format_ != Format::text;
  // Overlapping copies are quick only in the nearest cache.
  constexpr std::size_t at_once = 128;
  room_.resize(at_once * (Numeral::room + padded));
  for (std::size_t first = 0; first < verdicts.size(); first += at_once) {
    char* end = room_.data();
    for (const Triviality verdict : verdicts.subspan(first, std::min(at_once, verdicts.size() - first))) {
      const auto i = static_cast<std::size_t>(verdict);
      if (has_numbers) end = numeral.write_next(end);
      std::memcpy(end, endings[i], bytes_at_once);
      for (std::size_t done = bytes_at_once; done < padded; done += bytes_at_once)
        std::memcpy(end + done, endings[i] + done, bytes_at_once);
      end += sizes[i];
    }
    out.append(room_.data(), static_cast<std::size_t>(end - room_.data()));
  }
}

bool RecordWriter::is_error(Format format, std::string_view record) {
  if (format == Format::text) return record.starts_with("error ");
  record.remove_prefix(std::min(record.find(','), record.size()));
  if (format == Format::csv) return record.starts_with(",error,");
  return record.substr(std::min(record.find(':'), record.size())).starts_with(R"(:"error",)");
}

}  // namespace britton::detail
