#include "host/automata/rewriting.hpp"

namespace britton::detail {

Rewriting::Rewriting(LetterPresentation presentation, Ordering ordering, Effort& effort)
    : presentation_(std::move(presentation)), ordering_(std::move(ordering)), effort_(&effort) {
  const Inverses& inverses = presentation_.inverses;
  std::vector<Equation> equations;
  for (Letter x = 0; x < inverses.size(); ++x) equations.push_back({{x, inverses(x)}, {}});
  rules_ = std::make_shared<const Rules>(inverses.size(), std::move(equations), effort);
  while (made_ < inverses.size()) histories_.push_back({made_++});
  equations.clear();
  for (const Letters& relator : presentation_.relators) {
    equations.push_back({relator, {}});
    longest_ = std::max(longest_, relator.size());
  }
  longest_ = 4 * longest_ + 512;
  add(equations);
}

std::function<Letters(Letters, LettersView)> Rewriting::reducer() {
  return [this](Letters word, LettersView rest) {
    effort_->spend(10 + (word.size() + rest.size()) / 4);
    rules_->reduce(word.append(rest), states_, *effort_);
    return word;
  };
}

/// Reduces, cancels and orients. Shortlex sides are also balanced to within two letters. Returns false if
/// the sides become equal, or too long.
bool Rewriting::simplify(Equation& equation) {
  auto& [left, right] = equation;
  if (!rules_->reduce(left, states_, *effort_, longest_) ||
      !rules_->reduce(right, states_, *effort_, longest_))
    return false;
  while (left != right) {
    const auto shared = static_cast<std::size_t>(std::ranges::mismatch(left, right).in1 - left.begin());
    left.erase(0, shared);
    right.erase(0, shared);
    for (; !left.empty() && !right.empty() && left.back() == right.back(); right.pop_back()) left.pop_back();
    if (ordering_.less(left, right)) left.swap(right);
    if (!ordering_.is_shortlex() || left.size() <= right.size() + 2) return true;
    for (; left.size() > right.size() + 2; left.pop_back())
      right.push_back(presentation_.inverses(left.back()));
    rules_->reduce(right, states_, *effort_);
  }
  return false;
}

/// A full pool drops its longest equations. is_complete finds them again, if they are still needed then.
void Rewriting::postpone(const Equation& equation) {
  const std::size_t size = equation.left.size() + equation.right.size();
  effort_->spend(12);
  pool_[{size, equation.left.size()}].letters.append(equation.left).append(equation.right);
  for (pooled_ += size; pooled_ > effort_->most_words() / 2; pool_.erase(std::prev(pool_.end())))
    pooled_ -= pool_.rbegin()->second.letters.size();
}

std::vector<Equation> Rewriting::shortest_postponed(std::size_t count) {
  std::vector<Equation> equations;
  tsl::robin_map<Letters, std::size_t> by_left;
  Equation next;
  for (std::size_t first = 0; !pool_.empty() && equations.size() < count;) {
    const auto [size, left] = pool_.begin()->first;
    // Much longer equations are likely to follow from those that have been taken.
    if (equations.empty()) first = size;
    if (size > first + first / 2) break;
    Queue& queue = pool_.begin()->second;
    next.left.assign(queue.letters, queue.taken, left);
    next.right.assign(queue.letters, queue.taken + left, size - left);
    if ((queue.taken += size) == queue.letters.size()) {
      pooled_ -= queue.taken;
      pool_.erase(pool_.begin());
    }
    if (!simplify(next)) continue;
    effort_->spend(12);
    const auto [entry, fresh] = by_left.try_emplace(next.left, equations.size());
    if (fresh || equations[entry->second].right != next.right) equations.push_back(next);
  }
  return equations;
}

/// Makes rules of oriented equations with irreducible sides. Returns the equations that are left over, or
/// whose rules had to be withdrawn.
std::vector<Equation> Rewriting::insert(std::vector<Equation> equations) {
  const auto index = [this](std::vector<Equation> rules) {
    return std::make_shared<const Rules>(presentation_.inverses.size(), std::move(rules), *effort_);
  };
  std::ranges::stable_sort(equations, shortlex_less, &Equation::left);
  std::vector<Equation> rules = rules_->list();
  std::vector<Equation> withdrawn;
  for (Equation& equation : equations) {
    const bool is_taken = rules.size() > rules_->list().size() && rules.back().left == equation.left;
    (is_taken ? withdrawn : rules).push_back(std::move(equation));
    if (!is_taken) histories_.push_back({made_++});
  }
  effort_->spend(16 * rules.size());
  const std::shared_ptr<const Rules> all = index(std::move(rules));
  rules.clear();
  bool has_changed = false;
  for (std::uint32_t i = 0; i < all->list().size(); ++i) {
    Equation rule = all->list()[i];
    effort_->spend(12 + rule.left.size());
    const bool stays = !all->is_redundant(i) && all->reduce(rule.right, states_, *effort_, longest_);
    has_changed = has_changed || !stays || rule.right != all->list()[i].right;
    if (stays) histories_[rules.size()] = histories_[i];
    (stays ? rules : withdrawn).push_back(std::move(rule));
  }
  histories_.resize(rules.size());
  rules_ = has_changed ? index(std::move(rules)) : all;
  return withdrawn;
}

bool Rewriting::add(const std::vector<Equation>& equations) {
  const std::size_t before = made_;
  for (std::vector<Equation> open = equations; !open.empty();) {
    std::vector<Equation> simple;
    for (Equation& equation : open) {
      if (simplify(equation)) simple.push_back(std::move(equation));
    }
    if (simple.empty()) break;
    open = insert(std::move(simple));
  }
  return made_ > before;
}

/// Gives `visit` the two results of each overlap of at most `longest` letters that is still to be seen, short
/// rules first. Returns false if it stops early, after about `steps`. An overlap with a third left side
/// strictly inside is left out, since it follows from shorter ones.
template <class Visit>
bool Rewriting::for_each_overlap(std::size_t longest, std::uint64_t steps, Visit visit) {
  const Rules& rules = *rules_;
  const std::vector<Rules::Node>& trie = rules.trie();
  // Of the rules whose left sides a node begins.
  struct Below {
    std::uint32_t shortest = nowhere;
    std::uint32_t longest = 0;
    std::size_t newest = 0;
  };
  std::vector<Below> below(trie.size());
  for (std::size_t node = trie.size(); node-- > 1;) {
    const std::uint32_t depth = trie[node].depth;
    if (trie[node].rule != nowhere) below[node] = {depth, depth, histories_[trie[node].rule].made};
    Below& up = below[trie[node].parent];
    up = {std::min(up.shortest, below[node].shortest), std::max(up.longest, below[node].longest),
          std::max(up.newest, below[node].newest)};
  }
  effort_->spend(2 * trie.size());

  std::vector<std::pair<std::uint32_t, std::uint32_t>> open;
  Equation critical;
  const std::uint64_t before = effort_->spent();
  for (const Rules::Node& leaf : trie) {
    if (leaf.rule == nowhere || leaf.depth >= longest) continue;
    if (effort_->spent() - before > steps) return false;
    const Equation& u = rules.list()[leaf.rule];
    History& history = histories_[leaf.rule];
    for (std::uint32_t shared = leaf.suffix; shared != 0; shared = trie[shared].suffix) {
      const std::size_t front = u.left.size() - trie[shared].depth;
      const auto is_wanted = [&](const Below& b) {
        return front + b.shortest <= longest &&
               (b.newest >= history.seen || (history.reach < longest && front + b.longest > history.reach));
      };
      // A node of the second left side, and the state of the index after the overlap without its first
      // letter.
      std::uint64_t visited = 1;
      if (is_wanted(below[shared])) open.emplace_back(shared, leaf.suffix);
      for (; !open.empty(); ++visited) {
        const auto [node, state] = open.back();
        open.pop_back();
        for (std::uint32_t child = trie[node].child; child != 0; child = trie[child].sibling) {
          if (!is_wanted(below[child])) continue;
          const std::uint32_t next = rules.step(state, trie[child].letter);
          if (next < Rules::matched) open.emplace_back(child, next);
          if (trie[child].rule == nowhere) continue;
          const Equation& v = rules.list()[trie[child].rule];
          critical.left.assign(u.right).append(v.left, trie[shared].depth);
          critical.right.assign(u.left, 0, front).append(v.right);
          visited += 4;
          visit(critical);
        }
      }
      effort_->spend(2 * visited);
    }
    history.seen = made_;
    history.reach = longest;
  }
  return true;
}

/// Tests the rules as they stand, and so trusts none of the passes before. Where they fail it makes more.
bool Rewriting::is_complete() {
  std::vector<Equation> unjoined;
  std::size_t letters = 0;
  const auto join = [&](Equation& equation) {
    auto& [left, right] = equation;
    if (!rules_->reduce(left, states_, *effort_, 64 * longest_) ||
        !rules_->reduce(right, states_, *effort_, 64 * longest_))
      throw TooLarge("words grew too long");
    if (left == right || letters > effort_->most_words() / 64) return;
    if (ordering_.less(left, right)) left.swap(right);
    letters += left.size() + right.size();
    unjoined.push_back(equation);
  };
  for (History& history : histories_) history.seen = 0;
  for_each_overlap(nowhere, effort_->steps_left(), join);
  std::vector<Letters> relators = presentation_.relators;
  for (Letter x = 0; x < presentation_.inverses.size(); ++x)
    relators.push_back({x, presentation_.inverses(x)});
  for (Letters& relator : relators) {
    Equation equation{std::move(relator), {}};
    join(equation);
  }
  if (unjoined.empty()) return true;
  // Simplifying might make all of them vanish again.
  for (Equation equation : unjoined) {
    if (simplify(equation)) postpone(equation);
  }
  if (pool_.empty()) add(insert(std::move(unjoined)));
  return false;
}

bool Rewriting::go_on() {
  // Overlaps may be two fifths longer than a side of the next equation, and a pass about four times as dear
  // as the index that it ends with. These were best for finite groups.
  if (is_caught_up_ && !pool_.empty()) reach_ = std::max(reach_, pool_.begin()->first.first * 7 / 10 + 1);
  const std::uint64_t steps = 4000 + rules_->trie().size() * (64 + 2 * presentation_.inverses.size());
  is_caught_up_ = for_each_overlap(reach_, steps, [this](Equation& critical) {
    if (simplify(critical)) postpone(critical);
  });
  std::vector<Equation> next = shortest_postponed(8 + rules_->list().size() / 4);
  if (next.empty()) {
    if (!is_caught_up_) return true;
    if (reach_ / 2 >= rules_->trie().back().depth) return !is_complete();
    reach_ += 1 + reach_ / 8;
    return true;
  }
  for (Equation& equation : insert(std::move(next))) {
    if (simplify(equation)) postpone(equation);
  }
  return true;
}

}  // namespace britton::detail
