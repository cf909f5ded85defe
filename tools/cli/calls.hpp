// Declares one struct for each thing that the command line can ask for, and a function `run` that does it and
// returns the exit status.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "host/batch/batch_job.hpp"
#include "host/query/catalogue.hpp"
#include "host/tree/scaling.hpp"

namespace britton::cli {

inline constexpr int exit_errors = 1;
inline constexpr int exit_usage = 2;

/// Throws UsageError if writing the output would destroy the input. Either may be "-".
void require_apart(const std::string& input, const std::string& output);

struct GroupChoice {
  std::string spelling = "G(1,2)";

  detail::SearchOptions search;

  /// A search shows its progress on a terminal.
  [[nodiscard]] std::shared_ptr<const detail::GroupSpec> make(
      detail::Ability needed = detail::Ability::word_problem) const;
};

struct BatchCall {
  detail::BatchJob job;
  GroupChoice group;
  std::vector<std::string> files;
  std::vector<std::string> texts;
  std::optional<std::string> column;  ///< Set if the files are tables.
  std::optional<std::int64_t> base;   ///< Set if the queries are numbers.
  std::string graph;
  std::string output = "-";
  std::optional<std::uint64_t> max_memory;
  bool resume = false;
  bool stats = false;
};
int run(BatchCall call);

/// calc or draw, on the circuit in the file `call.graph`.
int run_graph(const BatchCall& call);

struct GenerateCall {
  GroupChoice group;
  std::string family;
  std::uint64_t length = 1000;
  std::uint64_t count = 2;
  std::uint64_t seed = 1;
  std::string output = "-";
  std::string answers;
};
int run(const GenerateCall& call);

struct ScalingCall {
  GroupChoice group;
  detail::ScalingPlan plan;
  std::string words;  ///< A file, or empty.
  std::optional<std::string> column;
  std::string format = "csv";
  std::string output = "-";
};
int run(const ScalingCall& call);

/// growth or cogrowth.
struct CountCall {
  GroupChoice group;
  bool counts_words = false;
  std::optional<std::uint64_t> length;
  bool lists = false;
  unsigned threads = 0;
  detail::Limits limits;
  std::optional<std::uint64_t> max_memory;
  std::string output = "-";
};
int run(const CountCall& call);

struct InfoCall {
  GroupChoice group;
};
int run(const InfoCall& call);

}  // namespace britton::cli
