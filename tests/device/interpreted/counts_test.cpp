// What the CUDA engine asks of a device, as the interpreter counts it.
#include <gtest/gtest.h>

#include "host/query/catalogue.hpp"
#include "host/tree/known_answers.hpp"
#include "host/tree/launchers.hpp"
#include "host/tree/scaling.hpp"
#include "tests/interpreter/controls.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

TEST(CudaCounts, TheKnownAnswersLaunchEveryKernel) {
  interpreter::reset();
  ASSERT_TRUE(passes_known_answers(cuda_engine));
  int kernels = 0;
  for (const auto& [name, kernel] : interpreter::counts_by_kernel()) {
    // CUB only asks for the attributes of the first, and the second are the interpreter's specimens.
    if (name.find("EmptyKernel") != std::string::npos || name.starts_with("britton::test::")) continue;
    EXPECT_GT(kernel.launches, 0) << name;
    ++kernels;
  }
  EXPECT_GT(kernels, 150);
  EXPECT_LT(interpreter::counts().launches, 3000);
  EXPECT_EQ(interpreter::bytes_in_use(0), 0);
}

TEST(CudaCounts, WordsThatLieApartAreOneUpload) {
  const auto count = [](const std::string& line) {
    BatchJob job = job_for("G(1,2)");
    job.engine = Engine::cuda;
    EXPECT_TRUE(cuda_status().usable);
    interpreter::reset();
    EXPECT_EQ(run_text(job, copies(line, 2000)).lines, std::vector<std::string>(2000, "trivial"));
    return interpreter::counts();
  };
  const interpreter::Counts adjacent = count("taTAA\n");
  const interpreter::Counts apart = count("taTAA\n\n");
  EXPECT_EQ(apart.uploads, adjacent.uploads);
  EXPECT_EQ(apart.waits, adjacent.waits);
  EXPECT_LT(apart.waits, 30);
}

TEST(CudaCounts, PlainLinesGoAsTheirBytes) {
  ASSERT_TRUE(cuda_status().usable);
  for (const auto& [group, line] : {std::pair{"G(1,2)", "taTAA\n"}, {"<x,y | y^-1*x*y = x^2>", "YxyXX\n"}}) {
    BatchJob job = job_for(group);
    job.engine = Engine::cuda;
    const std::string text = "# Relators\n" + copies(line, 10'000);
    interpreter::reset();
    const Printed printed = run_text(job, text);
    EXPECT_EQ(printed.lines, std::vector<std::string>(10'000, "trivial"));
    EXPECT_EQ(printed.stages.of("device"), 10'000);
    // The comment goes too, which it would not if the host had looked.
    const std::uint64_t bytes = interpreter::counts().bytes_copied;
    run_text(job, "#" + std::string(1000, '-') + text);
    EXPECT_EQ(interpreter::counts().bytes_copied - bytes, bytes + 1001);
    EXPECT_LT(bytes, 2 * text.size());
  }
}

TEST(CudaCounts, ScalingCountsWhatTheDeviceIsAsked) {
  ASSERT_TRUE(cuda_status().usable);
  for (const auto& [spelling, length] : {std::pair{"G(1,2)", 40'000U}, {"G(2,6)", 3000U}}) {
    const auto group = make_group(spelling);
    for (const Workload& workload : group->workloads) {
      for (const Schedule schedule : {Schedule::doubling, Schedule::paper}) {
        Random random(1);
        const std::string word =
            workload.make(random, schedule == Schedule::paper ? 1000 : length, false).text;
        const bulk::Counters counted = measure(*group->shape, word, 256, schedule, Launch::tbb).total.device;
        const auto engine = make_tree_engine(Launch::cuda, *group->shape, {.schedule = schedule});
        interpreter::reset();
        by_tree(*engine, {word});
        EXPECT_EQ(interpreter::counts().launches, counted.launches) << workload.name << " in " << spelling;
        EXPECT_EQ(interpreter::counts().waits, counted.round_trips) << workload.name << " in " << spelling;
      }
    }
  }
}

TEST(CudaCounts, LeavesUseMostOfTheSectorsThatTheyRead) {
  const auto group = make_group("G(1,2)");
  const auto engine = make_tree_engine(Launch::cuda, *group->shape);
  for (const char* family : {"random", "scrambled", "onion", "walk"}) {
    Random random(1);
    std::vector<std::string> words;
    while (words.size() < 1000) words.push_back(group->workload(family).make(random, 200, false).text);
    interpreter::reset({.watched = "for_each_part_of"});
    by_tree(*engine, words);
    const interpreter::Traffic traffic = interpreter::counts().traffic;
    EXPECT_GT(traffic.bytes_used, 150 * words.size());
    EXPECT_GT(2 * traffic.bytes_used, traffic.bytes_fetched) << family;
    RecordProperty(family, std::to_string(100 * traffic.bytes_used / traffic.bytes_fetched) + "%");
  }
}

TEST(CudaCounts, NoThreadTakesAWholeResidue) {
  BatchJob job = job_for("G(2,6)");
  job.engine = Engine::cuda;
  ASSERT_TRUE(cuda_status().usable);
  interpreter::reset();
  // The seam asks whether 2 divides a sum with 21,000 digits. No warp runs even one instruction for each.
  EXPECT_EQ(ask(job, "u := t*a^(7^12000); v := a^2*T; u*v"), "nontrivial");
  EXPECT_LT(interpreter::counts().longest_warp, 21'000);
}

}  // namespace
}  // namespace britton::test
