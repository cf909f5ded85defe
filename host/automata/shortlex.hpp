// Solves the word problem of an automatic group, by multiplying a shortlex form by one letter at a time.
#pragma once

#include "host/automata/lanes.hpp"
#include "host/automata/structure.hpp"

namespace britton::detail {

/// Keeps a shortlex word and multiplies it by letters. The multipliers' lanes lead back only as far as the
/// word changes: a few letters in most words, but all of them where two geodesics run side by side.
class ShortlexStack {
 public:
  explicit ShortlexStack(const Structure& structure);

  const Acceptor acceptor;

  void clear();
  [[nodiscard]] LettersView word() const { return word_; }
  [[nodiscard]] std::size_t contents() const { return lanes_.contents(); }

  /// Returns how many letters it had to rewrite.
  std::size_t push(Letter x);

  Letters reduce(LettersView prefix, LettersView rest);

 private:
  struct Point {
    std::uint32_t accepted;
    std::uint32_t lanes;
  };

  void append(Letter x);

  const Structure* structure_;
  Lanes lanes_;
  List diagonal_;  ///< By state of the multipliers: whether its two words are equal.
  Letters word_;
  std::vector<Point> points_;
  Letters tail_;
};

}  // namespace britton::detail
