// The pipeline: order, threads, shards, limits and formats.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/batch/records.hpp"
#include "host/query/catalogue.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

constexpr std::array cpu_engines{Engine::automatic, Engine::sequential, Engine::tbb};

/// Every kind of line, with verdicts that depend on the latest definition.
std::pair<std::string, std::vector<std::string>> mixed_file(int lines) {
  Random random(5);
  std::string text = "w := a\n";
  std::vector<std::string> verdicts;
  for (int i = 0, k = 1; i < lines; ++i) {
    const bool trivial = random.percent(50);
    switch (random.below(6)) {
      case 0: text += fmt::format("w := w*a  # {}\n\n", ++k); continue;
      case 1: text += fmt::format("w = a^{}\n", trivial ? k : k - 1); break;
      case 2: text += fmt::format("t*w*T\n  *a^\\\n-{}\n", trivial ? 2 * k : k); break;
      case 3:
        text += "ac\n";
        verdicts.emplace_back("error unknown name 'c'; the generators are a t b");
        continue;
      default: text += trivial ? "btaTBTT\n" : "btaTT\n";
    }
    verdicts.emplace_back(trivial ? "trivial" : "nontrivial");
  }
  return {text, verdicts};
}

TEST(Pipeline, KeepsOrderAndDefinitionsOnAnyThreads) {
  const auto [text, verdicts] = mixed_file(trials(1500));
  BatchJob job = job_for("G(1,2)");
  const std::string messages = run_text(job, text).messages;
  for (const Engine engine : cpu_engines) {
    for (const unsigned threads : {1U, 2U, 5U}) {
      job.engine = engine;
      job.threads = threads;
      job.cross_check = threads == 2;
      const Printed printed = run_text(job, text);
      EXPECT_EQ(printed.lines, verdicts);
      EXPECT_EQ(printed.messages, messages);
    }
  }
}

TEST(Pipeline, ShardsPartitionTheQueriesAndResume) {
  const auto [text, verdicts] = mixed_file(300);
  BatchJob job = job_for("G(1,2)");
  job.threads = 2;
  for (std::uint64_t index = 0; index <= 3; ++index) {
    for (const std::uint64_t done : {0U, 1U, 17U}) {
      job.shard = {index, 3};
      job.already_answered = done;
      std::vector<std::string> expected;
      for (std::size_t i = (index + 2) % 3 + 3 * done; i < verdicts.size(); i += 3)
        expected.push_back(verdicts[i]);
      EXPECT_EQ(run_text(job, text).lines, expected);
    }
  }
}

TEST(Pipeline, CrossCheckFailsLoudlyOnAWrongEngine) {
  // A group whose tree runs with another relation.
  const auto group = std::make_shared<GroupSpec>(*make_group("G(1,2)"));
  group->shape = {1, -2, true};
  BatchJob job = job_for("G(1,2)");
  job.group = group;
  job.cross_check = true;
  const Printed printed = run_text(job, "baBT\ntaTAA\n");
  EXPECT_THAT(printed.lines, ElementsAre("trivial", StartsWith("error THE ENGINES DISAGREE")));
  EXPECT_THAT(printed.messages, StartsWith("in:2:1: "));
}

TEST(Pipeline, ALongWordHasOneVerdictWhetherOrNotIdleCoresHelp) {
  BatchJob job = job_for("G(1,2)");
  job.engine = Engine::automatic;
  job.threads = 2;
  Random random(9);
  const std::string easy = job.group->workload("scrambled").make(random, 4'300'000, false).text;
  // The last shows its towers only to the leaves of the whole word, and not to the samples.
  const std::string towers = job.group->workload("tower").make(random, 2000, false).text;
  for (const auto& [word, verdict, stage] : {std::tuple{easy, "trivial", "tree"},
                                             {easy + "a", "nontrivial", "tree"},
                                             {easy + towers, "trivial", "stack"}}) {
    const Printed printed = run_text(job, word);
    EXPECT_THAT(printed.lines, ElementsAre(verdict));
    EXPECT_EQ(printed.stages.of(core_count() > 1 ? stage : "stack"), 1);
  }
}

TEST(Pipeline, CrossCheckCountsTheVerdictsWithoutASecondOpinion) {
  BatchJob job = job_for("G(1,2)");
  job.cross_check = true;
  // The tree has no room for the second, and the third never reaches an engine.
  const Printed printed = run_text(job, "taTAA\nb^(10^30)*a\n(a*b)^(10^30)\n[a,a^t]\nc\n");
  EXPECT_THAT(printed.lines,
              ElementsAre("trivial", "nontrivial", "nontrivial", "trivial", StartsWith("error")));
  EXPECT_EQ(printed.stages.unchecked, 2);
  EXPECT_EQ(printed.stages.of("shortcuts"), 1);
}

TEST(Pipeline, FlatWordsKeepTheirLinesAmongOthers) {
  Random random(11);
  BatchJob job = job_for("G(1,2)");
  job.format = Format::csv;
  job.limits.line_length = 40;
  std::string text;
  std::vector<std::string> records;
  for (int line = 1; line < trials(12'000); ++line) {
    const bool trivial = random.percent(50);
    std::string verdict = trivial ? "trivial," : "nontrivial,";
    const std::string word = copies("bB", between(random, 0, 9)) + (trivial ? "aA" : "ab");
    const int first = line;
    switch (line % 1000 < 700 ? 9 : random.below(12)) {
      case 0: text += "\n"; continue;
      case 1: text += "w := a\n"; continue;
      case 2: text += "a*" + word + "*A # note\n"; break;
      case 3: text += "(" + word + ")\n"; break;
      case 4: text += "t\n *" + word + "T\n", ++line; break;
      case 5:
        text += copies("a", 41) + "\n";
        verdict = "error,past the limit of 40 bytes in a line (--max-line-length)";
        break;
      default: text += word + "\n";
    }
    records.push_back(fmt::format("{},{},in", first, verdict));
  }
  EXPECT_EQ(run_text(job, text).lines, records);
}

TEST(Threads, ShareOneGroupAndItsProofOfHyperbolicity) {
  BatchJob job = job_for("<a,b | a^2, b^3, (a*b)^7>", "order");
  job.threads = 4;
  std::string text;
  std::vector<std::string> orders;
  for (int i = 1; i <= 60; ++i) {
    text += fmt::format("(a*b)^{}\n", i);
    orders.emplace_back(i % 7 == 0 ? "1" : "7");
  }
  EXPECT_EQ(run_text(job, text).lines, orders);
}

TEST(Limits, TheLargestDoNotWrap) {
  BatchJob job = job_for("G(1,2)", "ackermann");
  job.group = ackermann_functions();
  for (const LimitName& name : limit_names) job.limits.*name.limit = largest_limit;
  EXPECT_EQ(ask(job, "(A1^-1 A1 A0)^100"), "positive 100");
}

TEST(Limits, AQueryPastOneCostsNoOtherItsAnswer) {
  BatchJob job = job_for("G(1,2)");
  job.limits.circuit = job.limits.reduced_length = job.limits.digits = 3000;
  for (const Engine engine : cpu_engines) {
    job.engine = engine;
    const std::string text =
        "[a,a^t]\n[b*(a*t*t)^(2^100)/t^(2^101)*B,a]\n(a*b)^(10^30)/"
        "b^(10^30)\n[(a*b)^(10^30),a]\na^tower(10^15)\na^(3^tower(6))\na^" +
        std::string(3001, '7') + "\n(ab)^50\n";
    EXPECT_THAT(run_text(job, text).lines,
                ElementsAre("trivial", HasSubstr("past the limit of 3000"), HasSubstr("--max-reduced-length"),
                            HasSubstr("--max-reduced-length"), HasSubstr("--max-circuit"),
                            HasSubstr("--max-digits"), HasSubstr("--max-digits"), "nontrivial"));
  }
}

TEST(Limits, DoNotDependOnEarlierQueries) {
  BatchJob job = job_for("G(1,2)");
  job.limits.circuit = 100;
  std::string text;
  for (int i = 0; i < 50; ++i)
    text += fmt::format("[a^(2^(2^(2^(tower(20)+{})))), a]\nn := 2^(2^(2^(1000+{})))\n", i, i % 5);
  for (const Engine engine : cpu_engines) {
    job.engine = engine;
    const Printed printed = run_text(job, text);
    EXPECT_EQ(printed.lines, std::vector<std::string>(50, "trivial"));
    EXPECT_EQ(printed.messages, "");
  }
}

TEST(Limits, TimeRunsOutForOneQueryOnly) {
  BatchJob job = job_for("G(1,2)");
  job.time_limit = 0.3;
  job.limits.circuit = job.limits.reduced_length = 1'000'000'000;
  for (const Engine engine : cpu_engines) {
    job.engine = engine;
    EXPECT_THAT(run_text(job, "bB\n[(a*b)^(2^100),a]\na*b\n").lines,
                ElementsAre("trivial", "unknown time limit", "nontrivial"));
  }
}

TEST(Records, UsersTextStaysText) {
  const auto record = [](Format format, const Answer& answer) {
    std::string out;
    RecordWriter(format, "=cmd,\"x\"\n\xff").write(out, 7, answer.head(), answer.detail());
    EXPECT_EQ(RecordWriter::is_error(format, out), answer.status == Answer::Status::error);
    return out;
  };
  EXPECT_EQ(record(Format::csv, Answer::error("found '\"'")),
            "7,error,\"found '\"\"'\",\"'=cmd,\"\"x\"\"??\"\n");
  EXPECT_THAT(record(Format::csv, {{}, "-12"}), StartsWith("7,-12,,"));
  EXPECT_THAT(record(Format::csv, {{}, "-2^9 + 1"}), StartsWith("7,'-2^9 + 1,,"));
  EXPECT_EQ(record(Format::jsonl, Answer::error("a\\")),
            R"({"line":7,"verdict":"error","detail":"a\\","file":"=cmd,\"x\"??"})"
            "\n");
  EXPECT_EQ(record(Format::text, Answer::unknown("time limit")), "unknown time limit\n");
}

}  // namespace
}  // namespace britton::test
