// What only the Python package needs: Dask's pieces, `scaling`, and hints on how long a call may take.
#include <fmt/format.h>

#include "host/api/asking.hpp"
#include "host/batch/records.hpp"
#include "host/batch/resumption.hpp"
#include "host/io/blocks.hpp"
#include "host/syntax/line_kind.hpp"
#include "host/tree/scaling.hpp"

namespace britton::detail {

class Access::Splitter {
 public:
  Splitter(const Input& input, std::uint64_t max_line_length, Holds kind)
      : holds(kind),
        source(query_text(input, input.open(), max_line_length, holds)),
        blocks(*source, max_line_length, Cuts::fixed) {
    next.file = input.name;
    next.may_be_table = input.may_be_table;
  }

  Holds holds;
  std::unique_ptr<Source> source;
  BlockReader blocks;
  Piece next;
};

void Access::stop_with(const std::atomic<bool>* stop) { value_stop = stop; }

bool Access::may_search(const britton::Group& group, bool for_forms) {
  const PresentedGroup* presented =
      group.group_->named.method_for(for_forms ? Ability::forms : Ability::word_problem, Caller::library)
          ->presented.get();
  return presented != nullptr && !presented->is_settled(for_forms ? Route::forms : Route::elements);
}

std::string Access::source(const britton::Group& group) { return group.group_->named.source; }

std::optional<britton::Group> Access::stand_in_for(std::string_view command, int base, const Search& search,
                                                   double search_time) {
  return translating([&]() -> std::optional<britton::Group> {
    const Command& row = *Request(command).command;
    // Python always passes a base, so there it does not turn `draw` from words to numbers.
    auto subject = detail::stand_in_for(
        row, row.subject == Command::Subject::numbers ? std::optional<std::int64_t>(base) : std::nullopt,
        with_limits({.steps = survey_steps}, search, search_time));
    if (!subject) return std::nullopt;
    return britton::Group(std::make_shared<const GroupState>(NamedGroup{std::move(subject)}));
  });
}

std::string Access::csv_header(std::string_view command) {
  return translating([&] { return RecordWriter::header(Format::csv, Request(command).command->columns); });
}

std::vector<std::vector<Access::Cell>> Access::scaling(const britton::Group& group,
                                                       const ScalingRequest& request,
                                                       const Options& options) {
  std::vector<std::vector<Cell>> rows;
  const auto add = [&](const Scaling::Row& row) {
    if (options.stop && *options.stop) throw Stopped();
    rows.emplace_back();
    for (const Scaling::Cell& cell : row) rows.back().push_back({cell.column, cell.value, cell.is_text});
  };
  return translating([&] {
    LibraryCall::note_workers();
    const Scaling scaling(*group.group_->named.usual,
                          {request.families, request.from, request.to, request.seed, request.leaf_size,
                           request.schedule, options.engine, request.threads});
    scaling.measure_families(add);
    KeptDesk desk(*group.group_->named.usual, Budget(group.group_->limits, {}, options.stop.get()), false);
    for (std::uint64_t line = 1; const std::string& word : request.words)
      scaling.measure_word(line++, desk.attempt(0, [&](Desk& own) { return own.parser.written_out(word); }),
                           add);
    return std::move(rows);
  });
}

std::shared_ptr<Access::Splitter> Access::open(const std::string& path,
                                               const std::optional<std::string>& column,
                                               std::uint64_t max_line_length, bool holds_groups) {
  const std::uint64_t longest = max_line_length > 0 ? max_line_length : Limits{}.line_length;
  const Holds holds = holds_groups ? Holds::groups : Holds::words;
  return translating([&] { return std::make_shared<Splitter>(file_input(path, column), longest, holds); });
}

bool Access::has_queries_as_in_format_1(const std::string& path) {
  return translating([&] { return detail::has_queries_as_in_format_1(file_input(path)); });
}

std::optional<Piece> Access::next(Splitter& splitter, std::size_t bytes) {
  PlainArray<char> block;
  if (!translating([&] { return splitter.blocks.read(block, bytes); })) return std::nullopt;
  Piece piece = splitter.next;
  piece.text.assign(block.data(), block.size());
  splitter.next.first_line += count_lines(piece.text, splitter.blocks.facts());
  LineSplitter logical(piece.text.find(':') == std::string::npos ? std::string_view() : piece.text, 1);
  for (Line line; logical.next(line);) {
    if (classify(line, false, splitter.holds) == LineKind::definitions)
      splitter.next.definitions.emplace_back(line.text);
  }
  return piece;
}

Access::Printed Access::answer(const britton::Group& group, std::string_view command, std::string_view format,
                               const Piece& piece, const Options& options) {
  return translating([&] {
    BatchJob job = make_job(*group.group_, Request(command), options, Caller::command_line);
    const auto* chosen = std::ranges::find(format_names, format, &std::pair<std::string_view, Format>::first);
    if (chosen == format_names.end())
      throw Error(fmt::format("there is no engine or format '{}'", excerpt(format)));
    job.format = chosen->second;
    // The mark keeps the first bytes from being taken for another encoding's.
    Input input = text_input(piece.file, "\uFEFF" + piece.text);
    input.may_be_table = piece.may_be_table;
    input.first_line = piece.first_line;
    input.definitions = piece.definitions;
    Printed printed;
    const auto keep = [&](std::string_view records, std::string_view messages, const Tally& /*so_far*/) {
      printed.answers += records;
      printed.messages += messages;
    };
    const Report report = run_pipeline(job, [&] { return run_batch(job, {&input, 1}, keep); });
    printed.has_errors = report.tally.errors > 0;
    printed.unchecked = report.stages.unchecked;
    return printed;
  });
}

}  // namespace britton::detail
