#include "host/batch/worker.hpp"

#include "host/batch/records.hpp"
#include "host/io/table.hpp"
#include "host/syntax/line_kind.hpp"
#include "host/syntax/number_lists.hpp"

namespace britton::detail {
namespace {

void hint_at_column(const Line& line, Outcome& outcome, std::string_view file) {
  if (!outcome.answer || outcome.errors.empty() || !looks_like_row(file, line.number, line.text)) return;
  outcome.fail(QueryError(outcome.answer->text + "; if this is a table, name its queries with --column NAME",
                          outcome.errors[0].offset()));
}

}  // namespace

void Worker::work(Block& block, Delivery delivery, Memory memory) {
  block.records.clear();
  block.values.verdicts.clear();
  block.values.others.clear();
  block.messages.clear();
  block.tally = {0, 0, 0, block.tally.stored_bytes};
  block.stages.decided.clear();
  block.stages.unchecked = 0;
  queries_.memory = memory;
  gather(block);

  const std::string& file = block.input->name;
  RecordWriter writer(job_->format, file, job_->word_problem(), job_->command->columns);
  AnswerValues& values = block.values;
  Answers& answers = evaluator_.evaluate(queries_, &block.stages);
  std::size_t next_form = 0;
  const auto on_forms = [&](std::size_t count, std::uint64_t first_line) {
    for (std::size_t i = 0; i < count; ++i) {
      const std::string_view form = answers.forms[next_form++];
      if (delivery == Delivery::as_records) writer.write(block.records, first_line + i, form, {});
      if (delivery == Delivery::as_values) values.add({{}, std::string(form)});
    }
  };
  const auto on_verdicts = [&](std::span<const Triviality> verdicts, std::uint64_t first_line) {
    block.tally.queries += verdicts.size();
    if (answers.forms.size() > 0) return on_forms(verdicts.size(), first_line);
    if (delivery == Delivery::as_records) return writer.write(block.records, first_line, verdicts);
    values.verdicts.insert(values.verdicts.end(), verdicts.begin(), verdicts.end());
  };
  const auto on_outcome = [&](const QueryLine& query, Outcome& outcome) {
    if (block.input->may_be_table) hint_at_column(query.line, outcome, file);
    for (const QueryError& error : outcome.errors) block.messages += located(file, query.line, error);
    block.tally.errors += outcome.errors.size();
    if (!outcome.answer) return;
    ++block.tally.queries;
    if (outcome.answer->status == Answer::Status::unknown) ++block.tally.unknown;
    if (delivery == Delivery::as_values) return values.add(std::move(*outcome.answer));
    writer.write(block.records, query.line.number, *outcome.answer);
  };
  for_each_answer(queries_, answers, on_verdicts, on_outcome);
  queries_.clear();
}

void Worker::gather(Block& block) {
  queries_.begin(block.definitions, block.definitions_before, block.input->content);
  std::uint64_t number = block.queries_before;
  const Shard shard = job_->shard;
  const std::uint64_t done = job_->last_answered();
  LineSplitter splitter = block.lines();
  // A device would answer all lines, so it gets the bytes only if all are wanted.
  const bool is_whole =
      shard.count == 1 && number >= done && !splitter.is_at_special_line() && block.facts.lost_line_ends == 0;
  decided_ = is_whole ? evaluator_.decide_bytes(block.text, queries_) : std::nullopt;
  const LineSplitter whole = splitter;
  Line line;
  // A file tends to keep to one kind of line.
  for (bool was_plain = true;;) {
    if (decided_) {
      number += queries_.add_decided_lines(splitter, whole, *decided_);
    } else if (was_plain && number >= done) {
      number += queries_.add_plain_lines(splitter, shard.others_after(number), shard.count);
    }
    if (!splitter.next(line)) return;
    const LineKind kind = classify(line, job_->blank_is_identity, job_->holds());
    if (kind == LineKind::nothing || (kind == LineKind::query && (!shard.has(++number) || number <= done)))
      continue;
    if (job_->tietze && !line.text.empty() && line.text[0] <= '9' && !job_->is_survey() &&
        has_bare_ones(line.text)) {
      block.messages += located(block.input->name, line,
                                QueryError("warning: 1 is read as the identity; the first generator is [1]"));
    }
    if (kind == LineKind::definitions) queries_.add_definitions(line);
    if (kind == LineKind::query) was_plain = queries_.add_query(line);
  }
}

}  // namespace britton::detail
