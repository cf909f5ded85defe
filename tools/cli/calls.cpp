#include "tools/cli/calls.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace britton::cli {

std::shared_ptr<const detail::GroupSpec> GroupChoice::make(std::string_view command) const {
  detail::SearchOptions options = search;
  if (isatty(STDERR_FILENO) != 0)
    options.progress = [](const std::string& text) { fmt::print(stderr, "\r{}\x1b[K", text); };
  return detail::make_group(spelling, options, command);
}

}  // namespace britton::cli
