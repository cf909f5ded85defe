// One verdict for each of many words, as Python's `solve` needs them.
#include <fmt/format.h>

#include <cstring>

#include "host/api/asking.hpp"
#include "host/io/bytes.hpp"
#include "host/syntax/line_kind.hpp"

namespace britton::detail {
namespace {

/// Throws for the first answer that is no verdict.
std::vector<std::uint8_t> verdicts_of(const BatchJob& job, const Input& input, std::size_t expected) {
  std::vector<std::uint8_t> verdicts;
  verdicts.reserve(expected);
  gather(job, input, [&](AnswerValues& values) {
    values.for_each([&](Triviality verdict) { verdicts.push_back(verdict == Triviality::trivial ? 1 : 0); },
                    [&](const Answer& answer) {
                      require_decided(answer);
                      verdicts.push_back(answer.verdict.is_yes ? 1 : 0);
                    });
  });
  return verdicts;
}

/// Throws unless an item is one query, or definitions alone, whatever its neighbours are.
void require_own_line(std::string_view item, std::size_t number) {
  // A line before and after it shows whether it would join either.
  std::string text = fmt::format("1\n{}\n1\n", item);
  for (std::size_t i = 0; (i = text.find('\r', i)) != std::string::npos;)
    text.replace(i, text[i + 1] == '\n' ? 2 : 1, "\n");
  std::vector<std::string> queries;
  bool defines = false;
  LineSplitter splitter(text, 1);
  for (Line line; splitter.next(line);) {
    const LineKind kind = classify(line, false);
    if (kind == LineKind::query) queries.emplace_back(line.stored);
    defines = defines || kind == LineKind::definitions;
  }
  const bool joins = queries.size() < 2 || queries.front() != "1" || queries.back() != "1";
  if (!joins && (queries.size() == 3 || (queries.size() == 2 && defines))) return;
  throw Error(fmt::format("item {} {}: '{}'", number,
                          joins                ? "is only part of a line"
                          : queries.size() > 3 ? "holds several words"
                                               : "holds no word",
                          excerpt(item)));
}

/// Writes each row of an array as a line of letters.
template <class Entry>
class RowSource final : public Source {
 public:
  RowSource(const Access::Rows& rows, const Alphabet& alphabet) : rows_(rows) {
    for (const Alphabet::Alias& generator : alphabet.generators()) {
      ++rank_;
      letters_[middle + rank_] = to_letter(generator.generator, !generator.inverse);
      letters_[middle - rank_] = to_letter(generator.generator, generator.inverse);
    }
  }

  std::size_t read(char* bytes, std::size_t capacity) override {
    char* next = bytes;
    while (row_ < rows_.rows && next != bytes + capacity) {
      if (column_ < rows_.columns) {
        next =
            write(next, std::min(rows_.columns - column_, static_cast<std::size_t>(bytes + capacity - next)));
      } else {
        *next++ = '\n';
        ++row_;
        column_ = 0;
      }
    }
    return static_cast<std::size_t>(next - bytes);
  }

 private:
  static constexpr std::size_t middle = 128;

  char* write(char* out, std::size_t count) {
    const std::ptrdiff_t stride = rows_.column_bytes;
    const char* entry = static_cast<const char*>(rows_.data) +
                        static_cast<std::ptrdiff_t>(row_) * rows_.row_bytes +
                        static_cast<std::ptrdiff_t>(column_) * stride;
    const std::array<char, 2 * middle>& letters = letters_;
    Entry least = 0;
    Entry most = 0;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < count; ++i, entry += stride) {
      Entry number = 0;
      std::memcpy(&number, entry, sizeof number);
      least = std::min(least, number);
      most = std::max(most, number);
      *out = letters[static_cast<std::uint8_t>(static_cast<std::size_t>(number) + middle)];
      out += number != 0 ? 1 : 0;
    }
    if (std::cmp_greater(+most, rank_) || std::cmp_less(+least, -static_cast<int>(rank_))) {
      throw UsageError(fmt::format("row {}: a Tietze list here has numbers from 1 to {}, or their negatives",
                                   row_, rank_));
    }
    column_ += count;
    return out;
  }

  Access::Rows rows_;
  std::array<char, 2 * middle> letters_{};
  std::size_t rank_ = 0;
  std::size_t row_ = 0;
  std::size_t column_ = 0;
};

template <class Signed>
std::unique_ptr<Source> row_source(const Access::Rows& rows, const Alphabet& alphabet) {
  if (rows.is_signed) return std::make_unique<RowSource<Signed>>(rows, alphabet);
  return std::make_unique<RowSource<std::make_unsigned_t<Signed>>>(rows, alphabet);
}

}  // namespace

std::vector<std::uint8_t> Access::solve(const britton::Group& group, std::span<const std::string_view> items,
                                        bool are_lines, const Options& options) {
  const auto has_end = [](std::string_view item) { return item.ends_with('\n'); };
  are_lines = are_lines ||
              (!items.empty() && has_end(items[0]) && std::all_of(items.begin(), items.end() - 1, has_end));
  // The mark keeps the first bytes from being taken for another encoding's.
  auto text = std::make_shared<std::string>("\uFEFF");
  std::size_t bytes = text->size() + 2 * items.size();
  for (const std::string_view item : items) bytes += item.size();
  text->reserve(bytes);
  const auto bare = [](std::string_view item) { return item.substr(0, item.find_last_not_of('\n') + 1); };
  bool may_join = false;
  for (const std::string_view given : items) {
    const std::string_view item = bare(given);
    const bool starts_plainly =
        !item.empty() && is_plain_mark(item[0]) && static_cast<unsigned char>(item[0]) <= '~';
    const bool is_blank = !starts_plainly && (item.empty() || (!are_lines && Cursor(item).at_end()));
    may_join = may_join || (!is_blank && (!starts_plainly || !is_plain_mark(item.back())));
    text->append(is_blank ? "1" : item).push_back('\n');
  }
  if (!are_lines &&
      (may_join || bytes_before("#\\\r:", *text) < text->size() || count_newlines(*text) != items.size())) {
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (!Cursor(items[i]).at_end()) require_own_line(bare(items[i]), i);
    }
  }
  return translating([&] {
    BatchJob job = make_job(*group.group_, Request("solve"), options);
    job.blank_is_identity = job.blank_is_identity && are_lines;
    const Input input{"<text>", [text] { return string_source(std::move(*text)); }, text->size()};
    return verdicts_of(job, input, items.size());
  });
}

std::vector<std::uint8_t> Access::solve(const britton::Group& group, std::string_view text,
                                        const Options& options) {
  return translating([&] {
    return verdicts_of(make_job(*group.group_, Request("solve"), options),
                       text_input("<text>", std::string(text)), 0);
  });
}

std::optional<std::vector<std::uint8_t>> Access::solve(const britton::Group& group, const Rows& rows,
                                                       const Options& options) {
  const Alphabet& alphabet = group.group_->named.method_for(Ability::word_problem, Caller::library)->alphabet;
  if (alphabet.rank() > most_lettered_generators) return std::nullopt;
  return translating([&] {
    BatchJob job = make_job(*group.group_, Request("solve"), options);
    job.blank_is_identity = true;
    const auto open = [&] {
      return rows.entry_bytes == 1   ? row_source<std::int8_t>(rows, alphabet)
             : rows.entry_bytes == 2 ? row_source<std::int16_t>(rows, alphabet)
             : rows.entry_bytes == 4 ? row_source<std::int32_t>(rows, alphabet)
                                     : row_source<std::int64_t>(rows, alphabet);
    };
    Input input{"<array>", open, rows.rows * (rows.columns + 1)};
    input.content = Content::letters;
    return verdicts_of(job, input, rows.rows);
  });
}

}  // namespace britton::detail
