// Takes the library's queries to the evaluator. One clean line, or values, go there at once. Any other text
// is read as a file is, and goes through the pipeline.
#pragma once

#include "host/api/values.hpp"
#include "host/batch/pipeline.hpp"

namespace britton::detail {

/// A command with its flag, and the form in which its answer is wanted.
struct Request {
  explicit Request(std::string_view spelling, AnswerForm wanted = {})
      : command(&find_command(spelling, flags)), form(wanted) {}

  CommandFlags flags;
  const Command* command;
  AnswerForm form;
};

inline constexpr AnswerForm as_value{.text = false, .value = true};

/// Puts those that are given in place of the defaults.
SearchOptions with_limits(SearchOptions defaults, const Search& search, std::optional<double> seconds);

/// Throws Error or UsageError for options that cannot be used.
BatchJob make_job(const GroupState& group, const Request& request, const Options& options,
                  Caller caller = Caller::library);

/// These two throw Error for an error, and Unknown for the verdict `unknown`.
Answer ask(const GroupState& group, const Request& request, std::string_view query, const Options& options);
Answer ask(const GroupState& group, const Request& request, const std::function<Operands(Desk&)>& operands,
           const Options& options);

/// Throws in the same way.
void require_decided(const Answer& answer);

/// For every batch of the library. Throws UsageError for a job that cannot run, even if there is no query.
Report run_pipeline(const BatchJob& job, const std::function<Report()>& run);
void gather(const BatchJob& job, const Input& input, const ValueSink& sink);

/// Calls `visit` with the answer to each query of a text, errors too.
void for_each_answer_to(const BatchJob& job, std::string_view lines,
                        const std::function<void(Answer&&)>& visit);

}  // namespace britton::detail
