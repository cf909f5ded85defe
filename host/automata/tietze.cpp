#include "host/automata/tietze.hpp"

#include <tsl/robin_map.h>

namespace britton::detail {
namespace {

Letters substituted(LettersView word, const std::vector<Letters>& images, const Inverses& inverses) {
  Letters result;
  for (const Letter x : word) inverses.append(result, images[x]);
  return result;
}

/// Replaces the letter at a place of a relator, where that is its only one, by the rest of that relator.
Respelling without_letter(const Respelling& from, std::size_t defining, std::size_t place) {
  const Letters& relator = from.presentation.relators[defining];
  const Inverses& old = from.presentation.inverses;
  const Letter x = relator[place];
  Respelling to({});
  std::vector<Letters> images(old.size());
  for (Letter y = 0; y < old.size(); ++y) {
    if (y == x || y == old(x)) continue;
    images[y] = {static_cast<Letter>(to.meanings.size())};
    to.meanings.push_back(from.meanings[y]);
  }
  Inverses& inverses = to.presentation.inverses;
  for (Letter y = 0; y < old.size(); ++y) inverses.of += images[old(y)];
  const Letters rest = substituted(relator.substr(place + 1) + relator.substr(0, place), images, inverses);
  images[x] = inverses(rest);
  images[old(x)] = rest;
  std::vector<Letters> relators = from.presentation.relators;
  relators.erase(relators.begin() + static_cast<std::ptrdiff_t>(defining));
  if (x == old(x)) relators.push_back({x, x});
  for (const Letters& word : relators) {
    const Letters image = substituted(word, images, inverses);
    const LettersView core = inverses.core(image);
    if (!core.empty()) to.presentation.relators.emplace_back(core);
  }
  for (const Letters& word : from.images) to.images.push_back(substituted(word, images, inverses));
  return to;
}

/// Reads a cyclic word from the first place where the subword or its inverse begins, and writes x or the
/// letter after x for them.
Letters with_name(const Letters& relator, const Letters& subword, const Letters& inverse, Letter x) {
  if (relator.size() < subword.size()) return relator;
  const Letters twice = relator + relator;
  const std::size_t start = std::min(twice.find(subword), twice.find(inverse));
  if (start == Letters::npos) return relator;
  Letters result;
  for (LettersView rest = LettersView(twice).substr(start, relator.size()); !rest.empty();) {
    const bool is_named = rest.starts_with(subword) || rest.starts_with(inverse);
    result.push_back(!is_named ? rest[0] : rest.starts_with(subword) ? x : static_cast<Letter>(x + 1));
    rest.remove_prefix(is_named ? subword.size() : 1);
  }
  return result;
}

}  // namespace

Respelling::Respelling(LetterPresentation given) : presentation(std::move(given)) {
  for (Letter x = 0; x < presentation.inverses.size(); ++x) images.push_back({x});
  meanings = images;
}

std::size_t Respelling::length() const {
  std::size_t total = 0;
  for (const Letters& relator : presentation.relators) total += relator.size();
  return total;
}

std::vector<Respelling> with_one_generator_fewer(const Respelling& from, Effort& effort) {
  const auto& [inverses, relators] = from.presentation;
  std::vector<Respelling> found;
  for (Letter x = 0; x < inverses.size(); ++x) {
    if (inverses(x) < x) continue;
    const Letters either{x, inverses(x)};
    std::optional<std::size_t> defining;
    for (std::size_t i = 0; i < relators.size(); ++i) {
      const std::size_t place = relators[i].find_first_of(either);
      if (place != Letters::npos && place == relators[i].find_last_of(either) &&
          (!defining || relators[i].size() < relators[*defining].size()))
        defining = i;
    }
    effort.spend(from.length() * (defining ? 4 + relators[*defining].size() : 1));
    if (defining) found.push_back(without_letter(from, *defining, relators[*defining].find_first_of(either)));
  }
  std::ranges::stable_sort(found, {}, &Respelling::length);
  return found;
}

std::vector<Respelling> with_a_subword_named(const Respelling& from, std::size_t count, Effort& effort) {
  constexpr std::size_t longest = 16;
  const auto& [inverses, relators] = from.presentation;
  if (inverses.size() + 2 > max_letters) return {};
  tsl::robin_map<Letters, std::size_t> occurrences;
  for (const Letters& relator : relators) {
    const Letters twice = relator + relator;
    for (std::size_t length = 2; length <= longest && length + 2 <= relator.size(); ++length) {
      effort.spend(16 * relator.size());
      for (std::size_t i = 0; i < relator.size(); ++i) {
        const Letters subword = twice.substr(i, length);
        ++occurrences[std::min(subword, inverses(subword))];
      }
    }
  }
  // Occurrences may overlap, so their number only tells which subwords to try.
  std::vector<std::pair<std::size_t, Letters>> likely;
  for (const auto& [subword, times] : occurrences) {
    if (times > 1 || subword.size() == 2) likely.emplace_back((times - 1) * (subword.size() - 1), subword);
  }
  std::ranges::sort(likely, std::greater());
  likely.resize(std::min(likely.size(), 8 * count));

  const auto x = static_cast<Letter>(inverses.size());
  std::vector<Respelling> found;
  for (const auto& [saving, subword] : likely) {
    effort.spend(100 + 2 * from.length());
    Respelling& to = found.emplace_back(from);
    for (Letters& relator : to.presentation.relators)
      relator = with_name(relator, subword, inverses(subword), x);
    to.presentation.relators.push_back(subword + static_cast<Letter>(x + 1));
    to.presentation.inverses.of += {static_cast<Letter>(x + 1), x};
    for (const Letters& word : {subword, inverses(subword)}) {
      Letters& meaning = to.meanings.emplace_back();
      for (const Letter y : word) meaning += from.meanings[y];
    }
  }
  std::ranges::stable_sort(found, {}, &Respelling::length);
  if (found.size() > count) found.erase(found.begin() + static_cast<std::ptrdiff_t>(count), found.end());
  return found;
}

}  // namespace britton::detail
