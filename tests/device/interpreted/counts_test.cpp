// What the CUDA engine asks of a device, as the interpreter counts it.
#include <gtest/gtest.h>

#include "host/groups/catalogue.hpp"
#include "host/tree/known_answers.hpp"
#include "host/tree/launchers.hpp"
#include "tests/interpreter/controls.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

TEST(CudaCounts, TheKnownAnswersLaunchEveryKernel) {
  interpreter::reset();
  ASSERT_TRUE(passes_known_answers(cuda_engine));
  int kernels = 0;
  for (const auto& [name, launches] : interpreter::launches_by_kernel()) {
    // CUB only asks for the attributes of the first, and the second are the interpreter's specimens.
    if (name.find("EmptyKernel") != std::string::npos || name.starts_with("britton::test::")) continue;
    EXPECT_GT(launches, 0) << name;
    ++kernels;
  }
  EXPECT_GT(kernels, 150);
  EXPECT_LT(interpreter::counts().launches, 3000);
  EXPECT_EQ(interpreter::bytes_in_use(0), 0);
}

TEST(CudaCounts, WordsThatLieApartAreOneUpload) {
  const auto count = [](const std::string& line) {
    Job job = job_for("G(1,2)");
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

TEST(CudaCounts, NoThreadTakesAWholeResidue) {
  Job job = job_for("G(2,6)");
  job.engine = Engine::cuda;
  ASSERT_TRUE(cuda_status().usable);
  interpreter::reset();
  // The seam asks whether 2 divides a sum with 21,000 digits. No warp runs even one instruction for each.
  EXPECT_EQ(ask(job, "u := t*a^(7^12000); v := a^2*T; u*v"), "nontrivial");
  EXPECT_LT(interpreter::counts().longest_warp, 21'000);
}

}  // namespace
}  // namespace britton::test
