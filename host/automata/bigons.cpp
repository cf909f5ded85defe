#include "host/automata/bigons.hpp"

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

/// A glide reflection or a screw motion of a crystal commutes with little, but a low power of it is a
/// translation.
std::optional<Plane> commuting_powers(const Letters& x, const Letters& y, int highest,
                                      ShortlexStack& shortlex, Effort& effort) {
  Plane powers;
  for (int n = 1; n <= highest; ++n) {
    auto& [u, v] = powers = {shortlex.reduce(powers.first, x), shortlex.reduce(powers.second, y)};
    effort.spend(n == 1 ? 0 : 16 * (u.size() + v.size()));
    if (shortlex.reduce(u, v) == shortlex.reduce(v, u)) return powers;
  }
  return std::nullopt;
}

/// Looks for two loops x and y of the acceptor along a shortlex word p x s y q. All the words p x^m s y^n are
/// then shortlex. If they are distinct, and powers of x and s y s^-1 up to `highest` commute, those generate
/// Z^2.
std::optional<Plane> find_plane(const Letters& form, int highest, ShortlexStack& shortlex,
                                const Inverses& inverses, Effort& effort) {
  List states{Acceptor::start};
  for (const Letter x : form) states.push_back(shortlex.acceptor.step(states.back(), x));
  std::vector<std::pair<std::size_t, std::size_t>> loops;
  for (auto state = states.begin(); state != states.end(); ++state) {
    const auto again = std::find(state + 1, states.end(), *state);
    if (again != states.end()) loops.emplace_back(state - states.begin(), again - states.begin());
  }
  for (const auto& [i, j] : loops) {
    for (const auto& [k, l] : loops) {
      if (k < j) continue;
      effort.spend(16 * (l - i));
      const Letters x = form.substr(i, j - i);
      const Letters s = form.substr(j, k - j);
      const Letters y = form.substr(k, l - k);
      // Two of the words are the same only if x^|y| s = s y^|x|.
      if (repeated(x, y.size()) + s == s + repeated(y, x.size())) continue;
      const Letters moved = shortlex.reduce({}, s + y + inverses(s));
      if (std::optional<Plane> plane = commuting_powers(x, moved, highest, shortlex, effort)) return plane;
    }
  }
  return std::nullopt;
}

}  // namespace

BigonSearch::BigonSearch(const Structure& structure, const std::vector<Letters>& likely, Effort& effort)
    : inverses_(&structure.inverses),
      effort_(&effort),
      shortlex_(structure),
      differences_(structure.inverses,
                   [this](const Letters& u, LettersView v) { return shortlex_.reduce(u, v); }) {
  for (const Letters& d : likely) differences_.add(shortlex_.reduce({}, d));
}

bool BigonSearch::go_on(std::uint64_t steps) {
  constexpr std::size_t forms_for_planes = 8;
  constexpr int highest_screw = 6;
  while (effort_->spent() < steps) {
    for (const Letters& d : differences_.words())
      effort_->spend(std::size_t{inverses_->size()} * (inverses_->size() + d.size()) * (4 + d.size()));
    differences_.connect();
    const std::vector<Letters> words = deaths_without_witness(differences_, shortlex_.acceptor, *effort_);
    if (words.empty()) return true;
    for (std::size_t i = 0; i < words.size(); ++i) {
      effort_->spend(words[i].size() * words[i].size());
      const Letters form = shortlex_.reduce({}, words[i]);
      differences_.add(words[i].substr(0, form.size()), form);
      // The fattest bigons lie in a plane, if there is one, and they come last.
      const int highest = i + 1 == words.size() ? highest_screw : 2;
      if (i + forms_for_planes >= words.size())
        plane_ = find_plane(form, highest, shortlex_, *inverses_, *effort_);
      if (plane_) return true;
    }
  }
  return false;
}

}  // namespace britton::detail
