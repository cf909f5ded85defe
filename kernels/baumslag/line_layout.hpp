// Says what the host tells a device about the bytes of a file, and what it learns about the lines.
#pragma once

#include "kernels/launch/index.hpp"

namespace britton::detail::bulk {

/// What each byte stands for: one of the letters a t b A T B, or one of these.
struct ByteMeanings {
  static constexpr char other = 0;
  static constexpr char joining = 1;  ///< At the start of a line, it may join that to the line before.
  static constexpr char line_end = '\n';

  char of[256]{};
};

/// A line that is no word of letters, or may be only part of one.
struct OtherLine {
  Index number = 0;  ///< From 0.
  Index begin = 0;
};

}  // namespace britton::detail::bulk
