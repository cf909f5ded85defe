// Describes host memory that has been locked in place, so that a device can copy from it without the help of
// a core.
#pragma once

namespace britton::detail {

struct HostPin {
  /// Null if nothing is locked. It must be called before the memory moves or is freed.
  void (*unlock)(void* memory, int device) = nullptr;
  int device = 0;
};

}  // namespace britton::detail
