// Follows all the words that run beside a given word. Such a word is called a lane: it is read in step with
// the given one, and all their differences lie in a fixed finite set.
#pragma once

#include "host/automata/differences.hpp"

namespace britton::detail {

/// The subset construction of a machine on pairs, read on its first tape, built as far as it is used.
/// A member of a set stands for a second word, its lane, which can be read off backwards. State 0 is dead.
class Lanes {
 public:
  /// Appends an arrow for each way in which a member reads x. No two members of a set lead to one member.
  using Expand = std::function<void(std::uint32_t member, unsigned x, std::vector<Arrow>& out)>;

  /// A set whose least member is not below `alive_below` is dead.
  Lanes(unsigned letters, Expand expand, std::uint32_t alive_below = nowhere);

  std::uint32_t state(ListView members);
  [[nodiscard]] std::uint32_t size() const { return sets_.size(); }
  [[nodiscard]] std::size_t contents() const { return sets_.items() + backs_.size() + edges_.size(); }

  /// Ascending. Valid until the next step.
  [[nodiscard]] ListView members(std::uint32_t state) const { return sets_[state]; }

  std::uint32_t step(std::uint32_t state, unsigned x) {
    const std::uint32_t target = edges_[std::size_t{state} * letters_ + x].target;
    return target == nowhere ? explore(state, x) : target;
  }

  struct Back {
    std::uint32_t place = 0;  ///< Of the member in the state before.
    Letter letter = 0;
  };

  /// Where the member at `place` in step(state, x) came from. That step must have been taken.
  [[nodiscard]] Back back(std::uint32_t state, unsigned x, std::uint32_t place) const {
    return backs_[edges_[std::size_t{state} * letters_ + x].backs + place];
  }

 private:
  struct Edge {
    std::uint32_t target = nowhere;
    std::uint32_t backs = 0;
  };

  std::uint32_t explore(std::uint32_t from, unsigned x);

  unsigned letters_;
  Expand expand_;
  std::uint32_t alive_below_;
  ListTable sets_;
  std::vector<Edge> edges_;
  std::vector<Back> backs_;
};

/// Lanes that are shortlex words of the same length, with differences in a set. A member is d * (acceptor
/// states)
/// + q. With `strict`, a word is dead unless one of its lanes ends where it does, which proves it geodesic.
Lanes shortlex_lanes(const Differences& differences, const Acceptor& acceptor, bool strict);

/// The place in a state of those lanes of the one with difference d.
std::optional<std::uint32_t> find_lane(const Lanes& lanes, const Acceptor& acceptor, std::uint32_t state,
                                       std::uint32_t d);

}  // namespace britton::detail
