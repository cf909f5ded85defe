#include "host/automata/bigons.hpp"

#include <fmt/core.h>

namespace britton::detail {

namespace {

/// Some words w b a at which the lanes die, though w b has no lane to w b a and w has none either.
std::vector<Letters> deaths_without_witness(const Differences& differences, const Acceptor& acceptor,
                                            Effort& effort) {
  constexpr std::size_t enough = 200;
  const unsigned n = differences.letters();
  List of_letter;
  List of_pair;
  for (Letter b = 0; b < n; ++b) {
    of_letter.push_back(differences.find({&b, 1}));
    for (Letter a = 0; a < n; ++a) of_pair.push_back(differences.find(Letters{b, a}));
  }
  Lanes lanes = shortlex_lanes(differences, acceptor, true);
  std::vector<std::pair<std::uint32_t, Letter>> parents(2);
  std::vector<Letters> unexplained(1);  // By state: the letters a at which it dies, without a lane to a.
  const auto explore = [&](std::uint32_t state) {
    for (auto s = static_cast<std::uint32_t>(unexplained.size()); s <= state; ++s) {
      effort.hold(lanes.size());
      effort.spend(8 * std::size_t{n} * lanes.members(s).size());
      unexplained.emplace_back();
      for (Letter a = 0; a < n; ++a) {
        const std::uint32_t target = lanes.step(s, a);
        if (target == parents.size()) parents.emplace_back(s, a);
        if (target == 0 && !find_lane(lanes, acceptor, s, of_letter[a])) unexplained.back().push_back(a);
      }
    }
  };
  explore(1);
  std::vector<Letters> found;
  for (const Letter a : unexplained[1]) found.push_back({a});
  for (std::uint32_t s = 1; s < lanes.size() && found.size() < enough; ++s) {
    for (Letter b = 0; b < n; ++b) {
      const std::uint32_t target = lanes.step(s, b);
      explore(target);
      for (const Letter a : unexplained[target]) {
        if (find_lane(lanes, acceptor, s, of_pair[b * n + a])) continue;
        found.push_back({b, a});
        for (std::uint32_t t = s; t != 1; t = parents[t].first) found.back().insert(0, 1, parents[t].second);
      }
    }
  }
  return found;
}

}  // namespace

void prove_hyperbolic(Differences& differences, ShortlexStack& shortlex, Effort& effort, const Stage& stage) {
  while (true) {
    if (stage) stage(fmt::format("thin bigons, with {} word differences", differences.size()));
    for (const Letters& d : differences.words())
      effort.spend(std::size_t{differences.letters()} * (differences.letters() + d.size()) * (4 + d.size()));
    differences.connect();
    const std::vector<Letters> words = deaths_without_witness(differences, shortlex.acceptor, effort);
    if (words.empty()) return;
    for (const Letters& word : words) {
      effort.spend(word.size() * word.size());
      const Letters form = shortlex.reduce({}, word);
      differences.add(word.substr(0, form.size()), form);
    }
  }
}

}  // namespace britton::detail
