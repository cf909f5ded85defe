// Finds what `survey` says of one group, and searches no further than that needs.
#pragma once

#include "host/search/presented/search.hpp"

namespace britton::detail {

/// What is not known is empty.
struct Profile {
  std::string order{};  ///< A number, or "infinite".
  std::string abelianisation{};
  std::optional<bool> is_hyperbolic{};
  std::string method{};
  std::string limit{};  ///< Why something is not known.
};

// These throw Stopped and std::bad_alloc as the budget asks.

Profile family_profile(const Presentation& presentation, const GroupSpec& family,
                       const SearchOptions& options, Budget& budget);
Profile searched_profile(Presentation presentation, const SearchOptions& options, Budget& budget);

}  // namespace britton::detail
