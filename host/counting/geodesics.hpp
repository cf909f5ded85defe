// Finds the length of an element in any group with unique forms, by a search from both ends.
#pragma once

#include "host/counting/ball.hpp"

namespace britton::detail {

/// One thread's. It keeps the ball around the identity from query to query, but no answer depends on that.
class Geodesics {
 public:
  explicit Geodesics(const GroupSpec& group) : group_(&group) {}

  /// `form` is what Solver::unique has given. Throws Undecided if the ball of half the length, rounded up,
  /// has more than GroupSpec::most_states elements.
  std::uint64_t length(Workspace& workspace, Syllable form);

 private:
  const GroupSpec* group_;
  Shelf<Multiplier> multipliers_;
  std::unique_ptr<Ball> around_one_;
};

}  // namespace britton::detail
