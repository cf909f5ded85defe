#include "tools/cli/written_words.hpp"

#include <fmt/core.h>

#include "host/io/blocks.hpp"
#include "host/words/letters.hpp"
#include "host/words/line_kind.hpp"
#include "host/words/parser.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::cli {
namespace {

using namespace detail;

std::string write_out(Parser& parser, Workspace& workspace, const Line& line) {
  constexpr std::uint64_t most_letters = 100'000'000;
  Cursor cursor = parser.begin_query(line.text);
  const Syllable word = parser.equation(cursor);
  Parser::end_query(cursor);
  std::string letters;
  const auto write = [&](Syllable power) {
    const auto count = static_cast<std::uint64_t>(magnitude(power.exponent.low));
    if (!power.exponent.is_small() || letters.size() + count > most_letters) return false;
    letters.append(count, letter_of(power.symbol, power.exponent.sign() > 0));
    return true;
  };
  if (!for_each_generator(workspace.program, word, write, most_letters))
    throw QueryError(fmt::format("written out, the word has more than {} letters", most_letters));
  return letters;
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
      const bool is_plain = !parser.shadows_letters() && scan_letters(line.text, group.alphabet.rank() == 3);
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
