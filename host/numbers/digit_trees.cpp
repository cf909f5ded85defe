#include "host/numbers/digit_trees.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <new>
#include <optional>
#include <tuple>

#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

/// No two nodes have the same.
std::uint64_t cut_priority(DigitTrees::Id node) { return mix_hash(mix_hash(1, node), 0); }

void append_run(DigitTrees::Runs& runs, DigitTrees::Run run) {
  if (runs.empty() || runs.back().node != run.node) return runs.push_back(run);
  runs.back().copies += run.copies;
}

}  // namespace

DigitTrees::Extent DigitTrees::extent(Run run) const {
  const Node& node = nodes_[run.node];
  // Exponents rise, so a node that changes `high` has no second copy.
  if (node.high == 0) return {0, node.rise * run.copies};
  if (node.is_leaf()) return {node.rise, node.rise};
  const std::size_t end = node.first + node.runs;
  return {std::bit_cast<std::int64_t>(children_[end]), std::bit_cast<std::int64_t>(children_[end + 1])};
}

DigitTrees::Id DigitTrees::store(const Node& node) {
  if (std::max(nodes_.size(), children_.size()) >= std::numeric_limits<std::int32_t>::max())
    throw std::bad_alloc();
  nodes_.push_back(node);
  return static_cast<Id>(nodes_.size() - 1);
}

DigitTrees::Id DigitTrees::leaf(DigitPlace below, Term digit) {
  const Node fresh{.rise = digit.exponent.low - below.exponent.low,
                   .high = digit.exponent.high == below.exponent.high ? 0 : digit.exponent.high,
                   .first = static_cast<std::uint32_t>(magnitude(digit.coefficient)),
                   .turns = sign_of(digit.coefficient) != below.sign,
                   .odd = digit.coefficient % 2 != 0};
  const auto rest = [](const Node& node) {
    return std::int64_t{node.high} << 17 | node.first << 1 | (node.turns ? 1 : 0);
  };
  return table_.number(
      mix_hash(mix_hash(1, fresh.rise), rest(fresh)),
      [&](Id known) {
        const Node& node = nodes_[known];
        return node.is_leaf() && node.rise == fresh.rise && rest(node) == rest(fresh);
      },
      [&] { return store(fresh); });
}

DigitTrees::Id DigitTrees::parent(Kind kind, std::size_t row, std::span<const Run> runs) {
  budget_->poll(runs.size());
  const Id newest = std::ranges::max(runs, {}, &Run::node).node;
  const auto hash = [&] {
    std::uint64_t bits = mix_hash(2, static_cast<int>(kind));
    for (const Run run : runs) bits = mix_hash(bits, std::bit_cast<std::int64_t>(run));
    return bits;
  };
  const auto is_it = [&](Id known) {
    return nodes_[known].kind == kind && std::ranges::equal(children(known), runs);
  };
  return table_.number([&]() -> Id& { return first_user(newest); }, hash, is_it,
                       [&] {
                         Node fresh{.digits = 0,
                                    .first = static_cast<std::uint32_t>(children_.size()),
                                    .runs = static_cast<std::uint32_t>(runs.size()),
                                    .row = static_cast<std::uint8_t>(row),
                                    .kind = kind};
                         Extent whole;
                         for (const Run run : runs) {
                           const Node& child = nodes_[run.node];
                           const Extent part = extent(run);
                           whole = {std::min(whole.least, fresh.rise + part.least),
                                    std::max(whole.most, fresh.rise + part.most)};
                           fresh.rise += child.rise * run.copies;
                           fresh.high = child.high != 0 ? child.high : fresh.high;
                           fresh.digits += child.digits * run.copies;
                           fresh.turns ^= child.turns && run.copies % 2 != 0;
                           fresh.odd ^= child.odd && run.copies % 2 != 0;
                           children_.push_back(run);
                         }
                         if (fresh.high != 0) {
                           for (const std::int64_t bound : {whole.least, whole.most})
                             children_.push_back(std::bit_cast<Run>(bound));
                         }
                         return store(fresh);
                       });
}

void DigitTrees::open(Runs& stack, bool last_on_top) const {
  const std::span<const Run> parts = children(stack.back().node);
  budget_->count(parts.size());
  if (--stack.back().copies == 0) stack.pop_back();
  for (std::size_t i = 0; i < parts.size(); ++i)
    stack.push_back(parts[last_on_top ? i : parts.size() - 1 - i]);
}

/// Works on one row at a time, of which it sees only some runs: the others are still within the older nodes
/// of higher rows that stand among them. Such a node is left shut if there is still a cut on each side of it.
/// Where there is not, one block of it is opened, and the cut beyond that block sees the same runs as before.
class DigitTrees::Joiner {
 public:
  Joiner(DigitTrees& trees, Runs& runs)
      : trees_(&trees),
        rest_(runs),
        above_(trees.scratch_[0]),
        seen_(trees.scratch_[1]),
        lower_(trees.scratch_[2]),
        upper_(trees.scratch_[3]) {
    for (Runs& scratch : trees.scratch_) scratch.clear();
  }

  Id root() {
    for (; !rest_.empty() && !is_as_before(); ++row_) {
      cut_row();
      std::swap(rest_, above_);
    }
    std::optional<Run> lower;
    std::optional<Run> upper;
    if (!rest_.empty()) std::tie(lower, upper) = std::pair{rest_[0], rest_[1]};
    while (row_-- > 0) {
      take_end(lower_);
      if (lower) seen_.push_back(*lower);
      lower = {trees_->parent(Kind::lower_end, row_, seen_)};
      take_end(upper_);
      if (upper) seen_.insert(seen_.begin(), *upper);
      if (!seen_.empty()) upper = {trees_->parent(Kind::upper_end, row_, seen_)};
    }
    const std::array ends{lower.value_or(Run{}), upper.value_or(Run{})};
    return trees_->parent(Kind::root, 0, std::span(ends).first(upper ? 2 : 1));
  }

 private:
  [[nodiscard]] const Node& node(Run run) const { return (*trees_)[run.node]; }
  [[nodiscard]] bool is_in_row(Run run) const { return node(run).row == row_; }

  /// Whether what is left is a whole row of an older tree.
  [[nodiscard]] bool is_as_before() const {
    return rest_.size() == 2 && node(rest_[0]).kind == Kind::lower_end &&
           node(rest_[1]).kind == Kind::upper_end && is_in_row(rest_[0]) && is_in_row(rest_[1]);
  }

  /// Moves the runs of the current row from the top of a stack of ends to seen_.
  void take_end(Runs& ends) {
    auto first = ends.end();
    while (first != ends.begin() && is_in_row(first[-1])) --first;
    seen_.assign(first, ends.end());
    ends.erase(first, ends.end());
  }

  /// The priority of the first or last run of the current row within a node of a higher row.
  [[nodiscard]] std::uint64_t outermost(Run run, bool last) const {
    while (!is_in_row(run))
      run = last ? trees_->children(run.node).back() : trees_->children(run.node).front();
    return cut_priority(run.node);
  }

  /// Takes the nearest block off a stack of higher nodes, and returns its runs.
  std::span<const Run> take_block(Runs& stack, bool last_on_top) {
    while (node(stack.back()).kind != Kind::block || node(stack.back()).row > row_ + 1)
      trees_->open(stack, last_on_top);
    const Id block = stack.back().node;
    if (--stack.back().copies == 0) stack.pop_back();
    return trees_->children(block);
  }

  /// Turns rest_ into above_, and the two ends.
  void cut_row() {
    trees_->budget_->count(rest_.size());
    seen_.clear();
    for (auto run = rest_.rbegin(); run != rest_.rend(); ++run) {
      seen_.push_back(*run);
      if (node(*run).is_end() && is_in_row(*run)) trees_->open(seen_, false);
    }
    std::swap(rest_, seen_);
    for (bool is_first = true; true; is_first = false) {
      for (; !is_first && !rest_.empty() && !is_in_row(rest_.back()); rest_.pop_back())
        above_.push_back(rest_.back());
      see_next_runs();
      if (!is_first) close_below();
      cut_seen(is_first);
      if (rest_.empty()) return;
    }
  }

  /// Fills seen_ from rest_, up to a cut before a higher node or to the end of the row.
  void see_next_runs() {
    seen_.clear();
    while (!rest_.empty()) {
      if (is_in_row(rest_.back())) {
        append_run(seen_, rest_.back());
        rest_.pop_back();
      } else if (!seen_.empty() && cut_priority(seen_.back().node) > outermost(rest_.back(), false)) {
        return;
      } else {
        for (const Run run : take_block(rest_, false)) append_run(seen_, run);
      }
    }
  }

  /// Extends seen_ downwards, unless it starts at a cut.
  void close_below() {
    if (seen_.size() >= 2 &&
        cut_priority(seen_[0].node) < std::min(cut_priority(seen_[1].node), outermost(above_.back(), true))) {
      return;
    }
    std::span<const Run> runs = take_block(above_, true);
    if (!seen_.empty() && seen_[0].node == runs.back().node) {
      seen_[0].copies += runs.back().copies;
      runs = runs.first(runs.size() - 1);
    }
    seen_.insert(seen_.begin(), runs.begin(), runs.end());
  }

  void cut_seen(bool is_first) {
    auto begin = seen_.begin();
    const auto cut_at = [&](Runs::iterator end) {
      if (is_first && begin == seen_.begin()) {
        lower_.insert(lower_.end(), begin, end);
      } else if (end == seen_.end() && rest_.empty()) {
        upper_.insert(upper_.end(), begin, end);
      } else {
        above_.push_back({trees_->parent(Kind::block, row_ + 1, {begin, end})});
      }
      begin = end;
    };
    for (auto run = begin + 1; seen_.end() - run >= 2; ++run) {
      if (cut_priority(run->node) < std::min(cut_priority(run[-1].node), cut_priority(run[1].node)))
        cut_at(run);
    }
    cut_at(seen_.end());
  }

  DigitTrees* trees_;
  std::size_t row_ = 0;
  Runs& rest_;   ///< While a row is cut, its first run is on top.
  Runs& above_;  ///< The next row.
  Runs& seen_;
  Runs& lower_;  ///< The ends of all rows so far.
  Runs& upper_;
};

DigitTrees::Id DigitTrees::join(Runs& runs) { return Joiner(*this, runs).root(); }

void DigitTrees::descend(Descent& descent) const {
  auto [run, below] = descent.back();
  if (--descent.back().first.copies == 0) {
    descent.pop_back();
  } else {
    below = after(below, descent.back().first);
  }
  budget_->count(nodes_[run.node].runs);
  for (const Run child : children(run.node))
    descent.emplace_back(child, std::exchange(below, after(below, child)));
}

/// The highest digit that is left; of size 1 unless its run is one of leaves.
Term DigitTrees::top_of(const Descent& descent) const {
  if (descent.empty()) return {};
  const auto& [run, below] = descent.back();
  const DigitPlace place = after(below, run);
  return {place.exponent, place.sign * std::int64_t{nodes_[run.node].is_leaf() ? nodes_[run.node].first : 1}};
}

std::pair<Term, Term> DigitTrees::highest_difference(Tree x, Tree y) const {
  left_.assign(1, {{x.root}, x.lowest});
  right_.assign(1, {{y.root}, y.lowest});
  const auto drop = [&](std::uint32_t copies) {
    for (Descent* side : {&left_, &right_}) {
      if ((side->back().first.copies -= copies) == 0) side->pop_back();
    }
  };
  while (!left_.empty() && !right_.empty()) {
    const auto [s, below_s] = left_.back();
    const auto [t, below_t] = right_.back();
    if (after(below_s, s) != after(below_t, t)) break;
    const Node& u = nodes_[s.node];
    const Node& v = nodes_[t.node];
    if (s.node == t.node && (u.high == 0 || below_s == below_t)) {
      drop(std::min(s.copies, t.copies));
    } else if (!u.is_leaf() || !v.is_leaf()) {
      descend(u.rank() >= v.rank() ? left_ : right_);
    } else if (u.first == v.first) {
      drop(1);
    } else {
      break;
    }
  }
  return {top_of(left_), top_of(right_)};
}

std::pair<Term, Term> DigitTrees::highest_difference(Tree x, std::span<const Term> y) const {
  left_.assign(1, {{x.root}, x.lowest});
  for (; !left_.empty() && !y.empty(); y = y.first(y.size() - 1)) {
    while (!nodes_[left_.back().first.node].is_leaf()) descend(left_);
    if (top_of(left_) != y.back()) break;
    if (--left_.back().first.copies == 0) left_.pop_back();
  }
  return {top_of(left_), y.empty() ? Term{} : y.back()};
}

}  // namespace britton::detail
