#include "host/api/asking.hpp"

#include <fmt/format.h>

#include "host/syntax/line_kind.hpp"

namespace britton::detail {
namespace {

thread_local std::map<std::string, std::uint64_t>* watched_stages = nullptr;

void note_stages(const StageCounts& counts) {
  if (watched_stages == nullptr) return;
  for (const auto& [stage, count] : counts.decided) (*watched_stages)[std::string(stage)] += count;
}

Engine engine_of(const Options& options) {
  const std::string_view name = std::string_view(options.engine).substr(0, options.engine.find(':'));
  for (const auto& [known, engine] : engine_names) {
    if (known == name) return engine;
  }
  throw Error(fmt::format("there is no engine or format '{}'", excerpt(name)));
}

/// The parts of a job that a kept evaluator does not depend on.
void set_terms(Job& job, const Request& request, const Options& options) {
  if (options.threads > max_threads) throw Error(fmt::format("there may be at most {} threads", max_threads));
  if (options.time_limit && !(*options.time_limit > 0)) throw Error("the time limit must be positive");
  job.flags = request.flags;
  job.flags.explain = job.flags.explain || options.explain;
  job.form = request.form;
  job.threads = options.threads;
  job.time_limit = options.time_limit;
  job.blank_is_identity = options.blank_is_identity;
  job.stop = options.stop.get();
}

/// One query gets the cores only if the tree is asked for.
unsigned threads_for_one(const Job& job) {
  return job.threads == 0 && job.engine != Engine::tbb ? 1 : job.threads;
}

/// Whether a file of this text would have it as its only line, and as a query.
bool is_one_query(const Line& line) {
  static constexpr auto special = [] {
    std::array<bool, 256> bytes{};
    for (unsigned c = 0; c < bytes.size(); ++c) bytes[c] = c < ' ' || c > '~' || c == '#' || c == '\\';
    return bytes;
  }();
  bool is_clean = true;
  for (const char c : line.text) is_clean &= !special[static_cast<unsigned char>(c)];
  return is_clean && classify(line, false) == LineKind::query;
}

/// `add` puts the query into a span. It may use threads only if `is_long`.
template <class Add>
Answer evaluate_one(const GroupState& group, const Request& request, const Options& options, bool is_long,
                    Add add) {
  Shelf<Clerk>& shelf = group.clerks[static_cast<std::size_t>(request.command - all_commands().data())];
  std::unique_ptr<Clerk> clerk = shelf.take();
  if (!clerk || clerk->job.tietze != options.tietze || options.cross_check ||
      options.engine != engine_names[static_cast<std::size_t>(clerk->job.engine)].first)
    clerk = std::make_unique<Clerk>(make_job(group, request, options));
  Job& job = clerk->job;
  const bool has_same_budget = job.time_limit == options.time_limit && job.stop == options.stop.get();
  set_terms(job, request, options);
  job.threads = threads_for_one(job);
  if (!has_same_budget) clerk->evaluator.renew_budget();
  if (job.stop != nullptr && *job.stop) throw Stopped();

  Answer answer;
  StageCounts counts;
  StageCounts* const wanted = watched_stages != nullptr ? &counts : nullptr;
  const auto evaluate = [&] {
    clerk->queries.memory = Memory::alone;
    clerk->queries.begin();
    add(clerk->queries);
    Answers& answers = clerk->evaluator.evaluate(clerk->queries, wanted);
    if (!answers.lines.empty() || !answers.outcomes.empty()) {
      answer = *std::move(answers.lines.empty() ? answers.outcomes[0] : answers.lines[0]).answer;
    } else if (answers.forms.size() == 0) {
      answer.verdict = job.verdict_for(answers.verdicts[0]);
    } else {
      answer.text = answers.forms[0];
    }
  };
  if (is_long || is_tree(job.engine) || job.cross_check) {
    if (job.thread_count() > 1) LibraryCall::note_workers();
    on_threads(job.thread_count(), evaluate);
  } else {
    evaluate();
  }
  if (wanted != nullptr) note_stages(counts);
  if (!is_long && clerk->evaluator.is_light()) shelf.give_back(std::move(clerk));
  require_decided(answer);
  return answer;
}

}  // namespace

SearchOptions with_limits(SearchOptions defaults, const Search& search, std::optional<double> seconds) {
  if (seconds && !(*seconds > 0)) throw Error("the search time must be positive");
  defaults.seconds = seconds;
  if (search.max_steps > 0) defaults.steps = search.max_steps;
  if (search.max_states > 0) defaults.states = search.max_states;
  defaults.stop = search.stop.get();
  return defaults;
}

BatchJob make_job(const GroupState& group, const Request& request, const Options& options, Caller caller) {
  BatchJob job;
  set_terms(job, request, options);
  job.group = group.named.method_for(request.command->needs, caller);
  job.command = request.command;
  job.limits = group.limits;
  job.engine = engine_of(options);
  if (const std::size_t colon = options.engine.find(':'); colon != std::string::npos)
    job.devices = DeviceChoice(options.engine.substr(colon + 1));
  job.kept_devices = group.devices;
  job.leaf_size = options.leaf_size;
  job.tietze = options.tietze;
  job.cross_check = options.cross_check;
  return job;
}

void require_decided(const Answer& answer) {
  if (answer.status == Answer::Status::unknown) throw Unknown(answer.text);
  if (answer.status == Answer::Status::error) throw Error(answer.text);
}

void Access::count_stages_in(std::map<std::string, std::uint64_t>* counts) { watched_stages = counts; }

Report run_pipeline(const BatchJob& job, const std::function<Report()>& run) {
  if (job.thread_count() > 1) LibraryCall::note_workers();
  Report report = run();
  if (report.tally.queries == 0) check_job(job);
  note_stages(report.stages);
  return report;
}

void gather(const BatchJob& job, const Input& input, const ValueSink& sink) {
  run_pipeline(job, [&] { return gather_batch(job, {&input, 1}, sink); });
}

void for_each_answer_to(const BatchJob& job, std::string_view lines,
                        const std::function<void(Answer&&)>& visit) {
  gather(job, text_input("<text>", std::string(lines)), [&](AnswerValues& values) {
    values.for_each([&](Triviality verdict) { visit({job.verdict_for(verdict)}); }, visit);
  });
}

Answer ask(const GroupState& group, const Request& request, std::string_view query, const Options& options) {
  if (query.empty()) query = "1";
  return translating([&] {
    if (const Line line{query, query, 1, query.size()}; is_one_query(line)) {
      constexpr std::size_t short_query = 1 << 16;
      return evaluate_one(group, request, options, query.size() > short_query,
                          [&](Queries& queries) { queries.add_query(line); });
    }
    BatchJob job = make_job(group, request, options);
    job.threads = threads_for_one(job);
    std::vector<Answer> answers;
    for_each_answer_to(job, query, [&](Answer&& answer) { answers.push_back(std::move(answer)); });
    if (answers.size() != 1) throw Error(fmt::format("expected one query, found {}", answers.size()));
    require_decided(answers[0]);
    return std::move(answers[0]);
  });
}

Answer ask(const GroupState& group, const Request& request, const std::function<Operands(Desk&)>& operands,
           const Options& options) {
  return translating([&] {
    return evaluate_one(group, request, options, false,
                        [&](Queries& queries) { queries.add_operands(operands); });
  });
}

}  // namespace britton::detail
