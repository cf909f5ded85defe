#include "host/batch/short_words.hpp"

#include "host/words/letters.hpp"

namespace britton::detail {

void ShortWords::clear() {
  entries_.clear();
  letters_.clear();
  verdicts_.clear();
}

bool ShortWords::read(FlatReader& reader, std::string_view text) {
  // A file tends to keep to one spelling, and plain letters are flat in any case.
  if (entries_.empty() || entries_.back().text != nullptr) {
    if (const std::optional<std::int64_t> b_sum = reader.scan_plain(text)) {
      add(text, *b_sum != 0);
      return true;
    }
  }
  const std::size_t begin = letters_.size();
  if (!reader.read_equation(text, letters_)) return false;
  entries_.push_back({nullptr, letters_.size() - begin, false});
  return true;
}

void ShortWords::solve(Solver& solver, Budget& budget, bool sums_b) {
  open_.clear();
  const char* next = letters_.data();
  for (Entry& entry : entries_) {
    const std::string_view word(entry.text != nullptr ? entry.text : std::exchange(next, next + entry.size),
                                entry.size);
    entry.has_b_sum = sums_b && (entry.text != nullptr ? entry.has_b_sum : scan_letters(word, true) != 0);
    if (!entry.has_b_sum) open_.push_back(word);
  }
  found_.assign(open_.size(), std::nullopt);
  solver.solve_side_by_side(open_, found_);
  std::size_t reduced = 0;
  for (const Entry& entry : entries_) {
    std::optional<bool> verdict = entry.has_b_sum ? false : found_[reduced++];
    if (!verdict) {
      budget.restart_clock();
      verdict = solver.is_trivial(open_[reduced - 1]);
    }
    verdicts_.push_back(static_cast<std::uint8_t>(*verdict));
  }
}

}  // namespace britton::detail
