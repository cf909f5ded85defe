// Lists the groups of the test of combinations, each with facts that are known without the program. The
// test's words are those of the facts, with conjugates of relators put in, so their answers stay.
#pragma once

#include <string>
#include <vector>

namespace combinations {

/// The letters a, b, c and so on stand for the first, second and third generator, and capitals for inverses.
using Letters = std::string;

struct Fact {
  std::string command;
  std::string pattern;  ///< The query, with % for each word.
  std::vector<Letters> words;
  std::string verdict;  ///< The first word of the answer.
};

struct Subject {
  std::string spelling;
  std::vector<std::string> generators;
  std::vector<Letters> relators;
  std::vector<Fact> facts{};
  char stable_letter = 0;  ///< That of the exponent sum which `auto` tries first, if any.
  bool has_tree = false;
  bool is_searched = false;
};

const std::vector<Subject>& subjects();

Letters inverse(Letters word);

/// As in a Tietze list.
inline int number_of(char letter) { return letter >= 'a' ? letter - 'a' + 1 : 'A' - letter - 1; }

}  // namespace combinations
