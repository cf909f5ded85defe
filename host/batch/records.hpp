// Writes an answer as a line of text, as a line of JSON, or as a row of CSV.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "host/batch/batch_job.hpp"

namespace britton::detail {

class RecordWriter {
 public:
  /// `problem` may be null if there are no flat words.
  RecordWriter(Format format, std::string_view file, const Command::WordProblem* problem = nullptr,
               Command::Columns columns = {});

  /// Appends one line.
  void write(std::string& out, std::uint64_t line, const Answer& answer) const;
  /// The same from the two fields of an Answer, for a command without columns.
  void write(std::string& out, std::uint64_t line, std::string_view head, std::string_view detail) const;
  /// One for each verdict, which are those of lines that follow each other.
  void write(std::string& out, std::uint64_t first_line, std::span<const Triviality> verdicts);

  /// What precedes the first record: a whole line, or nothing.
  static std::string header(Format format, Command::Columns columns = {});

  /// Whether a line that was written holds the verdict `error`.
  static bool is_error(Format format, std::string_view record);

 private:
  [[nodiscard]] std::string_view opening() const { return format_ == Format::jsonl ? R"({"line":)" : ""; }
  void write_number(std::string& out, std::uint64_t line) const;
  void write_field(std::string& out, std::string_view name, std::string_view text) const;
  void write_last_fields(std::string& out, std::string_view detail) const;
  void write_ending(std::string& out, std::string_view head, std::string_view detail) const;

  Format format_;
  Command::Columns columns_;
  std::string file_;  ///< Already quoted.
  /// By Triviality: a record behind its line number, and how many bytes of that are not padding.
  std::array<std::string, 2> endings_;
  std::array<std::size_t, 2> sizes_{};
  PlainArray<char> room_;
};

}  // namespace britton::detail
