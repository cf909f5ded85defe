// The interpreter itself: it computes what the host does, and it catches what it claims to.
#include <gmock/gmock.h>

#include "tests/device/interpreted/specimens.hpp"
#include "tests/interpreter/controls.hpp"
#include "tests/interpreter/decoder.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

/// Of any length, and often with runs of zeros or ones, on which long division takes its rare turns.
Bits random_bits(Random& random) {
  Bits x = 0;
  for (int part = 0; part < 8; ++part)
    x = x << 16 |
        (random.percent(50) ? random.below(1 << 16) : random.pick(std::array{0U, 1U, 0x8000U, 0xffffU}));
  x >>= random.percent(40) ? 0 : random.below(128);
  return random.percent(30) ? -x : x;
}

TEST(Interpreter, ComputesWhatTheHostDoes) {
  Random random(16);
  std::vector<Bits> x;
  std::vector<Bits> y;
  for (int trial = 0; trial < trials(5000); ++trial) {
    x.push_back(random_bits(random));
    y.push_back(trial % 20 == 0 ? x.back() : random_bits(random));
  }
  const std::vector<Bits> expected = arithmetic_on_the_host(x, y);
  const std::vector<Bits> found = arithmetic_on_the_device(x, y);
  const std::size_t each = expected.size() / x.size();
  for (std::size_t i = 0; i < expected.size(); ++i)
    ASSERT_TRUE(found.at(i) == expected[i]) << "operation " << i % each << " of trial " << i / each;
}

TEST(Interpreter, AcceptsBarriersAndAtomicOperations) {
  std::vector<unsigned> expected(specimen_cells + 1, specimen_cells);
  for (unsigned i = 0; i < specimen_cells; ++i) expected[i] = i ^ 63;
  EXPECT_EQ(run_specimen(Specimen::sound), expected);
}

TEST(Interpreter, CountsTheWorkOfASpecimen) {
  const auto counts_for = [](const std::vector<unsigned>& turns) {
    interpreter::reset();
    count_down(turns);
    return interpreter::counts();
  };
  std::vector<unsigned> turns(128, 1);
  const interpreter::Counts plain = counts_for(turns);
  EXPECT_EQ(plain.launches, 2);
  EXPECT_EQ(plain.waits, 2);  // For the download, and when the stream ends.
  EXPECT_EQ(plain.bytes_copied, 2 * 128 * sizeof(unsigned));
  EXPECT_EQ(plain.work.warp_instructions, 4 * plain.work.critical_path);
  EXPECT_EQ(plain.work.active_lanes, 32 * plain.work.warp_instructions);

  // Eight lanes of the first warp take 100 turns more, and all of the third take 70.
  std::fill_n(turns.begin() + 5, 8, 101);
  std::fill_n(turns.begin() + 64, 32, 71);
  const interpreter::Work work = counts_for(turns).work;
  constexpr std::uint64_t a_turn = 2 * 3;
  EXPECT_EQ(work.warp_instructions - plain.work.warp_instructions, a_turn * (100 + 70));
  EXPECT_EQ(work.active_lanes - plain.work.active_lanes, a_turn * (8 * 100 + 32 * 70));
  EXPECT_EQ(work.critical_path - plain.work.critical_path, a_turn * 100);
}

TEST(Interpreter, StopsAtEachPlantedFault) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  using enum Specimen;
  for (const auto& [specimen, message] : std::vector<std::pair<Specimen, std::string>>{
           {two_writers, "a race: thread (7|200) "},
           {reader_and_writer, "a race: thread 20[01] "},
           {atomic_and_plain, "a race.*thread 200 read"},
           {missing_barrier, "a race"},
           {host_pointer, "host pointer, at PTX line [0-9]+, in .*reverse"},
           {past_the_end, "out of bounds: 4 bytes at offset 1028 of 1028"},
           {past_shared_memory, "out of bounds: 4 bytes at offset 256 of 256"},
           {misaligned, "misaligned"},
           {freed, "has been freed"},
           {other_device, "belongs to another device"},
           {early_start, "a launch with the attribute 6"},
           {unknown_instruction, "unknown instruction.*take_sine"}}) {
    EXPECT_DEATH(run_specimen(specimen), "PTX interpreter: .*" + message);
  }
  EXPECT_EXIT(run_specimen(host_reads_device), testing::KilledBySignal(SIGSEGV), "");
}

TEST(Interpreter, RefusesWhatItWouldOnlyHalfUnderstand) {
  const auto decode = [](const std::string& line) {
    return interpreter::decode({75, {{"k", {".reg .b32 %r<3>;\n.reg .pred %p;\n" + line, 1}}}}, "k");
  };
  EXPECT_EQ(decode("add.s32 %r0, %r1, -1;").code.size(), 2);
  for (const char* line :
       {"add.sat.s32 %r0, %r1, %r2;", "add.s32 %r0, %r1;", "add.s32 %r0, %r1, %r3;", "mov.u32 %r0, %clock;",
        "ld.const.u32 %r0, [%r1];", "ld.relaxed.sys.u32 %r0, [%r1];", "call.uni other, ();",
        "shfl.sync.up.b32 %r0|%p, %r1, 1, 0, -1; @%p ret;", ".extern .shared .b8 more[];"}) {
    EXPECT_THAT([&] { decode(line); },
                testing::ThrowsMessage<interpreter::Fault>(testing::ContainsRegex("unknown.*at PTX line 3")))
        << line;
  }
}

}  // namespace
}  // namespace britton::test
