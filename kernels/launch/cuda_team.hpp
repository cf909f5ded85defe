// Defines the team (teams.hpp) of the CUDA launcher. It is a whole warp with some shared memory, or a single
// thread with none.
#pragma once

#include "kernels/launch/index.hpp"

namespace britton::detail::bulk::on_cuda {

constexpr Index warp_size = 32;

class Team {
 public:
  struct alignas(8) Room {
    char bytes[3200];
  };

  /// A single thread.
  Team() = default;
  BRITTON_HD Team(Room* room, Index lane) : room_(room), lane_(lane) {}

  [[nodiscard]] BRITTON_HD Index size() const { return is_warp() ? warp_size : 1; }
  [[nodiscard]] BRITTON_HD Index lane() const { return lane_; }
  [[nodiscard]] BRITTON_HD bool leads() const { return lane_ == 0; }

  /// What any lane has written before, all see afterwards.
  BRITTON_HD void meet() const {
#ifdef __CUDA_ARCH__
    if (is_warp()) __syncwarp();
#endif
  }

  /// A bit for each lane.
  [[nodiscard]] BRITTON_HD std::uint32_t ballot(bool holds) const {
#ifdef __CUDA_ARCH__
    if (is_warp()) return __ballot_sync(~0U, holds);
#endif
    return holds ? 1 : 0;
  }

  /// The x of another lane, which is taken modulo the size. Each lane may name its own.
  template <class T>
  [[nodiscard]] BRITTON_HD T from([[maybe_unused]] Index lane, T x) const {
#ifdef __CUDA_ARCH__
    if (is_warp()) return __shfl_sync(~0U, x, static_cast<int>(lane));
#endif
    return x;
  }

  /// The sum over all lanes, modulo 2^64.
  [[nodiscard]] BRITTON_HD std::uint64_t total(std::uint64_t x) const {
    if (!is_warp()) return x;
    for (Index stride = 1; stride < warp_size; stride *= 2) x += from(lane_ ^ stride, x);
    return x;
  }

  // The rest is only for a warp.

  /// The sum over this lane and those before it.
  [[nodiscard]] BRITTON_HD Index running_total(Index x) const {
    for (Index stride = 1; stride < warp_size; stride *= 2) {
      const Index before = from(lane_ - stride, x);
      x += lane_ >= stride ? before : 0;
    }
    return x;
  }

  /// Its shared memory.
  template <class T>
  [[nodiscard]] BRITTON_HD T& room() const {
    static_assert(sizeof(T) <= sizeof(Room));
    return *reinterpret_cast<T*>(room_);
  }

 private:
  [[nodiscard]] BRITTON_HD bool is_warp() const { return room_ != nullptr; }

  Room* room_ = nullptr;
  Index lane_ = 0;
};

}  // namespace britton::detail::bulk::on_cuda
