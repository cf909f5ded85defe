#include "host/search/quotients/low_index.hpp"

namespace britton::detail {
namespace {

/// Fills in a table from its first gap on, and takes back what leads nowhere.
class LowIndex {
 public:
  LowIndex(const LetterPresentation& presentation, std::uint32_t points, Effort& effort)
      : presentation_(&presentation),
        most_points_(points),
        effort_(&effort),
        rotations_(rotations_by_letter(presentation, longest_rotated)),
        table_{presentation.inverses.size(), 1,
               List(std::size_t{points} * presentation.inverses.size(), nowhere)} {
    for (const std::vector<Letters>& some : rotations_) effort.spend(64 * some.size());
  }

  void run(const VisitTable& visit) {
    struct Choice {
      std::uint32_t gap;
      std::uint32_t points;  ///< Before it. As a target, this is a new point.
      std::size_t filled;
      std::uint32_t tried = 0;
    };
    for (std::vector<Choice> choices{{0, 1, 0}}; !choices.empty();) {
      auto& [gap, points, filled, tried] = choices.back();
      for (; filled_.size() > filled; filled_.pop_back()) table_.moves[filled_.back()] = nowhere;
      const std::uint32_t targets = std::min(points + 1, most_points_);
      if (tried == targets) {
        choices.pop_back();
        continue;
      }
      // Taken in their order, the first of very many actions would all be alike.
      const auto target =
          static_cast<std::uint32_t>((mix_hash(gap, most_points_) % targets + tried++) % targets);
      const auto x = static_cast<Letter>(gap % table_.letters);
      effort_->spend(1);
      if (table_.step(target, presentation_->inverses(x)) != nowhere) continue;
      table_.size = std::max(points, target + 1);
      connect(gap / table_.letters, x, target);
      if (!deduce(filled) || !is_first_in_class()) continue;
      std::uint32_t next = gap;
      while (next < table_.size * table_.letters && table_.moves[next] != nowhere) ++next;
      if (next < table_.size * table_.letters) {
        choices.push_back({next, table_.size, filled_.size()});
      } else if (!visit(table_)) {
        return;
      }
    }
  }

 private:
  /// Longer relators are read only from each point, since their rotations would cost their length squared.
  static constexpr std::size_t longest_rotated = 128;

  void connect(std::uint32_t from, Letter x, std::uint32_t to) {
    filled_.push_back(from * table_.letters + x);
    table_.moves[filled_.back()] = to;
    filled_.push_back(to * table_.letters + presentation_->inverses(x));
    table_.moves[filled_.back()] = from;
  }

  /// Returns false if the relator fails at the point. Fills in its move if it lacks just one.
  bool scan(std::uint32_t point, LettersView relator) {
    Scan read(point, relator);
    read.narrow(presentation_->inverses, nowhere,
                [this](std::uint32_t from, Letter x) { return table_.step(from, x); });
    effort_->spend(2 + (relator.size() - read.gap.size()) / 3);
    if (read.gap.size() == 1) connect(read.front, read.gap[0], read.back);
    return !read.gap.empty() || read.front == read.back;
  }

  bool deduce(std::size_t next) {
    while (next < filled_.size()) {
      for (; next < filled_.size(); next += 2) {
        for (const Letters& rotation : rotations_[filled_[next] % table_.letters]) {
          if (!scan(filled_[next] / table_.letters, rotation)) return false;
        }
      }
      for (const Letters& relator : presentation_->relators) {
        for (std::uint32_t p = 0; p < table_.size && relator.size() > longest_rotated; ++p) {
          if (!scan(p, relator)) return false;
        }
      }
    }
    return true;
  }

  /// False if numbering the points from another one gives a lesser table, as far as it is known.
  bool is_first_in_class() {
    numbers_.assign(table_.size, nowhere);
    for (std::uint32_t base = 1; base < table_.size; ++base) {
      order_.assign(1, base);
      numbers_[base] = 0;
      std::int64_t difference = 0;
      for (std::uint32_t at = 0; difference == 0 && at < order_.size() * table_.letters; ++at) {
        const std::uint32_t other = table_.step(order_[at / table_.letters], at % table_.letters);
        if (other == nowhere || table_.moves[at] == nowhere) break;
        if (numbers_[other] == nowhere) {
          numbers_[other] = static_cast<std::uint32_t>(order_.size());
          order_.push_back(other);
        }
        difference = std::int64_t{numbers_[other]} - table_.moves[at];
      }
      if (difference < 0) return false;
      effort_->spend(1 + order_.size());
      for (const std::uint32_t p : order_) numbers_[p] = nowhere;
    }
    return true;
  }

  const LetterPresentation* presentation_;
  std::uint32_t most_points_;
  Effort* effort_;
  std::vector<std::vector<Letters>> rotations_;
  CosetTable table_;
  List filled_;  ///< Places in the table: each move, and then the move back.
  List numbers_;
  List order_;
};

}  // namespace

void for_each_action(const LetterPresentation& presentation, std::uint32_t points, Effort& effort,
                     const VisitTable& visit) {
  if (presentation.inverses.size() > 0) LowIndex(presentation, points, effort).run(visit);
}

}  // namespace britton::detail
