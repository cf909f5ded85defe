#include "tools/cli/written_words.hpp"

#include <fmt/core.h>

#include "host/io/blocks.hpp"
#include "host/words/letters.hpp"
#include "host/words/line_kind.hpp"
#include "host/words/parser.hpp"

namespace britton::cli {
namespace {

using namespace detail;

std::string write_out(Parser& parser, Workspace& workspace, const Line& line) {
  constexpr std::uint64_t most_letters = 100'000'000;
  Cursor cursor = parser.begin_query(line.text);
  const Syllable word = parser.equation(cursor);
  Parser::end_query(cursor);
  FlatStack<char> letters;
  if (!write_letters(workspace.program, word, most_letters, letters))
    throw QueryError(fmt::format("written out, the word has more than {} letters", most_letters));
  return {letters.data(), letters.data() + letters.size()};
}

}  // namespace

bool for_each_written_word(const GroupSpec& group, const std::string& path,
                           const std::function<void(std::uint64_t, std::string_view)>& visit) {
  Workspace workspace(group.alphabet.rank(), group.base);
  Parser parser(group.alphabet, workspace);
  bool is_clean = true;
  const auto complain = [&](const Line& line, const QueryError& error) {
    fmt::print(stderr, "{}", located(path, line, error));
    is_clean = false;
  };
  const auto take = [&](const Line& line) {
    const LineKind kind = classify(line, false);
    if (kind == LineKind::definitions) {
      for (const QueryError& error : parser.define(line.text, line.bytes)) complain(line, error);
    }
    if (kind != LineKind::query) return;
    try {
      workspace.budget.require_line(line.bytes);
      const bool is_plain = parser.flat_reader() != nullptr && parser.flat_reader()->scan_plain(line.text);
      visit(line.number, is_plain ? std::string(line.text) : write_out(parser, workspace, line));
    } catch (const QueryError& error) {
      complain(line, error);
    }
  };

  const auto source = decoded(file_source(path), path);
  BlockReader reader(*source, Limits{}.line_length, Cuts::free);
  FlatStack<char> block;
  for (std::uint64_t first = 1; reader.read(block, 1 << 16);) {
    const std::string_view text(block.data(), block.size());
    LineSplitter splitter(text, first, reader.facts());
    for (Line line; splitter.next(line);) take(line);
    first += count_lines(text, reader.facts());
  }
  return is_clean;
}

}  // namespace britton::cli
