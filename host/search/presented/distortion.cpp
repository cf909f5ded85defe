#include "host/search/presented/distortion.hpp"

#include "host/words/rotations.hpp"

namespace britton::detail {
namespace {

using Spelling = std::vector<Letter>;

Spelling cyclically_reduced(LettersView word, const Inverses& inverses) {
  Letters reduced;
  inverses.append(reduced, word);
  const LettersView core = inverses.core(reduced);
  return {core.begin(), core.end()};
}

/// The n for which the relator says that v^m is conjugate to v^n, if there is one.
std::optional<std::int64_t> other_power(LettersView relator, LettersView v, std::size_t m,
                                        const Inverses& inverses) {
  const Letters inverse = inverses(v);
  const Spelling rest = cyclically_reduced(repeated(inverse, m).append(relator), inverses);
  if (rest.empty() || rest.size() % v.size() != 0) return std::nullopt;
  const std::size_t n = rest.size() / v.size();
  for (const int sign : {1, -1}) {
    const Letters power = repeated(sign > 0 ? inverse : v, n);
    if (!matching_rotations(rest, {power.begin(), power.end()}).empty())
      return sign * static_cast<std::int64_t>(n);
  }
  return std::nullopt;
}

}  // namespace

// The higher power shows in the relator as a stretch with period |v|. Less than one period of it can have
// cancelled against the lower power, unless the relator is itself a power of v.
void for_each_distorted_element(const LetterPresentation& presentation, Effort& effort,
                                const std::function<bool(const Distortion&)>& visit) {
  for (std::size_t r = 0; r < presentation.relators.size(); ++r) {
    const std::size_t size = presentation.relators[r].size();
    const Letters thrice = repeated(presentation.relators[r], 3);
    for (std::size_t period = 1; period + 1 < size; ++period) {
      effort.spend(size);
      for (std::size_t start = 1; start <= size; ++start) {
        if (thrice[start] != thrice[start + period] || thrice[start - 1] == thrice[start - 1 + period])
          continue;
        const LettersView rotation = LettersView(thrice).substr(start, size);
        std::size_t stretch = period;
        while (stretch < size && rotation[stretch] == rotation[stretch - period]) ++stretch;
        const LettersView v = rotation.substr(0, period);
        for (std::size_t m = std::max<std::size_t>(2, stretch / period); (m - 1) * period < stretch; ++m) {
          effort.spend(size);
          const std::optional<std::int64_t> n = other_power(rotation, v, m, presentation.inverses);
          const auto high = static_cast<std::int64_t>(m);
          if (n && std::abs(*n) != high && !visit({Letters(v), high, *n, r})) return;
        }
      }
    }
  }
}

// If the other relators vanish with the other letters, the group maps onto the one-relator group. There a
// proper subword is not 1 (Weinbaum), and there is no torsion unless the relator is a proper power (Karrass,
// Magnus and Solitar).
bool survives_in_its_relator(const LetterPresentation& presentation, std::size_t relator, Effort& effort) {
  const Inverses& inverses = presentation.inverses;
  const Spelling own(presentation.relators[relator].begin(), presentation.relators[relator].end());
  if (matching_rotations(own, own).size() > 1) return false;
  std::vector<bool> stays(inverses.size());
  for (const Letter x : own) {
    if (inverses(x) == x) return false;
    stays[x] = stays[inverses(x)] = true;
  }
  for (std::size_t r = 0; r < presentation.relators.size(); ++r) {
    Letters image = presentation.relators[r];
    effort.spend(image.size());
    std::erase_if(image, [&](Letter x) { return !stays[x]; });
    if (r != relator && !cyclically_reduced(image, inverses).empty()) return false;
  }
  return true;
}

}  // namespace britton::detail
