// Words and integers as a user of the library has them. This sees only the public header.
#include <benchmark/benchmark.h>

#include <britton/britton.hpp>

namespace {

void product(benchmark::State& state, const char* group, const char* x, const char* y) {
  const britton::Group subject(group);
  const britton::Word u = subject.reduce(x);
  const britton::Word v = subject.reduce(y);
  for ([[maybe_unused]] const auto iteration : state) benchmark::DoNotOptimize(u * v);
}
BENCHMARK_CAPTURE(product, letters, "G(1,2)", "a", "t");
BENCHMARK_CAPTURE(product, short, "G(1,2)", "atBaab", "tabbAT");
BENCHMARK_CAPTURE(product, short_in_higman, "Higman", "a1a2A3a4", "a4A1a2a3");
BENCHMARK_CAPTURE(product, short_in_genus_2, "Surface(2)", "a1b1A1a2", "b2A2B2a1");

void is_trivial(benchmark::State& state, const char* word) {
  const britton::Group group("G(1,2)");
  for ([[maybe_unused]] const auto iteration : state) benchmark::DoNotOptimize(group.is_trivial(word));
}
BENCHMARK_CAPTURE(is_trivial, letters, "baBabABAA");
BENCHMARK_CAPTURE(is_trivial, powers, "t*a*t^-1 = a^2");

void sum(benchmark::State& state, const char* text) {
  const britton::Integer x = britton::Integer::parse(text);
  for ([[maybe_unused]] const auto iteration : state) benchmark::DoNotOptimize(x + x);
}
BENCHMARK_CAPTURE(sum, machine_words, "12345");
BENCHMARK_CAPTURE(sum, towers, "tower(9)");

}  // namespace
