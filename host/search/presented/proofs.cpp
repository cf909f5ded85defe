#include "host/search/presented/proofs.hpp"

#include <array>
#include <queue>
#include <set>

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
