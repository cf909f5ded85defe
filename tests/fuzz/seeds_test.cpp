// Runs each fuzz target on its seeds, among which is an input for every fault that it has found.
#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <iterator>

#include "tests/fuzz/targets.hpp"

namespace britton::test {

TEST(Fuzz, SeedsPass) {
  for (const FuzzTarget& target : fuzz_targets) {
    int seeds = 0;
    for (const auto& seed : std::filesystem::directory_iterator(
             std::filesystem::path(BRITTON_SOURCE "/tests/fuzz/seeds") / target.name)) {
      std::ifstream file(seed.path(), std::ios::binary);
      EXPECT_NO_THROW(target.run(std::string(std::istreambuf_iterator<char>(file), {}))) << seed.path();
      ++seeds;
    }
    EXPECT_GT(seeds, 0) << target.name;
  }
}

}  // namespace britton::test
