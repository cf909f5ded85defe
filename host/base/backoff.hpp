// Decides when a quick method that has been failing gets another try. A batch tends to be of one kind, so the
// pauses grow, until the tries cost next to nothing.
#pragma once

#include <algorithm>

namespace britton::detail {

class Backoff {
 public:
  /// Each call uses up one turn of a pause.
  bool is_due() {
    if (pause_ == 0) return true;
    --pause_;
    return false;
  }

  void note(bool has_paid) {
    pause_ = has_paid ? 0 : next_pause_;
    next_pause_ = has_paid ? 0 : std::min(2 * next_pause_ + 1, 63U);
  }

 private:
  unsigned pause_ = 0;
  unsigned next_pause_ = 0;
};

}  // namespace britton::detail
