#include "host/batch/catalogue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

#include "host/groups/baumslag/baumslag.hpp"
#include "host/groups/higman/higman.hpp"
#include "host/groups/hydra/hydra.hpp"
#include "host/words/cursor.hpp"

namespace britton::detail {
namespace {

using Arguments = std::vector<std::int64_t>;

struct Family {
  std::string_view name;
  std::string_view usage;
  std::size_t arguments;
  std::unique_ptr<Group> (*make)(const Arguments&);
};

constexpr std::array families{
    Family{"g", "G(m,n)", 2, [](const Arguments& x) { return baumslag_group(x[0], x[1]); }},
    Family{"bs", "BS(m,n)", 2, [](const Arguments& x) { return solitar_group(x[0], x[1]); }},
    Family{"higman", "Higman", 0, [](const Arguments&) { return higman_group(4, 2); }},
    Family{"higman", "Higman(n,q)", 2, [](const Arguments& x) { return higman_group(x[0], x[1]); }},
    Family{"hydra", "Hydra(k)", 1, [](const Arguments& x) { return hydra_group(x[0], false); }},
    Family{"hydrahnn", "HydraHNN(k)", 1, [](const Arguments& x) { return hydra_group(x[0], true); }},
};

Arguments read_arguments(Cursor& cursor) {
  Arguments arguments;
  if (!cursor.accept("(")) return arguments;
  do {
    const bool negative = cursor.accept("-") || cursor.accept("−");
    const std::string_view digits = cursor.digits();
    if (digits.empty()) cursor.fail_expecting("a number");
    std::int32_t value = 0;
    if (std::from_chars(digits.begin(), digits.end(), value).ec != std::errc{})
      cursor.fail("a number is too large");
    arguments.push_back(negative ? -value : value);
  } while (cursor.accept(","));
  cursor.expect(")");
  return arguments;
}

std::unique_ptr<Group> named_group(std::string_view spelling) {
  Cursor cursor(spelling);
  std::string name;
  for (std::string_view part = cursor.name(); !part.empty(); part = cursor.name()) name += part;
  std::ranges::transform(name, name.begin(), [](char c) { return static_cast<char>(std::tolower(c)); });
  if (std::ranges::count(families, name, &Family::name) > 0) {
    const Arguments arguments = read_arguments(cursor);
    if (!cursor.at_end()) cursor.fail_expecting("the end");
    for (const Family& family : families) {
      if (family.name == name && family.arguments == arguments.size()) return family.make(arguments);
    }
  }
  std::string known;
  for (const Family& family : families) known += fmt::format("{}{}", known.empty() ? "" : ", ", family.usage);
  throw UsageError(fmt::format("unknown group '{}'; the families are {}", excerpt(spelling), known));
}

}  // namespace

std::shared_ptr<const Group> make_group(std::string_view spelling) {
  try {
    return named_group(spelling);
  } catch (const QueryError& error) {
    throw UsageError(fmt::format("in the group '{}': {}", excerpt(spelling), error.what()));
  }
}

}  // namespace britton::detail
