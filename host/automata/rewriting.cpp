#include "host/automata/rewriting.hpp"

namespace britton::detail {

Rewriting::Rewriting(Inverses inverses, Effort& effort)
    : inverses_(std::move(inverses)), effort_(&effort), children_(inverses_.size()), ends_{nowhere} {
  std::vector<Equation> none;
  for (Letter x = 0; x < inverses_.size(); ++x) insert({{x, inverses_(x)}, {}}, none);
}

Letters Rewriting::reduce(Letters prefix, LettersView word) const {
  const std::size_t letters = inverses_.size();
  std::uint64_t steps = 4;
  for (Letters rest(word.rbegin(), word.rend()); !rest.empty();) {
    prefix.push_back(rest.back());
    rest.pop_back();
    std::uint32_t node = 0;
    for (std::size_t i = prefix.size(); i-- > 0 && (node = children_[node * letters + prefix[i]]) != 0;
         ++steps) {
      if (ends_[node] == nowhere) continue;
      const Letters& right = rules_[ends_[node]].right;
      rest.append(right.rbegin(), right.rend());
      prefix.resize(i);
      break;
    }
    // Under a long periodic rule, one word takes quadratically many steps.
    if (steps >> 16 != 0) effort_->spend(std::exchange(steps, 0) / 2);
  }
  effort_->spend(steps / 2);
  return prefix;
}

/// Reduces, cancels, and balances the sides to within two letters. Returns false if they become equal.
bool Rewriting::simplify(Equation& equation) const {
  auto& [left, right] = equation;
  left = reduce({}, left);
  right = reduce({}, right);
  while (left != right) {
    const auto shared = std::ranges::mismatch(left, right).in1 - left.begin();
    left.erase(0, static_cast<std::size_t>(shared));
    right.erase(0, static_cast<std::size_t>(shared));
    for (; !left.empty() && !right.empty() && left.back() == right.back(); right.pop_back()) left.pop_back();
    if (shortlex_less(left, right)) left.swap(right);
    if (left.size() <= right.size() + 2) return true;
    const std::size_t kept = (left.size() + right.size()) / 2 + 1;
    right = reduce(right, inverses_(LettersView(left).substr(kept)));
    left.resize(kept);
  }
  return false;
}

std::uint32_t& Rewriting::rule_at(LettersView left) {
  std::size_t node = 0;
  for (auto x = left.rbegin(); x != left.rend(); ++x) {
    const std::size_t slot = node * inverses_.size() + *x;
    if (children_[slot] == 0) {
      children_[slot] = static_cast<std::uint32_t>(ends_.size());
      ends_.push_back(nowhere);
      children_.resize(ends_.size() * inverses_.size());
    }
    node = children_[slot];
  }
  return ends_[node];
}

void Rewriting::insert(const Equation& rule, std::vector<Equation>& withdrawn) {
  effort_->spend(rules_.size());
  for (Equation& old : rules_) {
    if (old.left.size() <= rule.left.size() || old.left.find(rule.left) == Letters::npos) continue;
    rule_at(old.left) = nowhere;
    withdrawn.push_back(std::exchange(old, {}));
  }
  rule_at(rule.left) = static_cast<std::uint32_t>(rules_.size());
  rules_.push_back(rule);
}

bool Rewriting::add(Equation equation) {
  const std::size_t before = rules_.size();
  // A withdrawn rule comes back at once, so that nothing that was reducible stops being so.
  for (std::vector<Equation> open{std::move(equation)}; !open.empty();) {
    Equation next = std::move(open.back());
    open.pop_back();
    if (simplify(next)) insert(next, open);
  }
  return rules_.size() > before;
}

void Rewriting::overlap(const Equation& x, const Equation& y) {
  const LettersView u = x.left;
  const LettersView v = y.left;
  effort_->spend(1 + std::min(u.size(), v.size()) / 2);
  for (std::size_t shared = 1; shared < std::min(u.size(), v.size()); ++shared) {
    if (u[u.size() - shared] != v[0] || u.back() != v[shared - 1] || !u.ends_with(v.substr(0, shared)))
      continue;
    // If a third rule applies strictly inside, this overlap follows from shorter ones.
    const Letters inside = Letters(u.substr(1)).append(v.substr(shared, v.size() - shared - 1));
    if (reduce(Letters(u.substr(1)), LettersView(inside).substr(u.size() - 1)) != inside) continue;
    Equation critical{x.right + Letters(v.substr(shared)), Letters(u.substr(0, u.size() - shared)) + y.right};
    if (simplify(critical)) pending_.push(std::move(critical));
    effort_->hold(pending_.size());
  }
}

bool Rewriting::go_on(std::size_t count) {
  for (std::size_t made = 0; made < count;) {
    for (; overlapped_ < rules_.size(); ++overlapped_) {
      Equation& rule = rules_[overlapped_];
      if (rule.left.empty()) continue;
      rule.right = reduce({}, rule.right);
      for (std::size_t i = 0; i <= overlapped_; ++i) {
        overlap(rule, rules_[i]);
        if (i < overlapped_) overlap(rules_[i], rule);
      }
    }
    if (pending_.empty()) return false;
    Equation next = pending_.top();
    pending_.pop();
    made += add(std::move(next)) ? 1U : 0U;
  }
  return true;
}

}  // namespace britton::detail
