#include "host/query/queries.hpp"

#include "host/syntax/line_kind.hpp"

namespace britton::detail {
namespace {

/// A longer line goes to the parser, whose powers take less room than their letters.
constexpr std::uint64_t longest_short_form = 1 << 12;

}  // namespace

Queries::Queries(const Job& job)
    : problem_(job.word_problem()),
      has_short_forms_(job.has_short_forms()),
      longest_word_(std::min(job.limits.line_length, has_short_forms_ ? longest_short_form : largest_limit)),
      reader_(job.group->alphabet, job.tietze),
      words_(job.group->alphabet.rank() > 2),
      offered_(job.group->alphabet.rank() > 2) {}

void Queries::begin(const std::shared_ptr<const Definitions>& definitions, std::size_t before,
                    Content content) {
  if (definitions != definitions_ || before < defined_) {
    definitions_ = definitions;
    defined_ = 0;
    is_shadowed_ = false;
  }
  while (defined_ < before) note_definitions((*definitions_)[defined_].text);
  content_ = content;
  clear();
}

void Queries::clear() {
  words_.clear();
  stretches_.clear();
  decided_.clear();
  lines_.clear();
  if (!joined_.empty()) joined_.clear();
}

void Queries::note_definitions(std::string_view text) {
  ++defined_;
  if (!takes_words()) return;
  for_each_defined_name(
      text, [this](std::string_view name) { is_shadowed_ = is_shadowed_ || reader_.could_hold(name); });
}

/// The words from `first` on have just been added, from lines that follow each other.
void Queries::note_words(std::size_t first, std::uint64_t line) {
  if (stretches_.empty() || stretches_.back().first_line + (first - stretches_.back().first_word) != line)
    stretches_.push_back({first, line});
}

bool Queries::add_spelt_word(std::string_view text) {
  try {
    return words_.add_written([&](PlainArray<char>& letters) {
      return problem_ != nullptr && problem_->takes_equations ? reader_.read_equation(text, letters)
                                                              : reader_.read_word(text, letters);
    });
  } catch (const std::bad_alloc&) {
    if (memory == Memory::shared) throw;
    words_.shrink_to_fit();
    rearm_memory_guard();
    return false;  // The parser's powers may still fit.
  }
}

bool Queries::add_query(const Line& line) {
  const std::size_t first = words_.size();
  if (takes_words() && line.bytes <= longest_word_) {
    // The reader of spellings takes plain letters too, so in a file of those only some lines are looked at.
    const bool may_be_plain =
        line.text.data() == line.stored.data() && (spelt_words_++ % 64 == 0 || first == 0);
    const bool are_letters = content_ == Content::letters;
    const std::optional<std::int64_t> sum =
        !are_letters && may_be_plain ? reader_.scan_plain(line.text) : std::nullopt;
    const bool is_plain = are_letters || sum;
    if (is_plain) spelt_words_ = 0;
    if (is_plain) words_.add(line.text, sum);
    if (is_plain || add_spelt_word(line.text)) {
      note_words(first, line.number);
      return is_plain || (!reader_.has_plain_letters() && words_[first].size() == line.text.size());
    }
  }
  add_line(line, true);
  return false;
}

std::size_t Queries::add_plain_lines(LineSplitter& splitter, std::uint64_t skipped, std::uint64_t step) {
  const bool is_plain = has_plain_letters();
  if (!takes_plain_lines() || splitter.is_at_special_line()) return 0;
  offered_.clear();
  WordArray& lines = step == 1 ? words_ : offered_;
  const std::size_t first = lines.size();
  const std::string_view text = splitter.rest();
  std::size_t bytes = is_plain ? lines.add_plain_lines(text, longest_word_)
                               : lines.add_named_lines(text, *reader_.names(), longest_word_);
  // The line after them might continue the last.
  if (bytes > 0 && bytes < text.size() && !is_plain_mark(text[bytes])) bytes -= lines.drop_last();
  const std::size_t count = lines.size() - first;
  if (step == 1 && count > 0) note_words(first, splitter.number());
  for (std::uint64_t i = skipped; i < offered_.size(); i += std::min<std::uint64_t>(step, count)) {
    is_plain ? words_.add(offered_[i]) : words_.add_copy(offered_[i]);
    note_words(words_.size() - 1, splitter.number() + i);
  }
  splitter.skip(bytes, count);
  return count;
}

std::optional<bulk::ByteMeanings> Queries::byte_meanings() const {
  if (!takes_plain_lines()) return std::nullopt;
  bulk::ByteMeanings meanings;
  if (has_plain_letters()) {
    for (const char letter : plain_letters(words_.has_b())) {
      for (const char c : {letter, inverse_of(letter)}) meanings.of[static_cast<unsigned char>(c)] = c;
    }
  } else {
    std::ranges::copy(*reader_.names(), meanings.of + 64);
  }
  for (const char c : joining_marks) meanings.of[static_cast<unsigned char>(c)] = bulk::ByteMeanings::joining;
  meanings.of['\n'] = bulk::ByteMeanings::line_end;
  return meanings;
}

std::size_t Queries::add_decided_lines(LineSplitter& splitter, const LineSplitter& whole,
                                       const LineVerdicts& found) {
  if (!takes_words() || splitter.rest().empty()) return 0;
  const std::size_t first = splitter.number() - whole.number();
  const auto other = std::ranges::lower_bound(found.others, first, {}, &bulk::OtherLine::number);
  const bool is_last = other == found.others.end();
  const std::size_t count = (is_last ? found.verdicts.size() : other->number) - first;
  if (count > 0) decided_.push_back({{&found.verdicts[first], count}, splitter.number()});
  splitter.skip(splitter.rest().size() - (is_last ? 0 : whole.rest().size() - other->begin), count);
  return count;
}

void Queries::add_line(Line line, bool is_query) {
  if (line.text.data() != line.stored.data()) line.text = joined_.emplace_back(line.text);
  lines_.push_back({line, is_query, defined_, words_.size()});
}

void Queries::add_definitions(const Line& line) {
  add_line(line, false);
  note_definitions(line.text);
}

void Queries::add_operands(const std::function<Operands(Desk&)>& operands) {
  lines_.push_back({{}, true, defined_, words_.size(), &operands});
}

void for_each_answer(const Queries& queries, Answers& answers,
                     const std::function<void(std::span<const Triviality>, std::uint64_t)>& on_verdicts,
                     const std::function<void(const QueryLine&, Outcome&)>& on_outcome) {
  const std::vector<Queries::Stretch>& stretches = queries.stretches();
  std::size_t stretch = 0;
  std::size_t word = 0;
  auto outcome = answers.outcomes.begin();
  auto decided = queries.decided().begin();
  const auto catch_up = [&](std::uint64_t line) {
    for (; decided != queries.decided().end() && decided->first_line < line; ++decided)
      on_verdicts(decided->verdicts, decided->first_line);
  };
  const auto go_to = [&](std::size_t end) {
    while (word < end) {
      const std::size_t next = stretch + 1 < stretches.size() ? stretches[stretch + 1].first_word : end;
      const std::size_t open = outcome != answers.outcomes.end() ? outcome->first : end;
      const std::uint64_t line = stretches[stretch].first_line + (word - stretches[stretch].first_word);
      if (word == next) {
        ++stretch;
        continue;
      }
      catch_up(line);
      if (word == open) {
        on_outcome({{.text = {}, .stored = {}, .number = line}}, outcome++->second);
        ++word;
      } else {
        const std::size_t first = std::exchange(word, std::min({end, next, open}));
        on_verdicts({&answers.verdicts[first], word - first}, line);
      }
    }
  };
  for (std::size_t i = 0; i < queries.lines().size(); ++i) {
    go_to(queries.lines()[i].words_before);
    catch_up(queries.lines()[i].line.number);
    on_outcome(queries.lines()[i], answers.lines[i]);
  }
  go_to(queries.words().size());
  catch_up(~std::uint64_t{0});
}

}  // namespace britton::detail
