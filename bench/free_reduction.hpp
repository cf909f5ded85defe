// Reduces a word freely, in one pass and without a branch. The benchmarks use it as the yardstick for any
// method that has a stack.
#pragma once

#include <string>
#include <string_view>

namespace britton::bench {

inline bool is_freely_trivial(std::string_view word, std::string& stack) {
  if (stack.size() < word.size() + 2) stack.resize(word.size() + 2);
  char* const bottom = stack.data();
  char* top = bottom;  // A zero, which cancels no letter.
  *top = 0;
  for (const char letter : word) {
    const int cancels = static_cast<int>((*top ^ letter) == ('a' ^ 'A'));
    top[1] = letter;
    top += 1 - 2 * cancels;
  }
  return top == bottom;
}

}  // namespace britton::bench
