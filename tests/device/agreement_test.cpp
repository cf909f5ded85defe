// The CUDA engine against the stack algorithm. This file is linked to the interpreter and to NVIDIA's
// runtime.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include "host/numbers/ordinary.hpp"
#include "host/query/catalogue.hpp"
#include "tests/support/invariants.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

template <class Case>
auto with_a_device(const std::vector<Case>& cases) {
  return testing::ValuesIn(cuda_device_count() > 0 ? cases : std::vector<Case>{});
}

class CudaTree : public testing::TestWithParam<Exponents> {};

TEST_P(CudaTree, AgreesAndKeepsItsInvariants) {
  Random random(static_cast<std::uint64_t>(GetParam().m * 100 + GetParam().n));
  const BaumslagShape shape = GetParam().shape();
  const auto group = make_group(GetParam().group());
  Desk desk(*group, Budget(), false);
  std::vector<std::string> words{""};
  std::vector<bool> verdicts{true};
  while (std::cmp_less(words.size(), trials(24))) {
    words.push_back(tricky_word(random, GetParam()));
    verdicts.push_back(desk.solver->is_trivial(std::string_view(words.back())));
  }
  ASSERT_GT(std::count(verdicts.begin(), verdicts.end(), true), 5);
  ASSERT_GT(std::count(verdicts.begin(), verdicts.end(), false), 1);
  for (const TreeOptions& options : {checked(shape, 1, Schedule::paper), checked(shape, 13),
                                     checked(shape, 0), checked(shape, 40, Schedule::doubling, 1)})
    EXPECT_EQ(by_tree(*make_tree_engine(Launch::cuda, shape, options), words), verdicts) << options.leaf_size;
}

INSTANTIATE_TEST_SUITE_P(In, CudaTree,
                         with_a_device(std::vector(baumslag_groups.begin(), baumslag_groups.end())),
                         testing::PrintToStringParamName());
GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(CudaTree);

class CudaWarps : public testing::TestWithParam<Exponents> {};

// Each word is one merge of two given numbers, so every sum and product is a warp's.
TEST_P(CudaWarps, AddAndShiftShortMarkingsAsTheStackDoes) {
  const auto group = make_group(GetParam().group());
  const std::int64_t q = group->base;
  Random random(static_cast<std::uint64_t>(q));
  Desk desk(*group, Budget(), false);
  Circuit& circuit = desk.workspace.circuit;
  const Int high = tower(circuit, Int{6});
  // Runs of one digit, next to each other or a place apart, make the longest carries.
  const auto random_number = [&] {
    Int sum;
    Int place;
    for (std::size_t left = random.below(GetParam().m > 1 ? 50 : 100); left > 0;) {
      const std::int64_t digit = random.pick(std::array<std::int64_t, 6>{1, -1, q - 1, 1 - q, q / 2, q - 2});
      const std::int64_t gap = random.pick(std::array{1, 1, 2, 2, 3});
      for (std::size_t run = 1 + random.below(random.percent(30) ? 60 : 2); run > 0 && left > 0;
           --run, --left)
        sum = circuit.add(sum, circuit.shift(Int{digit}, place = circuit.add(place, Int{gap})));
      if (random.percent(5)) place = circuit.add(place, high);
    }
    return circuit.multiply(sum, Int{GetParam().m});
  };
  Program& program = desk.workspace.program;
  Word words;
  while (std::cmp_less(words.size(), trials(150))) {
    const Int x = random_number();
    const Int y = random.percent(30) ? circuit.subtract(Int{GetParam().m}, x) : random_number();
    const Int e =
        circuit.add(random.percent(30) ? high : Int{}, Int{static_cast<std::int64_t>(random.below(70))});
    const Syllable left{program.add(Word{{gen_t, e}, {gen_a, x}}), Int{1}};
    const Syllable right{program.add(Word{{gen_a, y}, {gen_t, -e}}), Int{1}};
    words.emplace_back(program.add(Word{left, right}), Int{1});
  }
  const auto engine = make_tree_engine(Launch::cuda, GetParam().shape(), checked(GetParam().shape(), 0));
  const std::vector<Word> reduced = engine->reduce(words, desk.workspace);
  EXPECT_EQ(engine->counts().bulk_rounds, 0);
  for (std::size_t i = 0; i < words.size(); ++i) {
    const Word& found = reduced[i];
    const WordView expected = program.factors(desk.solver->reduce(words[i]).symbol);
    ASSERT_TRUE(std::ranges::equal(found, expected)) << i;
  }
}

INSTANTIATE_TEST_SUITE_P(
    In, CudaWarps, with_a_device<Exponents>({{1, 2}, {1, -2}, {1, 3}, {2, 8}, {3, -15}, {1, 10}, {1, 32767}}),
    testing::PrintToStringParamName());
GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(CudaWarps);

class CudaBatch : public testing::TestWithParam<std::string> {
 protected:
  static Printed expect_as_on_the_stack(BatchJob job, const std::string& text) {
    job.engine = Engine::sequential;
    const Printed expected = run_text(job, text);
    job.engine = Engine::cuda;
    job.devices = DeviceChoice("all");
    job.threads = 3;
    Printed printed = run_text(job, text);
    EXPECT_EQ(printed.lines, expected.lines);
    EXPECT_EQ(printed.messages, expected.messages);
    EXPECT_GT(printed.stages.of("device"), 3);
    return printed;
  }
};

TEST_P(CudaBatch, ReducesProgramsAsTheStackDoes) {
  const std::string text =
      "w := "
      "t^tower(9)*a^6*t^-tower(9)\nb*w*B\nw^5*a/w\nc\n(a*t*t)^40*T^80\nB*t^(2^70)*b*t*a^6*T\n[w,a^6]\ntaTA\n";
  expect_as_on_the_stack(job_for(GetParam(), "reduce"), text);
  expect_as_on_the_stack(job_for(GetParam()), text);
}

TEST_P(CudaBatch, FindsTheLinesThatTheHostFinds) {
  Random random(3);
  const std::array<std::string_view, 16> odd_lines{
      "",      "  ",         "# taT", "taTAA # a",     "taT\\", "taT*",     "*AA",   " \t* AA",
      " taTA", "t*a*T*a^-2", "tacT",  "w := taT; w^2", "b",     "\xc3\xa4", "a = a", "taTAA\r"};
  const auto random_text = [&](std::string_view letters) {
    std::string text;
    for (int line = 0; line < trials(1500); ++line) {
      const std::string u = random_word(random, letters, random.percent(2) ? 400 : 20);
      text += random.percent(12) ? std::string(random.pick(odd_lines))
                                 : u + random_word(random, letters, 1) + inverse_letters(u);
      text += '\n';
    }
    return text + std::string(letters);
  };
  const std::string text = random_text(GetParam()[0] == 'G' ? "atbATB" : "atAT");
  BatchJob job = job_for(GetParam());
  job.format = Format::csv;
  // A name that could be a word ends what the device may answer.
  expect_as_on_the_stack(job, text + "\nat := aA\n" + copies("at\n", 5));
  job.limits.line_length = 100;
  job.blank_is_identity = true;
  expect_as_on_the_stack(job, text);
  job.already_answered = 100;
  expect_as_on_the_stack(job, text);
  job.shard = {2, 3};
  expect_as_on_the_stack(job, text);
  expect_as_on_the_stack(job_for("<x,y | y^-1*x*y = x^2>"), random_text("xyXY"));
}

// The words fill both pinned buffers twice, and a byte out of place would change a verdict.
TEST_P(CudaBatch, SolvesMoreTextThanItsBuffersHold) {
  Random random(8);
  std::vector<std::string> words;
  std::vector<bool> verdicts;
  for (std::size_t bytes = 0; bytes < 5 << 20; bytes += words.back().size()) {
    const std::size_t half = 1 + random.below(120);
    verdicts.push_back(random.percent(50));
    words.push_back(std::string(half, 'a') + std::string(verdicts.back() ? half : half + 1, 'A'));
  }
  EXPECT_TRUE(by_tree(*make_tree_engine(Launch::cuda, *make_group(GetParam())->shape), words) == verdicts);
}

INSTANTIATE_TEST_SUITE_P(In, CudaBatch,
                         with_a_device<std::string>({"G(1,2)", "G(2,-4)", "BS(1,2)", "BS(2,-6)"}),
                         [](const auto& tested) { return test_name(tested.param); });
GTEST_ALLOW_UNINSTANTIATED_PARAMETERIZED_TEST(CudaBatch);

}  // namespace
}  // namespace britton::test
