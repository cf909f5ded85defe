// Defines the two exceptions that a device can cause: a batch does not fit into its memory, or the device
// itself fails.
#pragma once

#include <new>
#include <stdexcept>

namespace britton::detail {

/// The batch does not fit. The device stays usable, and may hold a smaller one.
class DeviceFull : public std::bad_alloc {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "out of memory on the CUDA device"; }
};

/// Anything else, such as a launch that timed out. CUDA then usually fails every later call to that device.
class DeviceFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace britton::detail
