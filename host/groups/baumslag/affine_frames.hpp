// The stack of Britton reduction for p = 1, where BS(1,q) is Z[1/q] x Z and needs no stack of its own.
#pragma once

#include <optional>
#include <string_view>

#include "host/base/flat_stack.hpp"
#include "host/groups/baumslag/window.hpp"
#include "host/groups/group.hpp"
#include "host/numbers/lazy_sums.hpp"

namespace britton::detail {

/// One element of BS(1,q) for each open b, and one below them all. See BaumslagStack for the methods.
class AffineFrames {
 public:
  AffineFrames(Circuit& circuit, const BaumslagShape& shape);

  void clear();
  [[nodiscard]] std::size_t depth() const { return frames_.size() - 1; }
  [[nodiscard]] int opened_by() const { return (top_.flags & by_b) - (top_.flags & by_b_inverse) / 2; }
  void open(int beta);
  void close();
  void push_a(Int k);
  void push_t(Int x);
  std::optional<Int> take_power_of_a();
  std::optional<Int> take_power_of_t();
  void take_reversed(Word& out);
  std::size_t run(std::string_view letters);

 private:
  enum Flag : std::int32_t { by_b = 1, by_b_inverse = 2, anchored = 4 };

  /// The element is (m, h) in the window, times on the left the frame's Anchor if it is `anchored`.
  struct Frame {
    std::int64_t m = 0;
    std::int32_t h = 0;
    std::int32_t flags = 0;
  };

  /// a^sum t^height
  struct Anchor {
    Int height;
    Sum sum = Sum::none;
  };

  Anchor& anchor();
  void spill(std::int64_t m, Int h);

  Circuit* circuit_;
  const Window window_;
  LazySums sums_;
  Frame top_;
  FlatStack<Frame> frames_;  ///< Those below the top, after a dummy that spares the inner loop a test.
  FlatStack<Anchor> anchors_;
};

}  // namespace britton::detail
