#include "host/search/presented/proofs.hpp"

#include <array>
#include <queue>
#include <set>

#include "host/words/rotations.hpp"

namespace britton::detail {

bool vanishes_cyclically(Forms& forms, List form, Effort& effort) {
  for (int idle = 0; idle < 3 && !form.empty(); ++idle) {
    const std::size_t before = form.size();
    const ListView word = form;
    const std::size_t cut = (before + 1) / (idle == 0 ? 2 : 3);
    form = forms.product({word.subspan(cut), word.first(cut)}, effort);
    if (form.size() + before / 16 < before) idle = -1;
  }
  return form.empty();
}

std::optional<List> search_conjugator(Forms& forms, const std::vector<List>& us, const std::vector<List>& vs,
                                      Effort& effort) {
  constexpr std::uint32_t few_letters = 32;
  const Lettering& lettering = forms.lettering;
  ListTable conjugates;
  std::vector<Origin> origins;
  std::vector<bool> are_of_vs;
  // By length, one queue for each side. The sides take turns, since either may be caught in a hollow.
  using Waiting = std::pair<std::size_t, std::uint32_t>;
  std::array<std::priority_queue<Waiting, std::vector<Waiting>, std::greater<>>, 2> queues;
  const auto reach = [&](const List& list, Origin origin, bool is_of_vs) -> std::optional<List> {
    const std::uint32_t number = conjugates.number(list);
    effort.spend(8 + list.size() / 2);
    if (number == origins.size()) {
      origins.push_back(origin);
      are_of_vs.push_back(is_of_vs);
      queues[is_of_vs ? 1 : 0].emplace(list.size(), number);
    }
    Origin other = origins[number];
    if (are_of_vs[number] == is_of_vs) return std::nullopt;
    if (is_of_vs) std::swap(origin, other);
    const List z =
        forms.product({path_to(origin, origins), lettering.inverse(path_to(other, origins))}, effort);
    const auto is_confirmed = [&](const List& u, const List& v) {
      return vanishes_cyclically(
          forms, forms.product({lettering.inverse(z), u, z, lettering.inverse(v)}, effort), effort);
    };
    return std::ranges::equal(us, vs, is_confirmed) ? std::optional(z) : std::nullopt;
  };
  reach(joined(us), {}, false);
  if (std::optional<List> z = reach(joined(vs), {}, true)) return z;
  for (bool of_vs = false; !queues[0].empty() || !queues[1].empty(); of_vs = !of_vs) {
    auto& queue = queues[of_vs ? 1 : 0];
    if (queue.empty()) continue;
    const std::uint32_t number = queue.top().second;
    queue.pop();
    const List list = conjugates.copy(number);
    // Among many letters, only those at the ends of a word are likely to shorten it.
    List letters = lettering.size() <= few_letters ? lettering.inverses : List{};
    for (std::size_t i = 0; i < list.size() && lettering.size() > few_letters; ++i) {
      if (list[i] == nowhere) continue;
      if (i == 0 || list[i - 1] == nowhere) letters.push_back(list[i]);
      if (list[i + 1] == nowhere) letters.push_back(lettering.inverses[list[i]]);
    }
    for (const std::uint32_t x : letters) {
      if (std::optional<List> z = reach(conjugated(forms, list, x, effort), {number, x}, of_vs)) return z;
    }
  }
  return std::nullopt;
}

std::optional<List> free_conjugator(Forms& forms, const std::vector<List>& us, const std::vector<List>& vs,
                                    Effort& effort) {
  const Lettering& lettering = forms.lettering;
  const auto serves = [&](const List& z) {
    return std::ranges::equal(
        us, vs, [&](const List& u, const List& v) { return forms.conjugate(u, z, effort) == v; });
  };
  const auto first = static_cast<std::size_t>(std::ranges::find_if_not(us, &List::empty) - us.begin());
  if (first == us.size()) return us == vs ? std::optional(List{}) : std::nullopt;
  // word = outside core outside^-1
  const auto split = [&](ListView word) {
    std::size_t outside = 0;
    while (2 * outside + 1 < word.size() &&
           word[outside] == lettering.inverses[word[word.size() - 1 - outside]])
      ++outside;
    const ListView core = word.subspan(outside, word.size() - 2 * outside);
    return std::pair(word.first(outside), List(core.begin(), core.end()));
  };
  const auto [c, x] = split(us[first]);
  const auto [d, y] = split(vs[first]);
  const std::vector<std::size_t> rotations = matching_rotations(x, y);
  if (rotations.empty()) return std::nullopt;
  // The conjugators of the first pair differ by the powers of a root. A word that does not commute with that
  // root grows by two periods for each further power, once as much as it has of its own has cancelled.
  const std::size_t period = x.size() / rotations.size();
  const List root = forms.product({c, ListView(x).first(period), lettering.inverse(c)}, effort);
  List up = forms.product({c, ListView(x).first(rotations[0]), lettering.inverse(d)}, effort);
  List down = up;
  std::size_t reach = 0;
  for (std::size_t i = 0; i < us.size(); ++i) reach = std::max(reach, us[i].size() + vs[i].size());
  for (std::size_t left = 2 * (reach + up.size() + 2 * c.size()) / period + 4; left > 0; --left) {
    if (serves(up)) return up;
    if (serves(down)) return down;
    up = forms.product({root, up}, effort);
    down = forms.product({lettering.inverse(root), down}, effort);
  }
  return std::nullopt;
}

// In a recursive order, the forms of a subgroup on the least letters have only those letters.
bool is_infinite_in_series(Forms& forms, List form, LettersView ranks, Effort& effort) {
  const List& inverses = forms.lettering.inverses;
  while (!form.empty()) {
    const std::uint32_t top = std::ranges::max(form, {}, [&](std::uint32_t x) { return ranks[x]; });
    const auto is_lower = [&](std::uint32_t x) {
      return ranks[x] < std::min(ranks[top], ranks[inverses[top]]);
    };
    const auto has_only_lower = [&](const List& word) { return std::ranges::all_of(word, is_lower); };
    for (std::uint32_t x = 0; x < inverses.size(); ++x) {
      const bool is_normalised = is_lower(x) && is_lower(inverses[x]) &&
                                 has_only_lower(forms.conjugate({&x, 1}, {&top, 1}, effort)) &&
                                 has_only_lower(forms.conjugate({&x, 1}, {&inverses[top], 1}, effort));
      if (ranks[x] < ranks[top] && x != inverses[top] && !is_normalised) return false;
    }
    // The form lies outside a normal subgroup, whose quotient the top letter generates.
    if (forms.simplifier->is_straight({&top, 1})) return true;
    List power = form;
    while (!has_only_lower(power)) power = forms.product({power, form}, effort);
    form = std::move(power);
  }
  return false;
}

std::optional<std::uint64_t> order_by_powers(Forms& forms, const List& form, Effort& effort) {
  List power;
  for (std::uint64_t n = 1, root = 1;; ++n) {
    power = forms.product({power, form}, effort);
    if (power.empty()) return n;
    if (n < root * root) continue;
    // The middle of a high power lies on an axis, if there is one.
    const List moved = forms.conjugate(form, ListView(power).first(power.size() / 2), effort);
    List low;
    for (std::uint64_t m = 1; m <= root; ++m) {
      low = forms.product({low, moved}, effort);
      if (forms.simplifier->is_straight(low)) return std::nullopt;
    }
    root *= 2;
  }
}

std::optional<std::uint64_t> order_by_torsion(Forms& forms, const List& form, const List& multiples,
                                              Effort& effort) {
  if (form.empty()) return 1;
  for (const std::uint32_t multiple : multiples) {
    if (!forms.power(form, multiple, effort).empty()) continue;
    std::uint32_t order = 2;
    while (multiple % order != 0 || !forms.power(form, order, effort).empty()) ++order;
    return order;
  }
  return std::nullopt;
}

// The commutators [x1, ..., xk] of generators generate the k-th term of the lower central series as a normal
// subgroup.
bool is_nilpotent_and_not_virtually_abelian(Forms& forms, Effort& effort) {
  constexpr int highest_class = 12;
  const Lettering& lettering = forms.lettering;
  std::set<List> generators;
  for (std::size_t x = 0; x < lettering.images.size(); x += 2) generators.insert(lettering.images[x]);
  std::set<List> term = generators;
  bool is_infinite = false;
  for (int k = 1; k <= highest_class && !term.empty(); ++k) {
    std::set<List> next;
    for (const List& g : term) {
      for (const List& x : generators) {
        List commutator = forms.product({lettering.inverse(g), lettering.inverse(x), g, x}, effort);
        if (commutator.empty()) continue;
        is_infinite = is_infinite || forms.simplifier->is_straight(commutator);
        next.insert(std::move(commutator));
      }
    }
    term = std::move(next);
  }
  return term.empty() && is_infinite;
}

}  // namespace britton::detail
