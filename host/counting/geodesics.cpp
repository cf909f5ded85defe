#include "host/counting/geodesics.hpp"

#include <fmt/format.h>

namespace britton::detail {

std::uint64_t Geodesics::length(Workspace& workspace, Syllable form) {
  PlainArray<char> key;
  append_key(*group_, workspace, workspace.program.top_factors(form), key);
  const Ball::Plan plan{.most_elements = group_->most_states};
  // An exception leaves none behind.
  std::unique_ptr<Ball> near = std::move(around_one_);
  if (!near) near = std::make_unique<Ball>(*group_, multipliers_, "", plan);
  Ball far(*group_, multipliers_, {key.data(), key.size()}, plan);
  // The first rim that meets the other ball has a point of every geodesic.
  std::optional<std::size_t> least;
  do {
    far.for_each_on_rim([&](std::string_view element) {
      if (const std::optional<std::size_t> found = near->distance(element))
        least = std::min(*found, least.value_or(*found));
    });
  } while (!least && (far.radius() < near->radius() ? far : *near).grow(workspace.budget));
  around_one_ = std::move(near);
  if (least) return far.radius() + *least;
  throw Undecided(fmt::format(
      "its length is more than {}, and a longer search would hold too many elements (--max-states)",
      2 * around_one_->radius()));
}

}  // namespace britton::detail
