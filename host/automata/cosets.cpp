#include "host/automata/cosets.hpp"

#include <set>

namespace britton::detail {

CosetTable standardised(const CosetTable& table, std::uint32_t base) {
  List moves;
  List numbers(table.size, nowhere);
  numbers[base] = 0;
  List order{base};
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (unsigned x = 0; x < table.letters; ++x) {
      const std::uint32_t target = table.step(order[i], x);
      if (numbers[target] == nowhere) {
        numbers[target] = static_cast<std::uint32_t>(order.size());
        order.push_back(target);
      }
      moves.push_back(numbers[target]);
    }
  }
  return {table.letters, static_cast<std::uint32_t>(order.size()), std::move(moves)};
}

std::vector<std::vector<Letters>> rotations_by_letter(const LetterPresentation& presentation,
                                                      std::size_t longest) {
  std::set<Letters> all;
  for (const Letters& relator : presentation.relators) {
    if (relator.size() > longest) continue;
    for (const Letters& word : {relator, presentation.inverses(relator)}) {
      for (std::size_t i = 0; i < word.size(); ++i) all.insert(word.substr(i) + word.substr(0, i));
    }
  }
  std::vector<std::vector<Letters>> rotations(presentation.inverses.size());
  for (const Letters& word : all) {
    if (word.size() != 2 || word[1] != presentation.inverses(word[0])) rotations[word[0]].push_back(word);
  }
  return rotations;
}

std::vector<Letters> generators_but(Letter x, const Inverses& inverses) {
  std::vector<Letters> generators;
  for (Letter y = 0; y < inverses.size(); ++y) {
    if (y != x && y <= inverses(y)) generators.push_back({y});
  }
  return generators;
}

CosetEnumeration::CosetEnumeration(LetterPresentation presentation, const std::vector<Letters>& subgroup,
                                   Effort& effort)
    : presentation_(std::move(presentation)),
      letters_(presentation_.inverses.size()),
      effort_(&effort),
      triangles_(rotations_by_letter(presentation_, 3)),
      moves_(2 * std::size_t{letters_}) {
  std::ranges::stable_sort(presentation_.relators, {}, &Letters::size);
  for (const Letters& generator : subgroup) scan(1, generator, true);
  deduce();
}

std::uint32_t CosetEnumeration::survivor(std::uint32_t coset) {
  while (!is_alive(coset)) coset = merged_into_[coset] = merged_into_[merged_into_[coset]];
  return coset;
}

void CosetEnumeration::connect(std::uint32_t from, Letter x, std::uint32_t to) {
  move(from, x) = to;
  move(to, presentation_.inverses(x)) = from;
  if (!triangles_[x].empty()) deductions_.emplace_back(from, x);
}

/// Felsch's strategy reads the relators through each new move. That pays only for the shortest ones.
void CosetEnumeration::deduce() {
  while (!deductions_.empty()) {
    const auto [coset, x] = deductions_.back();
    deductions_.pop_back();
    for (const Letters& rotation : triangles_[x]) {
      if (is_alive(coset)) scan(coset, rotation, false);
    }
  }
}

void CosetEnumeration::define(std::uint32_t coset, Letter x) {
  const auto fresh = static_cast<std::uint32_t>(merged_into_.size());
  merged_into_.push_back(fresh);
  if (moves_.size() < merged_into_.size() * letters_) moves_.resize((merged_into_.size() + 256) * letters_);
  connect(coset, x, fresh);
  effort_->spend(3 + letters_ / 4);
}

void CosetEnumeration::merge(std::uint32_t p, std::uint32_t q) {
  p = survivor(p);
  q = survivor(q);
  if (p == q) return;
  merged_into_[std::max(p, q)] = std::min(p, q);
  dying_.push_back(std::max(p, q));
}

/// Afterwards no live coset has a move to a dead one.
void CosetEnumeration::identify(std::uint32_t p, std::uint32_t q) {
  dying_.clear();
  merge(p, q);
  for (std::size_t i = 0; i < dying_.size(); ++i) {
    effort_->spend(4 + 2 * letters_);
    for (Letter x = 0; x < letters_; ++x) {
      const std::uint32_t target = move(dying_[i], x);
      if (target == 0) continue;
      const Letter back = presentation_.inverses(x);
      move(target, back) = 0;
      const std::uint32_t from = survivor(dying_[i]);
      const std::uint32_t to = survivor(target);
      if (move(from, x) != 0) {
        merge(to, move(from, x));
      } else if (move(to, back) != 0) {
        merge(from, move(to, back));
      } else {
        connect(from, x, to);
      }
    }
  }
}

/// Reads a relator from both its ends. With `fills` it makes the cosets that are missing between them.
void CosetEnumeration::scan(std::uint32_t coset, LettersView relator, bool fills) {
  Scan read(coset, relator);
  const auto& [front, back, gap] = read;
  while (true) {
    read.narrow(presentation_.inverses, 0, [this](std::uint32_t from, Letter x) { return move(from, x); });
    if (gap.size() < 2 || !fills) break;
    define(front, gap[0]);
  }
  effort_->spend(2 + (relator.size() - gap.size()) * 2 / 3);
  if (gap.empty() && front != back) identify(front, back);
  if (gap.size() == 1) connect(front, gap[0], back);
}

/// Looks for consequences that need no new coset, and closes up the rows of the dead.
void CosetEnumeration::make_room() {
  const auto end = static_cast<std::uint32_t>(merged_into_.size());
  for (std::uint32_t coset = next_; coset < end; ++coset) {
    for (const Letters& relator : presentation_.relators) {
      if (is_alive(coset)) scan(coset, relator, false);
    }
  }
  deduce();
  List numbers(end);
  std::uint32_t count = 0;
  std::uint32_t done = 0;
  for (std::uint32_t coset = 1; coset < end; ++coset) {
    if (is_alive(coset)) numbers[coset] = ++count;
    if (coset < next_) done = count;
  }
  for (std::uint32_t coset = 1; coset < end; ++coset) {
    for (unsigned x = 0; x < letters_ && numbers[coset] != 0; ++x)
      move(numbers[coset], x) = numbers[move(coset, x)];
  }
  effort_->spend(std::size_t{end} * letters_ / 2);
  next_ = done + 1;
  merged_into_.resize(count + 1);
  moves_.resize(merged_into_.size() * letters_);
  for (std::uint32_t coset = 0; coset <= count; ++coset) merged_into_[coset] = coset;

  const std::size_t most = std::min(effort_->most_states(), effort_->most_words() / 2 / (letters_ + 2));
  capacity_ = std::min(std::max(capacity_, 3 * std::size_t{count}), most);
  if (count + count / 8 >= capacity_) throw TooLarge("the table was full (--max-states)");
  moves_.reserve((capacity_ + 1024) * letters_);
}

std::optional<CosetTable> CosetEnumeration::go_on(std::uint64_t steps) {
  while (next_ < merged_into_.size()) {
    if (effort_->spent() >= steps) return std::nullopt;
    if (merged_into_.size() > capacity_) {
      make_room();
      continue;
    }
    for (const Letters& relator : presentation_.relators) {
      if (is_alive(next_)) scan(next_, relator, true);
      deduce();
    }
    for (Letter x = 0; x < letters_ && is_alive(next_); ++x) {
      if (move(next_, x) == 0) define(next_, x);
      deduce();
    }
    ++next_;
  }
  effort_->spend(std::size_t{next_} * letters_);
  return standardised({letters_, next_, std::move(moves_)}, 1);
}

}  // namespace britton::detail
