#include "host/batch/records.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

namespace britton::detail {
namespace {

/// The text has no control characters: it is the program's own, or has been through excerpt().
void append_json(std::string& out, std::string_view text) {
  out += '"';
  for (const char c : text) {
    if (c == '"' || c == '\\') out += '\\';
    out += c;
  }
  out += '"';
}

/// RFC 4180. An apostrophe keeps a spreadsheet from running anything but a plain number as a formula.
void append_csv(std::string& out, std::string_view text) {
  const bool number = text.size() > 1 && text[0] == '-' && std::ranges::all_of(text.substr(1), is_digit);
  const bool formula = text.find_first_of("=+-@") == 0 && text != "-" && !number;
  const bool quoted = text.find_first_of(",\";") != std::string_view::npos;
  if (quoted) out += '"';
  if (formula) out += '\'';
  for (const char c : text) out.append(c == '"' ? 2 : 1, c);
  if (quoted) out += '"';
}

}  // namespace

RecordWriter::RecordWriter(Format format, std::string_view file) : format_(format) {
  (format == Format::csv ? append_csv : append_json)(file_, excerpt(file, file.size()));
}

void RecordWriter::write(std::string& out, std::uint64_t line, const Answer& answer) const {
  if (format_ == Format::text) {
    out += answer.verdict;
    if (!answer.detail.empty()) out.append(" ").append(answer.detail);
  } else if (format_ == Format::csv) {
    out.append(fmt::format_int(line).c_str()).append(",");
    append_csv(out, answer.verdict);
    append_csv(out.append(","), answer.detail);
    out.append(",").append(file_);
  } else {
    out.append(R"({"line":)").append(fmt::format_int(line).c_str());
    append_json(out.append(R"(,"verdict":)"), answer.verdict);
    if (!answer.detail.empty()) append_json(out.append(R"(,"detail":)"), answer.detail);
    out.append(R"(,"file":)").append(file_).append("}");
  }
  out += '\n';
}

void RecordWriter::write_verdicts(std::string& out, std::span<const Line> lines,
                                  std::span<const std::uint8_t> are_trivial) const {
  if (format_ != Format::text) {
    for (std::size_t i = 0; i < are_trivial.size(); ++i)
      write(out, lines[i].number, triviality(are_trivial[i] != 0));
    return;
  }
  // Copies of one size, with no branch on a verdict, which cannot be foreseen.
  constexpr std::string_view longer = "nontrivial\n";
  constexpr std::string_view padded = "nontrivial\n...";
  std::size_t end = out.size();
  out.resize(end + longer.size() * are_trivial.size());
  for (const std::uint8_t trivial : are_trivial) {
    const std::size_t skipped = 3 * std::size_t{trivial};
    std::memcpy(&out[end], &padded[skipped], longer.size());
    end += longer.size() - skipped;
  }
  out.resize(end);
}

bool RecordWriter::is_error(Format format, std::string_view record) {
  if (format == Format::text) return record.starts_with("error ");
  record.remove_prefix(std::min(record.find(','), record.size()));
  return record.starts_with(format == Format::csv ? ",error," : R"(,"verdict":"error",)");
}

}  // namespace britton::detail
