#include "host/query/catalogue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "host/families/baumslag/baumslag.hpp"
#include "host/families/higman/higman.hpp"
#include "host/families/hydra/ackermann_words.hpp"
#include "host/families/hydra/hydra.hpp"
#include "host/families/recognition.hpp"
#include "host/io/decoding.hpp"
#include "host/io/lines.hpp"
#include "host/syntax/cursor.hpp"

namespace britton::detail {
namespace {

using Arguments = std::vector<std::int64_t>;

struct Family {
  std::string_view name;
  std::string_view usage;
  std::size_t arguments;
  std::unique_ptr<GroupSpec> (*make)(const Arguments&, const SearchOptions&);
};

std::unique_ptr<GroupSpec> free_or_surface(std::int64_t n, bool is_surface, const SearchOptions& options) {
  const std::string name = fmt::format("{}({})", is_surface ? "Surface" : "Free", n);
  constexpr std::int64_t most = most_numbered_generators;
  if (n < 0 || n > most) throw UsageError(fmt::format("{}: the number must be from 0 to {}", name, most));
  std::vector<std::string> names;
  std::string relator = "1";
  for (std::int64_t i = 1; i <= n; ++i) {
    if (is_surface) {
      names.insert(names.end(), {fmt::format("a{}", i), fmt::format("b{}", i)});
      relator += fmt::format("*[a{0},b{0}]", i);
    } else {
      names.push_back(n <= 26 ? std::string(1, static_cast<char>('a' + i - 1)) : fmt::format("x{}", i));
    }
  }
  std::unique_ptr<GroupSpec> group = searched_group(make_presentation(names, {relator}), options);
  group->name = name;
  return group;
}

constexpr std::array families{
    Family{"g", "G(m,n)", 2,
           [](const Arguments& x, const SearchOptions&) { return baumslag_group(x[0], x[1]); }},
    Family{"bs", "BS(m,n)", 2,
           [](const Arguments& x, const SearchOptions&) { return solitar_group(x[0], x[1]); }},
    Family{"higman", "Higman", 0, [](const Arguments&, const SearchOptions&) { return higman_group(4, 2); }},
    Family{"higman", "Higman(n,q)", 2,
           [](const Arguments& x, const SearchOptions&) { return higman_group(x[0], x[1]); }},
    Family{"hydra", "Hydra(k)", 1,
           [](const Arguments& x, const SearchOptions&) { return hydra_group(x[0], false); }},
    Family{"hydrahnn", "HydraHNN(k)", 1,
           [](const Arguments& x, const SearchOptions&) { return hydra_group(x[0], true); }},
    Family{"free", "Free(n)", 1,
           [](const Arguments& x, const SearchOptions& options) {
             return free_or_surface(x[0], false, options);
           }},
    Family{"surface", "Surface(g)", 1,
           [](const Arguments& x, const SearchOptions& options) {
             return free_or_surface(x[0], true, options);
           }},
};

Arguments read_arguments(Cursor& cursor) {
  Arguments arguments;
  if (!cursor.accept("(")) return arguments;
  do {
    const bool negative = cursor.accept_minus();
    const std::string_view digits = cursor.digits();
    if (digits.empty()) cursor.fail_expecting("a number");
    std::int32_t value = 0;
    if (std::from_chars(digits.begin(), digits.end(), value).ec != std::errc{})
      cursor.fail("a number is too large");
    if (cursor.peek() == '^') cursor.fail("a group's numbers must be written out in digits");
    arguments.push_back(negative ? -value : value);
  } while (cursor.accept(","));
  cursor.expect(")");
  return arguments;
}

std::unique_ptr<GroupSpec> with_states(std::unique_ptr<GroupSpec> group, const SearchOptions& options) {
  if (group) group->most_states = options.states;
  return group;
}

NamedGroup presented_group(const Presentation& presentation, const SearchOptions& options) {
  std::unique_ptr<GroupSpec> family = with_states(recognise(presentation), options);
  const bool is_automatic =
      family && family->shape && !family->shape->with_b && std::abs(family->shape->q) == 1;
  if (family && !is_automatic) return {std::move(family)};
  if (!family || presentation.is_record || !options.structure_file.empty())
    return {searched_group(presentation, options)};
  // The maps that the search would take work in the family too.
  family->relators = presentation.relators;
  for (Word& relator : *family->relators) {
    for (Syllable& factor : relator) {
      const auto [symbol, is_inverse] = family->alphabet.generator_at(factor.symbol.generator());
      factor = {symbol, is_inverse ? -factor.exponent : factor.exponent};
    }
  }
  return {std::move(family), searched_group(presentation, options)};
}

}  // namespace

bool is_presentation(std::string_view text) {
  // Every presentation holds one of these, and the name of no family does.
  constexpr std::array marks{"<", ":", "⟨", "\\langle", "FreeGroup", "generator"};
  return std::ranges::any_of(marks, [=](std::string_view mark) { return text.find(mark) != text.npos; });
}

std::unique_ptr<GroupSpec> named_group(std::string_view spelling, const SearchOptions& options,
                                       std::string_view others) {
  Cursor cursor(spelling);
  cursor.peek();
  const std::string_view given = cursor.rest();
  std::string name;
  for (std::string_view part = cursor.name(); !part.empty(); part = cursor.name()) name += part;
  name = in_lower_case(name);
  if (std::ranges::count(families, name, &Family::name) > 0) {
    const Arguments arguments = read_arguments(cursor);
    if (!cursor.at_end()) cursor.fail_expecting("the end");
    for (const Family& family : families) {
      if (family.name == name && family.arguments == arguments.size())
        return with_states(family.make(arguments, options), options);
    }
  }
  std::string known;
  for (const Family& family : families) known += fmt::format("{}{}", known.empty() ? "" : ", ", family.usage);
  throw UsageError(fmt::format("unknown group '{}'; give one of {}, {}", excerpt(given), known, others));
}

const std::shared_ptr<const GroupSpec>& NamedGroup::method_for(Ability ability, Caller caller) const {
  const bool is_usual = usual->has(ability) && ability != Ability::lengths &&
                        (ability != Ability::forms || caller != Caller::library);
  return is_usual || !searched ? usual : searched;
}

NamedGroup find_group(std::string_view spelling, const SearchOptions& options) {
  constexpr std::size_t max_file_bytes = std::size_t{1} << 24;
  const bool is_file = spelling.starts_with('@');
  const std::string text =
      is_file ? read_text_file(std::string(spelling.substr(1)), max_file_bytes) : std::string(spelling);
  const auto at_place = [&](const QueryError& error, std::string_view kind) {
    const Place place = place_in(text, error.offset());
    return fmt::format("{}:{}:{}: {}{}", is_file ? spelling.substr(1) : "<group>", place.line, place.column,
                       kind, error.what());
  };
  try {
    NamedGroup group;
    if (is_file || is_presentation(text)) {
      const Presentation presentation = read_presentation(text);
      group = presented_group(presentation, options);
      if (presentation.warning) group.warning = at_place(*presentation.warning, "warning: ");
    } else {
      group.usual = named_group(text, options, "a presentation <a,b | ...>, or @FILE");
    }
    group.source = text;
    return group;
  } catch (const QueryError& error) {
    throw UsageError(at_place(error, ""));
  }
}

std::shared_ptr<const GroupSpec> numbers_in_base(std::int64_t base) {
  if (base < 2 || base > Circuit::max_base)
    throw UsageError(fmt::format("the base must be from 2 to {}", Circuit::max_base));
  auto numbers = std::make_shared<GroupSpec>();
  numbers->name = fmt::format("arithmetic in base {}", base);
  numbers->base = base;
  numbers->abilities = {Ability::arithmetic, Ability::drawings};
  return numbers;
}

std::shared_ptr<const GroupSpec> ackermann_functions() {
  auto functions = std::make_shared<GroupSpec>();
  functions->name = "Ackermann's functions";
  functions->alphabet = ackermann_alphabet();
  functions->abilities = {Ability::ackermann_words};
  return functions;
}

std::shared_ptr<const GroupSpec> many_groups(SearchOptions options) {
  auto groups = std::make_shared<GroupSpec>();
  groups->name = "a survey";
  groups->abilities = {Ability::surveys};
  options.stop = nullptr;
  groups->survey_options = std::make_shared<const SearchOptions>(std::move(options));
  return groups;
}

std::shared_ptr<const GroupSpec> stand_in_for(const Command& command, std::optional<std::int64_t> base,
                                              const SearchOptions& options) {
  using enum Command::Subject;
  if (command.subject == many_groups) return detail::many_groups(options);
  if (command.subject == ackermann_functions) return detail::ackermann_functions();
  const bool is_numbers = command.subject == numbers || (command.subject == group_or_numbers && base);
  return is_numbers ? numbers_in_base(base.value_or(2)) : nullptr;
}

}  // namespace britton::detail
