#include "host/grammar/grammar.hpp"

#include <tsl/robin_set.h>

namespace britton::detail {

Grammar::Grammar(unsigned letters, Budget& budget) : letters_(letters), budget_(&budget) {
  // These lists are too short to hold an item.
  for (Node x = 0; x <= letters; ++x) {
    nodes_.number({&x, 1});
    facts_.push_back({mix_hash(mix_hash(1, x), 0), 0, x, 0});
    lengths_.emplace_back(x < letters ? 1 : 0);
  }
}

void Grammar::add_contents(std::size_t words) {
  // An edge of a power circuit, with its share of the tables, is about this large.
  constexpr std::size_t words_per_edge = 32;
  budget_->poll();
  budget_->require(&Limits::circuit, (contents_ += words) / words_per_edge);
}

const mpz_class& Grammar::length(Item item, mpz_class& room) const {
  if (item.count == 1) return length(item.node);
  return item.count < large ? room = length(item.node) * item.count
                            : room = length(item.node) * counts_[item.count - large];
}

std::uint32_t Grammar::encode(const mpz_class& count) {
  if (count < large) return static_cast<std::uint32_t>(count.get_ui());
  const auto [entry, fresh] = count_codes_.try_emplace(count, large + counts_.size());
  if (fresh) counts_.push_back(count);
  if (fresh) add_contents(16 + 2 * mpz_size(count.get_mpz_t()));
  return entry->second;
}

Grammar::Node Grammar::node(std::span<const Item> items) {
  key_.clear();
  for (const Item& item : items) {
    key_.push_back(item.node);
    key_.push_back(item.count);
  }
  // A splice mostly rebuilds what it has just opened, and that spares the table.
  Node& hint = facts_[items[0].node].parent;
  if (std::ranges::equal(nodes_[hint], key_, [](Node a, Node b) { return a == b; })) return hint;
  const Node x = hint = nodes_.number(key_);
  if (x < facts_.size()) return x;
  mpz_class& total = lengths_.emplace_back();
  Facts& facts = facts_.emplace_back();
  facts.level = facts_[items[0].node].level + 1;
  facts.bare = items.size() == 1 && items[0].count == 1 ? bare(items[0].node) : x;
  mpz_class room;
  for (const Item& item : items) {
    total += length(item, room);
    const std::uint64_t count = item.count < large ? item.count : residue_of(counts_[item.count - large]);
    facts.priority =
        mix_hash(mix_hash(facts.priority + count, static_cast<std::int64_t>(facts_[item.node].priority)), 1);
  }
  add_contents(14 + items.size() + mpz_size(total.get_mpz_t()));
  return x;
}

Grammar::Node Grammar::run(Node x, const mpz_class& count) {
  const Item item{x, encode(count)};
  return item.count == 1 ? x : node({&item, 1});
}

/// Items that spell the first or last `keep` letters, with those at the cut on top.
std::vector<Grammar::Item> Grammar::flank(Node u, mpz_class keep, bool from_end) {
  std::vector<Item> stack;
  if (keep == 0) return stack;
  stack.reserve(std::size_t{2} * facts_[u].level + 1);
  mpz_class room;
  const auto child = [&](std::size_t i) { return item(u, from_end ? arity(u) - 1 - i : i); };

  // Most cuts are near an end. Measured from that end, a level takes no arithmetic on long numbers.
  mpz_class drop = length(u) - keep;
  if (drop < keep) {
    while (sgn(drop) != 0) {
      std::size_t last = arity(u) - 1;
      for (; last > 0; --last) {
        const mpz_class& size = length(child(last), room);
        if (drop < size) break;
        drop -= size;
      }
      for (std::size_t i = 0; i < last; ++i) stack.push_back(child(i));
      const Item cut = child(last);
      if (cut.count > 1) {
        mpz_fdiv_qr(room.get_mpz_t(), drop.get_mpz_t(), drop.get_mpz_t(), length(cut.node).get_mpz_t());
        room = count(cut) - room - 1;
        if (room != 0) stack.push_back({cut.node, encode(room)});
      }
      u = cut.node;
    }
    stack.push_back({u, 1});
    return stack;
  }

  for (std::size_t i = 0; sgn(keep) != 0;) {
    const Item next = child(i);
    // What is kept ends inside u, so the last item needs no look at its length.
    if (const mpz_class& size = length(next, room); i + 1 < arity(u) && keep >= size) {
      stack.push_back(next);
      keep -= size;
      ++i;
      continue;
    }
    if (next.count > 1) {
      mpz_fdiv_qr(room.get_mpz_t(), keep.get_mpz_t(), keep.get_mpz_t(), length(next.node).get_mpz_t());
      if (room != 0) stack.push_back({next.node, encode(room)});
    }
    u = next.node;
    i = 0;
  }
  return stack;
}

void Grammar::open_to(std::uint32_t level, bool from_end, std::vector<Item>& stack) {
  while (!stack.empty() && facts_[stack.back().node].level > level) {
    const Item top = stack.back();
    stack.pop_back();
    if (top.count > 1)
      stack.push_back({top.node, top.count < large ? top.count - 1 : encode(count(top) - 1)});
    for (std::size_t i = 0, n = arity(top.node); i < n; ++i)
      stack.push_back(item(top.node, from_end ? n - 1 - i : i));
  }
}

/// From the top of a flank, nearest first.
Letters Grammar::take_letters(std::size_t most, bool from_end, std::vector<Item>& stack) {
  Letters letters;
  while (letters.size() < most && !stack.empty()) {
    open_to(0, from_end, stack);
    Item& top = stack.back();
    letters.push_back(static_cast<Letter>(top.node));
    top.count = top.count < large ? top.count - 1 : encode(count(top) - 1);
    if (top.count == 0) stack.pop_back();
  }
  return letters;
}

Grammar::Node Grammar::splice(Node u, const mpz_class& i, LettersView middle, Node v, const mpz_class& j) {
  return join(flank(u, i, false), middle, flank(v, length(v) - j, true));
}

Grammar::Node Grammar::splice(Node u, const mpz_class& i, LettersView middle, Node v, const mpz_class& j,
                              std::size_t margin, const std::function<Letters(LettersView)>& rewrite) {
  std::vector<Item> left = flank(u, i, false);
  std::vector<Item> right = flank(v, length(v) - j, true);
  Letters letters = take_letters(margin, false, left);
  std::ranges::reverse(letters);
  letters.append(middle).append(take_letters(margin, true, right));
  return join(std::move(left), rewrite(letters), std::move(right));
}

Grammar::Node Grammar::join(std::vector<Item> left, LettersView middle, std::vector<Item> right) {
  std::vector<Item> row;
  std::vector<Item> above;
  for (const Letter x : middle) above.push_back({x, 1});
  const auto take = [&](Item next) {
    if (row.empty() || row.back().node != next.node) return row.push_back(next);
    const std::uint64_t small = std::uint64_t{row.back().count} + next.count;
    row.back().count =
        small < large ? static_cast<std::uint32_t>(small) : encode(count(row.back()) + count(next));
  };
  for (std::uint32_t level = 0;; ++level) {
    open_to(level, false, left);
    open_to(level, true, right);
    row.clear();
    auto first = left.end();
    while (first != left.begin() && facts_[first[-1].node].level == level) --first;
    std::for_each(first, left.end(), take);
    left.erase(first, left.end());
    std::ranges::for_each(above, take);
    for (; !right.empty() && facts_[right.back().node].level == level; right.pop_back()) take(right.back());
    if (left.empty() && right.empty() && (row.empty() || (row.size() == 1 && row[0].count == 1)))
      return row.empty() ? empty() : bare(row[0].node);

    above.clear();
    const auto rank = [this](Item item) { return std::pair{facts_[item.node].priority, item.node}; };
    for (std::size_t begin = 0, end = 1; end <= row.size(); ++end) {
      if (end < row.size() && rank(row[end - 1]) < rank(row[end])) continue;
      above.push_back({node(std::span(row).subspan(begin, end - begin)), 1});
      begin = end;
    }
  }
}

/// The item of u that holds position i, which becomes the position within one copy of its node.
Grammar::Item Grammar::descend(Node u, mpz_class& i) const {
  mpz_class room;
  for (std::size_t k = 0;; ++k) {
    const Item next = item(u, k);
    const mpz_class& size = length(next, room);
    if (i < size) {
      if (next.count > 1) i %= length(next.node);
      return next;
    }
    i -= size;
  }
}

Letter Grammar::at(Node u, mpz_class i) const {
  while (!is_letter(u)) u = descend(u, i).node;
  return static_cast<Letter>(u);
}

Letters Grammar::expand(Node u) const {
  Letters letters;
  for (std::vector<Item> open{{u, 1}}; !open.empty();) {
    const Node x = bare(open.back().node);
    if (--open.back().count == 0) open.pop_back();
    if (is_letter(x)) letters.push_back(static_cast<Letter>(x));
    for (std::size_t i = arity(x); i-- > 0;) open.push_back(item(x, i));
  }
  return letters;
}

mpz_class Grammar::common_prefix(Node u, Node v) {
  mpz_class shared;
  if (u == empty() || v == empty()) return shared;
  std::array<std::vector<Item>, 2> rests{{{{u, 1}}, {{v, 1}}}};
  const auto pass = [this](std::vector<Item>& rest, Item copies) {
    Item& top = rest.back();
    top.count = top.count < large ? top.count - copies.count : encode(count(top) - count(copies));
    if (top.count == 0) rest.pop_back();
  };
  mpz_class room;
  while (!rests[0].empty() && !rests[1].empty()) {
    budget_->poll();
    const Item x = rests[0].back();
    const Item y = rests[1].back();
    if (bare(x.node) == bare(y.node)) {
      const Item copies =
          (std::min(x.count, y.count) < large ? x.count < y.count : count(x) < count(y)) ? x : y;
      shared += length(copies, room);
      for (std::vector<Item>& rest : rests) pass(rest, copies);
      continue;
    }
    std::vector<Item>& longer = rests[length(x.node) >= length(y.node) ? 0 : 1];
    const Node opened = bare(longer.back().node);
    if (is_letter(opened)) break;
    pass(longer, {opened, 1});
    for (std::size_t i = arity(opened); i-- > 0;) longer.push_back(item(opened, i));
  }
  return shared;
}

std::vector<Grammar::Node> Grammar::parts(std::span<const Node> roots) const {
  std::vector<Node> found;
  tsl::robin_set<Node> seen;
  const auto meet = [&](Node x) {
    if (x > empty() && seen.insert(x).second) found.push_back(x);
  };
  std::ranges::for_each(roots, meet);
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (std::size_t i = 0; i < arity(found[next]); ++i) meet(item(found[next], i).node);
  }
  std::ranges::sort(found);
  return found;
}

// The nodes keep their order, which breaks ties between priorities, and so their cuts.
void Grammar::adopt(const Grammar& other, std::span<Node> roots) {
  tsl::robin_map<Node, Node> copies;
  const auto copy = [&](Node x) { return x > empty() ? copies.at(x) : x; };
  std::vector<Item> items;
  for (const Node x : other.parts(roots)) {
    items.clear();
    for (std::size_t i = 0; i < other.arity(x); ++i)
      items.push_back({copy(other.item(x, i).node), encode(other.count(other.item(x, i)))});
    copies[x] = node(items);
  }
  std::ranges::transform(roots, roots.begin(), copy);
}

// A cut depends on two neighbours alone. So at level h, a power of z has the nodes of the endless word ... z
// z z ..., but for h runs at most at each end. A run that covers half of a high power and whose node tiles z
// is therefore where the endless word has become one run, and that does not depend on where z starts.
std::pair<Grammar::Node, mpz_class> Grammar::necklace(Node z) {
  for (Node power = z;;) {
    for (int i = 0; i < 10; ++i) power = concatenate(power, power);
    const mpz_class middle = length(power) / 2;
    mpz_class i = middle;
    mpz_class room;
    for (Node u = power; !is_letter(u);) {
      const Item next = descend(u, i);
      u = next.node;
      if (next.count > 1 && length(next, room) > middle && length(z) % length(u) == 0)
        return {bare(u), (middle - i) % length(u)};
    }
  }
}

}  // namespace britton::detail
