// Tells the thread sanitizer in which order TBB runs the stages of the pipeline. TBB is built without the
// sanitizer, which so cannot see that order by itself.
#pragma once

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace britton::detail {

/// While one lives, its thread comes after all earlier turns on the same object. It does nothing in other
/// builds.
class Turn {
 public:
  explicit Turn(void* object) : object_(object) { follow(object); }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
#ifdef __SANITIZE_THREAD__
  ~Turn() { __tsan_release(object_); }
#endif

  /// Comes after the earlier turns, and takes none itself.
  static void follow([[maybe_unused]] void* object) {
#ifdef __SANITIZE_THREAD__
    __tsan_acquire(object);
#endif
  }

 private:
  [[maybe_unused]] void* object_;
};

}  // namespace britton::detail
