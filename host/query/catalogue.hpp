// Turns the text of --group into a group, and chooses the method that answers a command in it. The text may
// be the name of a family, a presentation, or the name of a file.
#pragma once

#include <memory>
#include <string_view>

#include "host/query/commands.hpp"
#include "host/search/presented/presented.hpp"

namespace britton::detail {

/// Who asks. Dask prints what the command line does.
enum class Caller : std::uint8_t { command_line, library };

/// A group as a user has named it.
struct NamedGroup {
  std::shared_ptr<const GroupSpec> usual;
  /// A presentation of BS(m,m) or BS(m,-m) has the family as its usual method, and also the search, which
  /// alone knows lengths and shortlex forms. Otherwise this is null.
  std::shared_ptr<const GroupSpec> searched{};

  std::string source{};   ///< The spelling, with the text of a file in place of its name.
  std::string warning{};  ///< A line for the user, with its place, if that may not say what was meant.

  /// The usual one if it can answer. But the libraries take their forms from the search, so in such a group
  /// `reduce` prints other forms there than on the command line. People may have stored either.
  [[nodiscard]] const std::shared_ptr<const GroupSpec>& method_for(Ability ability, Caller caller) const;
};

/// Throws UsageError with the reason if there is no such group.
NamedGroup find_group(std::string_view spelling, const SearchOptions& options = {});

inline std::shared_ptr<const GroupSpec> make_group(std::string_view spelling,
                                                   const SearchOptions& options = {}) {
  return find_group(spelling, options).usual;
}

/// If not, the text is the name of a family, or of nothing.
bool is_presentation(std::string_view text);
/// Throws QueryError, or UsageError. `others` are the further spellings that a message is to offer.
std::unique_ptr<GroupSpec> named_group(std::string_view spelling, const SearchOptions& options,
                                       std::string_view others);

/// Stand-ins for a group, where the queries are numbers or groups.
std::shared_ptr<const GroupSpec> numbers_in_base(std::int64_t base);
std::shared_ptr<const GroupSpec> ackermann_functions();
std::shared_ptr<const GroupSpec> many_groups(SearchOptions options);

/// One of those, or null if the command is about one group. `base` is set if the user has given one.
std::shared_ptr<const GroupSpec> stand_in_for(const Command& command, std::optional<std::int64_t> base,
                                              const SearchOptions& options = {});

}  // namespace britton::detail
