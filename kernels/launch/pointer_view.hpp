// The unchecked view that the TBB and CUDA launchers hand to kernels.
#pragma once

#include "kernels/launch/index.hpp"

namespace britton::detail::flat {

template <class T>
struct PointerView {
  T* data = nullptr;
  Index size = 0;

  BRITTON_HD T& operator[](std::size_t i) const { return data[i]; }
};

}  // namespace britton::detail::flat
