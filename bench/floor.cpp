// The floor as a program of its own, to time beside whole runs: reads a file, and reduces each line freely.
#include <fstream>
#include <iostream>

#include "bench/free_reduction.hpp"

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  std::ifstream file(argc > 1 ? argv[1] : "/dev/stdin");
  if (!file) return 2;
  std::string stack;
  for (std::string word; std::getline(file, word);) {
    std::cout << (britton::bench::is_freely_trivial(word, stack) ? "trivial\n" : "nontrivial\n");
  }
  return 0;
}
