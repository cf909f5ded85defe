// Several devices, and devices that are too slow, too small or broken.
#include "kernels/launch/failures.hpp"

#include <gmock/gmock.h>

#include "host/batch/pipeline.hpp"
#include "tests/interpreter/controls.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using interpreter::Settings;
using testing::ElementsAre;
using testing::HasSubstr;

class Devices : public testing::Test {
 protected:
  /// Both devices have had their known-answer test, so a failure that is set later falls on the batch.
  void SetUp() override {
    interpreter::reset();
    ASSERT_TRUE(cuda_status(0).usable && cuda_status(1).usable);
  }
  ~Devices() override { interpreter::reset(); }

  /// Both verdicts, a shortcut, a word for the parser and an error, some 200 bytes in all.
  static std::string lines(int copies_of_each) {
    const std::string outer = copies("bta", 12);
    return copies(around(outer, "taTAA") + "\n" + around(outer, "taTA") + "\nbat\n[a,a^t]\nc\n",
                  copies_of_each);
  }

  /// So many copies leave several blocks for a device, however large the clock has made those of its trial.
  static constexpr int past_the_trial = 300;

  /// Terms on which `auto` takes even the interpreter, for a small input.
  static BatchJob eager_job(const std::string& group = "G(1,2)") {
    BatchJob job = job_for(group);
    job.threads = 1;
    job.device_terms = {.least_bytes = 1000, .block_bytes = 2000, .speed_up = 1e-9};
    return job;
  }

  static BatchJob cuda_job() {
    BatchJob job = eager_job();
    job.engine = Engine::cuda;
    return job;
  }

  static Report expect_the_stacks_bytes(const BatchJob& job, const std::string& text,
                                        const Settings& settings = {}) {
    const auto run = [input = text_input("in", text)](const BatchJob& chosen, std::string& printed) {
      return run_batch(chosen, {&input, 1},
                       [&](std::string_view answers, std::string_view, const Tally&) { printed += answers; });
    };
    BatchJob on_the_stack = job;
    on_the_stack.engine = Engine::sequential;
    std::string expected;
    run(on_the_stack, expected);
    interpreter::reset(settings);
    std::string printed;
    Report report = run(job, printed);
    EXPECT_TRUE(printed == expected) << printed.substr(0, 300);
    EXPECT_EQ(interpreter::bytes_in_use(0) + interpreter::bytes_in_use(1), 0);
    EXPECT_EQ(interpreter::registered_ranges(), 0);
    return report;
  }
};

TEST_F(Devices, BlocksAreDealtToBoth) {
  BatchJob job = cuda_job();
  for (const auto& [list, threads] : {std::pair{"0,1", 1U}, {"all", 4U}}) {
    job.devices = DeviceChoice(list);
    job.threads = threads;
    const Report report =
        expect_the_stacks_bytes(job, copies(lines(1) + "#" + std::string(20'000, '-') + "\n", 60));
    ASSERT_EQ(report.devices.size(), 2);
    for (const DeviceUse& use : report.devices) {
      EXPECT_GT(use.batches, 1);
      EXPECT_GT(interpreter::counts().launches_by_device[use.device], 10);
    }
  }
  job.devices = DeviceChoice("1");
  expect_the_stacks_bytes(job, lines(1));
  EXPECT_THAT(interpreter::counts().launches_by_device, ElementsAre(testing::Key(1)));
}

TEST_F(Devices, KeptEnginesServeTheNextRun) {
  BatchJob job = cuda_job();
  job.kept_devices = std::make_shared<DevicePools>();
  const Printed first = run_text(job, lines(3));
  interpreter::reset();
  EXPECT_EQ(run_text(job, lines(3)).lines, first.lines);
  EXPECT_GT(interpreter::counts().launches, 0);
  EXPECT_EQ(interpreter::counts().allocations, 0);
}

TEST_F(Devices, BlocksAreReadWhereTheyLieIfThatIsAllowed) {
  const std::string text = copies(std::string(99, 'a') + std::string(99, 'A') + "\n", 3000);
  expect_the_stacks_bytes(cuda_job(), text);
  // One block is used again and again, and its whole text is one copy.
  EXPECT_THAT(interpreter::counts().registrations, testing::AllOf(testing::Ge(1), testing::Le(2)));
  EXPECT_LT(interpreter::counts().bytes_copied, text.size() + text.size() / 20);
  expect_the_stacks_bytes(cuda_job(), text, {.refuses_host_memory = true});
  EXPECT_EQ(interpreter::counts().registrations, 0);
}

TEST(FreeMemory, LeavesOutTheLocalMemoryOfTheThreads) {
  const auto measure = [] {
    constexpr std::uint64_t threads = 132 * 2048;  // As on an H100.
    interpreter::reset({.resident_threads = threads});
    const CudaStatus status = cuda_status();
    // A thread that merges has more than 1 KiB.
    std::_Exit(status.usable && status.total_bytes - status.free_bytes > 1024 * threads ? 0 : 1);
  };
  GTEST_FLAG_SET(death_test_style, "threadsafe");  // A new process, in which no kernel has run.
  EXPECT_EXIT(measure(), testing::ExitedWithCode(0), "");
}

TEST_F(Devices, AForkedChildIsToldToSpawn) {
  BatchJob job = cuda_job();
  job.kept_devices = std::make_shared<DevicePools>();
  run_text(job, lines(1));
  const auto child = [&] {
    try {
      run_text(job, lines(1));
    } catch (const UsageError& error) {
      std::fputs(error.what(), stderr);
    }
    interpreter::reset();
    const bool is_answered = run_text(eager_job(), lines(100)).lines.size() == 500;
    std::_Exit(is_answered && interpreter::counts().launches == 0 ? 0 : 1);
  };
  GTEST_FLAG_SET(death_test_style, "fast");
  EXPECT_EXIT(child(), testing::ExitedWithCode(0), "forked.*'spawn'");
}

TEST_F(Devices, AutoLeavesADeviceThatIsSlower) {
  BatchJob job = eager_job();
  job.device_terms.speed_up = DeviceTerms{}.speed_up;
  const Report report = expect_the_stacks_bytes(job, lines(100));
  EXPECT_GT(interpreter::counts().launches, 0);
  EXPECT_EQ(report.engine, Engine::automatic);
  EXPECT_TRUE(report.devices.empty());
}

TEST_F(Devices, AutoTakesOneThatIsFasterAndKeepsItsShortcut) {
  BatchJob job = eager_job();
  job.devices = DeviceChoice("all");
  job.threads = 3;
  const Report report =
      expect_the_stacks_bytes(job, lines(past_the_trial) + "ab := aA\n" + copies("abBA\nab\n", 500));
  EXPECT_EQ(report.engine, Engine::cuda);
  ASSERT_EQ(report.devices.size(), 2);
  EXPECT_GT(report.devices[0].batches + report.devices[1].batches, 3);

  job = eager_job();
  const auto launches = [&](int shortcuts) {
    EXPECT_EQ(expect_the_stacks_bytes(job, lines(40) + copies("batb\n", shortcuts)).engine, Engine::cuda);
    return interpreter::counts().launches;
  };
  EXPECT_LT(launches(50'000), 2 * launches(0));
}

TEST_F(Devices, AutoDoesNotTryWhereADeviceHasNothingToDo) {
  for (const std::string& text : {copies("bat\n", 3000), copies("[a,A]\n", 3000), lines(2)}) {
    expect_the_stacks_bytes(eager_job(), text);
    EXPECT_EQ(interpreter::counts().launches, 0);
  }
  EXPECT_TRUE(expect_the_stacks_bytes(eager_job("G(8192,49152)"), lines(100)).devices.empty());
  EXPECT_TRUE(expect_the_stacks_bytes(eager_job(), lines(100), {.devices = 0}).devices.empty());
}

TEST_F(Devices, NoLackOfMemoryCostsAnAnswer) {
  // The last line has the tree sort.
  const std::string text = lines(40) + "t^(2^70)*a*t^(2^71)\n";
  for (const BatchJob& job : {eager_job(), cuda_job()}) {
    expect_the_stacks_bytes(job, text);
    const interpreter::Counts all = interpreter::counts();
    // `cuda` refuses to start if the first few fail.
    const std::uint64_t first = job.engine == Engine::cuda ? 7 : 1;
    ASSERT_GT(all.allocations, first + 2);
    for (std::uint64_t call = first; call <= all.allocations; ++call)
      expect_the_stacks_bytes(job, text, {.failing_allocation = call});
    for (std::uint64_t call = 1; call <= all.library_launches; call += 1 + call / 4)
      expect_the_stacks_bytes(job, text, {.failing_library_launch = call});
  }
}

TEST_F(Devices, AWordThatOneCannotHoldGoesElsewhereOrSaysSo) {
  const std::string text = lines(20) + copies("bB", 400'000) + "\n" + lines(20);
  const Settings small{.memory = 12 << 20};
  EXPECT_EQ(expect_the_stacks_bytes(eager_job(), text, small).engine, Engine::cuda);

  BatchJob job = cuda_job();
  const std::vector<std::string> printed = run_text(job, text).lines;
  EXPECT_EQ(printed.at(100), "error out of memory on the CUDA device");
  EXPECT_EQ(std::ranges::count(printed, "trivial"), 80);
}

TEST_F(Devices, AStickyErrorCostsAutoNoAnswer) {
  expect_the_stacks_bytes(eager_job(), lines(100));
  const std::uint64_t launches = interpreter::counts().launches;
  int after_the_trial = 0;
  for (std::uint64_t launch = 1; launch <= launches; launch += 1 + launch / 3) {
    const Report report = expect_the_stacks_bytes(eager_job(), lines(100), {.fatal_launch = launch});
    // The sizes of the first blocks depend on the clock, so a run may end before that launch.
    if (interpreter::counts().launches < launch) continue;
    for (const DeviceUse& use : report.devices) {
      EXPECT_THAT(use.failure, HasSubstr("timed out"));
      ++after_the_trial;
    }
  }
  EXPECT_GT(after_the_trial, 1);
}

TEST_F(Devices, OneThatIsLostDoesNotTakeTheOtherWithIt) {
  BatchJob job = eager_job();
  job.devices = DeviceChoice("0,1");
  const Report report = expect_the_stacks_bytes(job, lines(past_the_trial), {.fatal_launch = 3});
  ASSERT_EQ(report.devices.size(), 1);
  EXPECT_EQ(report.devices[0].device, 1);
  EXPECT_EQ(report.devices[0].failure, "");
  EXPECT_GT(report.devices[0].batches, 3);
}

TEST_F(Devices, CudaReportsAStickyError) {
  for (const std::uint64_t launch : {1U, 2U, 3U, 40U}) {
    interpreter::reset({.fatal_launch = launch});
    EXPECT_THAT([] { run_text(cuda_job(), lines(3)); },
                testing::ThrowsMessage<DeviceFailure>(
                    "CUDA device 0 failed: the launch timed out and was terminated"));
  }
}

}  // namespace
}  // namespace britton::test
