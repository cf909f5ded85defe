// The command line: its options and its help. docs/command-line.md is the reference.
#include <fmt/format.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <array>
#include <charconv>
#include <csignal>

#include "host/io/files.hpp"
#include "tools/cli/calls.hpp"

namespace britton::cli {
namespace {

using namespace detail;

/// CLI11 would read -1 as a huge unsigned number.
template <class Number>
CLI::Option* add_count(CLI::App& app, const std::string& name, Number& value, const std::string& help,
                       std::uint64_t least, std::uint64_t most) {
  const auto check = [=](std::string& text) {
    std::uint64_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc{} || end != text.data() + text.size() || number < least || number > most) {
      return fmt::format("expected a whole number from {} to {}, found '{}'", least, most, excerpt(text));
    }
    text = std::to_string(number);
    return std::string();
  };
  return app.add_option(name, value, help)->transform(CLI::Validator(check, ""))->type_name("N");
}

CLI::Option* add_seconds(CLI::App& app, const std::string& name, std::optional<double>& value,
                         const std::string& help) {
  const auto set = [&value, name](double seconds) {
    if (!(seconds > 0)) throw CLI::ValidationError(name, "expected a positive number of seconds");
    value = seconds;
  };
  return app.add_option_function<double>(name, set, help)->type_name("SECONDS");
}

template <class Value>
CLI::Option* add_choice(CLI::App& app, const std::string& name, Value& value,
                        const std::vector<std::pair<std::string, Value>>& choices, const std::string& help) {
  std::vector<std::string> names;
  names.reserve(choices.size());
  for (const auto& choice : choices) names.push_back(choice.first);
  const auto choose = [&value, choices](const std::string& text) {
    value = std::ranges::find(choices, text, &std::pair<std::string, Value>::first)->second;
  };
  return app.add_option_function<std::string>(name, choose, help)
      ->check(CLI::IsMember(names))
      ->type_name("")
      ->default_str(names[0]);
}

constexpr std::uint64_t most = largest_limit;
constexpr std::uint64_t most_letters = std::uint64_t{1} << 31;

constexpr const char* presentations = "Presentations";

void add_search_limits(CLI::App& app, GroupChoice& group) {
  add_count(app, "--max-search", group.search.steps,
            "Steps of the searches for a method, of which each has a share", 1, most)
      ->capture_default_str()
      ->group(presentations);
  add_count(app, "--max-states", group.search.states,
            "Most states in an automaton, cosets in a table, or elements in a search", 1, most_letters)
      ->capture_default_str()
      ->group(presentations);
  add_seconds(app, "--search-time", group.search.seconds,
              "The searches end after so long, and leave the rest 'unknown'")
      ->group(presentations);
}

CLI::Option* add_group(CLI::App& app, GroupChoice& group) {
  app.add_option("--structure", group.search.structure_file,
                 "Keep the automatic structure in this file, and use it again")
      ->type_name("FILE")
      ->group(presentations);
  add_search_limits(app, group);
  return app
      .add_option("-g,--group", group.spelling,
                  "G(m,n), BS(m,n), Higman, Higman(n,q), Hydra(k), HydraHNN(k), Free(n), Surface(g), <a,b | "
                  "...> or @FILE")
      ->type_name("GROUP")
      ->capture_default_str();
}

Shard read_shard(const std::string& text) {
  Shard shard;
  const char* end = text.data() + text.size();
  const auto index = std::from_chars(text.data(), end, shard.index);
  if (index.ec == std::errc{} && index.ptr != end && *index.ptr == '/') {
    const auto count = std::from_chars(index.ptr + 1, end, shard.count);
    if (count.ec == std::errc{} && count.ptr == end && shard.count > 0 && shard.count < most_letters &&
        shard.index <= shard.count)
      return shard;
  }
  throw CLI::ValidationError("--shard", "expected I/N with I from 0 to N, as in 3/8");
}

CLI::Option* add_column(CLI::App& app, std::optional<std::string>& column) {
  const auto set = [&column](const std::string& name) {
    if (name.empty()) throw CLI::ValidationError("--column", "expected the name of a column");
    column = name;
  };
  return app
      .add_option_function<std::string>(
          "--column", set, "Read the files as CSV or JSON Lines, with the queries in this column")
      ->type_name("NAME");
}

void add_limits(CLI::App& app, Limits& limits, std::optional<std::uint64_t>& max_memory,
                std::span<const LimitName> names = limit_names) {
  for (const LimitName& limit : names) {
    add_count(app, std::string(limit.option), limits.*limit.limit, fmt::format("Most {}", limit.counts), 1,
              most)
        ->capture_default_str()
        ->group("Limits");
  }
  app.add_option_function<std::uint64_t>(
         "--max-memory", [&max_memory](std::uint64_t bytes) { max_memory = bytes; },
         "Most bytes for all threads together, as in 500M or 2G; default: what the system gives")
      ->transform(CLI::AsSizeValue(false).description(""))
      ->check(CLI::Range(std::uint64_t{32} << 20, most).description(""))
      ->type_name("SIZE")
      ->group("Limits");
}

void add_engines(CLI::App& app, Job& job) {
  const std::string engines = "Engines";
  add_choice(app, "--engine", job.engine, {engine_names.begin(), engine_names.end()},
             "sequential is the stack algorithm, tbb and cuda the tree")
      ->group(engines);
  app.add_option_function<std::string>(
         "--devices", [&job](const std::string& text) { job.devices = DeviceChoice(text); },
         "The CUDA devices that blocks are dealt to, as in 0,1, or all")
      ->type_name("LIST")
      ->default_str("0")
      ->group(engines);
  add_count(app, "--leaf-size", job.leaf_size,
            "Letters that one thread reduces before the tree; 1 is the paper's algorithm", 1, most_letters)
      ->group(engines);
  add_choice(app, "--schedule", job.schedule, {{"doubling", Schedule::doubling}, {"paper", Schedule::paper}},
             "Let threads take what is short, or do all in bulk as in the paper")
      ->group(engines);
  app.add_flag("--cross-check", job.cross_check, "Run both algorithms, and fail if they differ")
      ->group(engines);
}

void add_batch_options(CLI::App& app, const Command& command, BatchCall& call) {
  BatchJob& job = call.job;
  app.add_option("files", call.files,
                 "Files with one query a line; standard input if there are none, or for -")
      ->type_name("");
  app.add_option("-w,--word", call.texts, "A query, given here; may be repeated")->allow_extra_args(false);
  add_column(app, call.column);
  job.command = &command;
  using Subject = Command::Subject;
  const bool takes_both = command.subject == Subject::group_or_numbers;
  CLI::Option* group = takes_both || command.subject == Subject::group ? add_group(app, call.group) : nullptr;
  if (job.is_survey()) {
    call.group.search.steps = survey_steps;
    add_search_limits(app, call.group);
  }
  if (const std::optional<Command::Flag>& flag = command.flag)
    app.add_flag(std::string(flag->name), job.flags.*flag->value, std::string(flag->help));
  if (takes_both || command.subject == Subject::numbers) {
    CLI::Option* base = app.add_option_function<std::int64_t>(
        "--base", [&call](std::int64_t q) { call.base = q; }, "Of the power circuits, and of tower(n)");
    if (group != nullptr) base->excludes(group);
    base->type_name("Q")->default_str("2");
    app.add_option("--graph", call.graph, "Reduce the circuit in this DOT file, in place of queries")
        ->type_name("FILE")
        ->excludes("files")
        ->excludes("--word");
  }
  app.add_option("-o,--output", call.output, "Write the answers to this file")->type_name("FILE");
  add_choice(app, "--format", job.format, {format_names.begin(), format_names.end()},
             "The last two carry line numbers");
  if (job.is_survey()) {
    app.add_flag("--tietze", job.tietze, "Also read lists of relators, such as [[1,1],[1,2,-1,2]]");
  } else {
    app.add_flag("--tietze", job.tietze, "Read words as lists such as [1,2,-1], (1,2,-1) or 1 2 -1");
    add_choice(app, "--blank-lines", job.blank_is_identity, {{"skip", false}, {"identity", true}},
               "What a blank line is");
  }
  app.add_flag("--line-buffered", job.line_buffered, "Answer each line at once; the default on a terminal");

  add_count(app, "--threads", job.threads, "Default: all cores", 1, max_threads)->group("Engines");
  if (!job.is_survey()) add_engines(app, job);

  const std::string long_runs = "Long runs";
  add_seconds(app, "--time-limit", job.time_limit,
              job.is_survey() ? "What a group's searches have not found by then is 'unknown'"
                              : "A query that takes longer is 'unknown time limit'")
      ->group(long_runs);
  app.add_flag("--resume", call.resume, "Go on with an output file after a kill")->group(long_runs);
  app.add_option_function<std::string>(
         "--shard", [&job](const std::string& text) { job.shard = read_shard(text); },
         "Answer only the queries whose number is I modulo N")
      ->type_name("I/N")
      ->group(long_runs);
  app.add_option("--scheduler", "Spread one file over a Dask cluster; needs the Python package")
      ->type_name("ADDRESS")
      ->group(long_runs);
  app.add_flag("--stats", call.stats, "Print counts, time and memory to standard error")->group(long_runs);

  // A presentation has limits of its own, so that only the length of its line is left.
  add_limits(app, job.limits, call.max_memory,
             std::span(limit_names).first(job.is_survey() ? 1 : limit_names.size()));
}

CLI::App* add_generate(CLI::App& app, GenerateCall& call) {
  CLI::App& command =
      *app.add_subcommand("generate", "Write seeded words: a trivial one, a near miss, and so on");
  command.add_option("family", call.family, "'britton info' lists a group's families")->required();
  add_count(command, "length,--length", call.length, "About how many letters a word has", 1, most_letters)
      ->capture_default_str();
  add_count(command, "count,--count", call.count, "How many words", 0, most)->capture_default_str();
  add_group(command, call.group);
  add_count(command, "--seed", call.seed, "The same seed gives the same words on every machine", 0,
            ~std::uint64_t{0})
      ->capture_default_str();
  command.add_option("-o,--output", call.output, "Write the words to this file")->type_name("FILE");
  command.add_option("--answers", call.answers, "Write their verdicts to this file")->type_name("FILE");
  return command.footer(
      "Examples:\n  britton generate tower 1000000 2 | britton solve\n"
      "  britton generate onion 100 5000 -g 'G(2,6)' --seed 7 --answers expected.txt");
}

CLI::App* add_scaling(CLI::App& app, ScalingCall& call) {
  CLI::App& command =
      *app.add_subcommand("scaling", "Count the tree algorithm's depth and work over doubling lengths");
  command.add_option("families", call.plan.families, "As for generate");
  command.add_option("--words", call.words, "Measure the words of this file, or of standard input for -")
      ->type_name("FILE");
  add_column(command, call.column)->needs("--words");
  add_group(command, call.group);
  add_count(command, "--from", call.plan.from, "The first length", 1, most_letters)->capture_default_str();
  add_count(command, "--to", call.plan.to, "The greatest length", 1, most_letters)->capture_default_str();
  add_count(command, "--seed", call.plan.seed, "Of the words", 0, ~std::uint64_t{0})->capture_default_str();
  add_count(command, "--leaf-size", call.plan.leaf_size, "1 is the paper's algorithm", 1, most_letters)
      ->capture_default_str();
  command.add_option("--schedule", call.plan.schedule, "Of the positions of a merge")
      ->check(CLI::IsMember({"both", "paper", "doubling"}))
      ->capture_default_str();
  command.add_option("--engine", call.plan.engine, "The one that is timed")
      ->check(CLI::IsMember({"tbb", "cuda"}))
      ->capture_default_str();
  command.add_option("--threads", call.plan.threads, "Time with each of these, as in 1,2,4")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->check(CLI::Range(1, static_cast<int>(max_threads)));
  command.add_option("--format", call.format, "Of the table")
      ->check(CLI::IsMember({"csv", "json"}))
      ->capture_default_str();
  command.add_option("-o,--output", call.output, "Write the table to this file")->type_name("FILE");
  return command.footer(
      "Examples:\n  britton scaling tower onion --to 65536 --threads 1,2 -o scaling.csv\n  britton scaling "
      "--words words.txt --schedule paper");
}

void add_count_options(CLI::App& app, CountCall& call, std::uint64_t& length) {
  CLI::Option* const given =
      call.counts_words ? add_count(app, "length", length, "Of the longest words", 0, most)->required()
                        : add_count(app, "radius", length,
                                    "The greatest length; in a finite group it may be left out", 0, most);
  app.callback(
      [&call, &length, given] { call.length = given->count() > 0 ? std::optional(length) : std::nullopt; });
  add_group(app, call.group);
  if (!call.counts_words)
    app.add_flag("--list", call.lists, "Print the elements themselves, as reduce would");
  app.add_option("-o,--output", call.output, "Write the rows to this file")->type_name("FILE");
  add_count(app, "--threads", call.threads, "Default: all cores", 1, max_threads);
  add_limits(app, call.limits, call.max_memory);
}

int dispatch(int argc, char** argv) {
  // That program has options of its own.
  if (std::any_of(argv, argv + argc, [](std::string_view word) {
        return word == "--scheduler" || word.starts_with("--scheduler=");
      })) {
    execvp("britton-dask", argv);
    throw UsageError(
        "--scheduler needs britton-dask, which comes with the Python package and its extra 'dask'");
  }
  CLI::App app("Decides the word problem in groups whose answers cannot be written out.", "britton");
  app.set_version_flag("--version", "britton " BRITTON_VERSION);
  app.require_subcommand(0, 1);
  app.footer(
      "Examples:\n  britton solve -w 'taTAA'\n  britton generate tower 1000000 2 | britton solve\n  britton "
      "solve --help");
  BatchCall batch;
  for (const Command& command : all_commands()) {
    CLI::App* chosen = app.add_subcommand(std::string(command.name), std::string(command.summary))
                           ->footer("Examples:\n" + std::string(command.examples));
    // The options of all commands would take a third of the time to start.
    chosen->preparse_callback(
        [chosen, &command, &batch](std::size_t) { add_batch_options(*chosen, command, batch); });
  }
  CountCall count;
  std::uint64_t length = 0;
  CLI::App* growth =
      app.add_subcommand("growth", "Count the elements of each length")
          ->footer("Examples:\n  britton growth 10\n  britton growth --list -g '<a,b | a^2, b^3, (a*b)^3>'");
  CLI::App* cogrowth = app.add_subcommand("cogrowth", "Count the trivial words of each length")
                           ->footer("Example:\n  britton cogrowth 20 -g 'BS(2,3)'");
  for (CLI::App* chosen : {growth, cogrowth}) {
    chosen->preparse_callback([&, chosen](std::size_t) {
      count.counts_words = chosen == cogrowth;
      add_count_options(*chosen, count, length);
    });
  }
  GenerateCall generate;
  ScalingCall scaling;
  InfoCall info;
  const CLI::App* generating = add_generate(app, generate);
  const CLI::App* measuring = add_scaling(app, scaling);
  CLI::App* informing =
      app.add_subcommand("info", "Show the version, a group's presentation and method, and the engines");
  add_group(*informing->footer("Example:\n  britton info -g 'G(2,6)'"), info.group);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : exit_usage;
  }
  if (*growth || *cogrowth) return run(count);
  if (*generating) return run(generate);
  if (*measuring) return run(scaling);
  if (*informing) return run(info);
  if (app.get_subcommands().empty()) {
    fmt::print(stderr, "{}", app.help());
    return exit_usage;
  }
  guard_memory(batch.max_memory, batch.job.thread_count());
  return batch.graph.empty() ? run(batch) : run_graph(batch);
}

int complain(const char* message, int status) {
  std::fprintf(stderr, "britton: %s\n", message);
  return status;
}

}  // namespace
}  // namespace britton::cli

int main(int argc, char** argv) {
  using namespace britton::cli;
  // Both would end the program without a word; as errors of a write they are reported.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return dispatch(argc, argv);
  } catch (const OutputError& error) {
    return error.closed_pipe() ? exit_errors : complain(error.what(), exit_errors);
  } catch (const std::bad_alloc&) {
    return complain(britton::detail::out_of_memory(), exit_usage);
  } catch (const std::exception& error) {
    return complain(error.what(), exit_usage);
  }
}
