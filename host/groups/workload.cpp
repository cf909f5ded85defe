#include "host/groups/workload.hpp"

#include <algorithm>

#include "host/words/letters.hpp"

namespace britton::detail {

std::string around(const std::string& outer, std::string_view inner) {
  return (outer + std::string(inner)).append(inverse_letters(outer));
}

std::string scramble(Random& random, std::size_t length, std::string_view letters,
                     std::vector<std::string> relators) {
  for (std::size_t i = 0, count = relators.size(); i < count; ++i)
    relators.push_back(inverse_letters(relators[i]));
  std::string word;
  std::string owed;  // The rest of the word, reversed.
  do {
    if (!owed.empty() && random.percent(80)) {
      word += owed.back();
      owed.pop_back();
    } else {
      std::string trivial = random.percent(75) ? random.pick(relators) : around({random.pick(letters)}, "");
      std::rotate(trivial.begin(),
                  trivial.begin() + static_cast<std::ptrdiff_t>(random.below(trivial.size())), trivial.end());
      owed.append(trivial.rbegin(), trivial.rend());
    }
  } while (word.size() + owed.size() < length);
  return word.append(owed.rbegin(), owed.rend());
}

std::string spoiled(Random& random, std::string word, char generator) {
  return std::move(word.insert(random.below(word.size()), 1, generator));
}

}  // namespace britton::detail
