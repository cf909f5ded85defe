// britton scaling
#include "host/tree/scaling.hpp"

#include <fmt/format.h>
#include <tbb/info.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "host/batch/input.hpp"
#include "host/io/files.hpp"
#include "tools/cli/calls.hpp"
#include "tools/cli/written_words.hpp"

namespace britton::cli {
namespace {

using namespace detail;

/// Rows with the same columns, as CSV or as a JSON array. All text in them is the program's own.
class Table {
 public:
  struct Cell {
    std::string_view column;
    std::string value;
    bool is_text = false;
  };

  Table(const std::string& path, bool json) : output_(path), json_(json) {}

  void add(const std::vector<Cell>& row) {
    std::vector<std::string_view> columns;
    std::vector<std::string> cells;
    for (const Cell& cell : row) {
      const bool quoted = cell.is_text && (json_ || cell.value.find(',') != std::string::npos);
      const std::string value = quoted ? '"' + cell.value + '"' : cell.value;
      columns.push_back(cell.column);
      cells.push_back(json_ ? fmt::format(R"("{}":{})", cell.column, value) : value);
    }
    if (json_) {
      output_.write(fmt::format("{}{{{}}}\n", started_ ? "," : "[", fmt::join(cells, ",")));
    } else {
      if (!started_) output_.write(fmt::format("{}\n", fmt::join(columns, ",")));
      output_.write(fmt::format("{}\n", fmt::join(cells, ",")));
    }
    started_ = true;
  }

  void close() {
    if (json_) output_.write(started_ ? "]\n" : "[]\n");
    output_.close();
  }

 private:
  Output output_;
  bool json_;
  bool started_ = false;
};

Table::Cell number(std::string_view column, std::uint64_t value) { return {column, std::to_string(value)}; }

void add_rows(Table& table, const std::vector<Table::Cell>& run, const Measurement& measurement,
              std::uint64_t line) {
  for (std::size_t level = 0; level <= measurement.levels.size(); ++level) {
    const bool total = level == measurement.levels.size();
    const LevelCost& cost = total ? measurement.total : measurement.levels[level];
    std::vector<Table::Cell> row = run;
    row.insert(row.end(), {total ? Table::Cell{"level", "total", true} : number("level", level),
                           number("merges", cost.merges),
                           number("launches", cost.device.launches),
                           number("round_trips", cost.device.round_trips),
                           number("depth", cost.device.depth),
                           number("work", cost.device.work),
                           number("nodes", cost.census.nodes),
                           number("chains", cost.census.chains),
                           number("support", cost.census.support),
                           {"seconds", fmt::format("{:.6f}", cost.seconds)},
                           number("peak_bytes", cost.device.peak_bytes),
                           number("layers", cost.device.layers),
                           number("long_sums", cost.long_sums),
                           number("line", line)});
    table.add(row);
  }
}

}  // namespace

int run(const ScalingCall& call) {
  const auto group = call.group.make();
  if (!group->shape) throw UsageError(group->name + " has no tree algorithm on plain letters to measure");
  if (call.families.empty() && call.words.empty()) throw UsageError("name a family, or a file with --words");
  if (!call.words.empty()) require_apart(file_input(call.words).name, call.output);
  if (call.from > call.to) throw UsageError("--from is past --to");
  const Launch timed = call.engine == "cuda" ? Launch::cuda : Launch::tbb;
  make_tree_engine(timed, *group->shape);
  for (const std::string& family : call.families) std::ignore = group->workload(family);
  const std::vector<int> threads =
      call.threads.empty() ? std::vector{tbb::info::default_concurrency()} : call.threads;

  Table table(call.output, call.format == "json");
  const auto add_word = [&](const std::string& family, std::uint64_t line, std::string_view word,
                            std::optional<bool> trivial) {
    for (const auto& [name, schedule] :
         {std::pair{"paper", Schedule::paper}, std::pair{"doubling", Schedule::doubling}}) {
      if (call.schedule != "both" && call.schedule != name) continue;
      for (const int count : threads) {
        Measurement measurement;
        tbb::task_arena(count).execute([&, chosen = schedule] {
          measurement = measure(*group->shape, word, call.leaf_size, chosen, timed);
        });
        if (trivial == !measurement.trivial) throw std::logic_error("a known answer came out wrong");
        add_rows(table,
                 {{"group", group->name, true},
                  {"family", family, true},
                  {"schedule", name, true},
                  number("leaf_size", call.leaf_size),
                  number("threads", static_cast<std::uint64_t>(count)),
                  number("letters", word.size())},
                 measurement, line);
      }
    }
  };
  for (const std::string& family : call.families) {
    for (std::uint64_t length = call.from; length <= call.to; length *= 2) {
      Random random(call.seed);
      const Sample sample = group->workload(family).make(random, length, false);
      add_word(family, 0, sample.text, sample.trivial);
    }
  }
  const bool is_clean =
      call.words.empty() ||
      for_each_written_word(*group, call.words, [&](std::uint64_t line, std::string_view word) {
        add_word("words", line, word, std::nullopt);
      });
  table.close();
  return is_clean ? 0 : exit_errors;
}

}  // namespace britton::cli
