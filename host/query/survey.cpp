#include "host/query/survey.hpp"

#include "host/families/recognition.hpp"
#include "host/io/table.hpp"
#include "host/query/catalogue.hpp"
#include "host/search/presented/profile.hpp"
#include "host/syntax/cursor.hpp"
#include "host/syntax/line_kind.hpp"
#include "host/syntax/presentations/tietze_lists.hpp"

namespace britton::detail {
namespace {

/// The size of a label with its colon, or 0.
std::size_t label_size(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos || text.substr(colon).starts_with(":=")) return 0;
  const std::string_view label = text.substr(0, colon);
  const auto holds = [=](std::string_view mark) { return label.find(mark) != std::string_view::npos; };
  const bool is_part_of_group = holds("<") || holds("⟨") || holds("\\langle") || holds("//") || holds("/*") ||
                                label.ends_with("Generators");
  return is_part_of_group ? 0 : colon + 1;
}

/// The group alone, with each byte in its place.
std::string bare_group(const Line& line) {
  if (marked_fault(line.text) == Cell::State::empty) throw QueryError("the cell is empty");
  std::string text(query_of(line, false));
  std::ranges::replace(text, cell_line_end, '\n');
  std::ranges::replace(text, line_guard[0], ' ');
  const std::size_t label = label_size(text);
  text.replace(0, label, label, ' ');
  text.erase(text.find_last_not_of(" \t\n") + 1);
  if (text.ends_with('.')) text.pop_back();
  return text;
}

struct GivenGroup {
  Presentation presentation;
  std::unique_ptr<GroupSpec> family{};  ///< Or null.
};

GivenGroup read_given_group(const std::string& text, bool tietze, const SearchOptions& options) {
  Cursor cursor(text);
  if (cursor.at_end()) cursor.fail_expecting("a group");
  if (cursor.peek() == '@') cursor.fail("a survey reads no @FILE; put the group itself on the line");
  const bool is_list = is_tietze_lists(text);
  if (is_list && !tietze) cursor.fail("a list of relators needs --tietze");
  try {
    if (is_list || is_presentation(text)) {
      GivenGroup group{is_list ? read_tietze_lists(text) : read_presentation(text)};
      group.family = recognise(group.presentation);
      return group;
    }
    std::unique_ptr<GroupSpec> named = named_group(text, options, "or a presentation <a,b | ...>");
    if (named->presented) return {named->presented->subject().presentation};
    return {make_presentation(named->alphabet.names, named->relations), std::move(named)};
  } catch (const UsageError& error) {
    cursor.fail(error.what());
  }
}

}  // namespace

Answer survey(const Line& line, bool tietze, SearchOptions options, Budget& budget) {
  const bool has_time_limit = budget.seconds() && (!options.seconds || *budget.seconds() < *options.seconds);
  if (has_time_limit) options.seconds = budget.seconds();
  GivenGroup group = read_given_group(bare_group(line), tietze, options);
  const std::optional<QueryError> warning = group.presentation.warning;
  const Profile found = group.family ? family_profile(group.presentation, *group.family, options, budget)
                                     : searched_profile(std::move(group.presentation), options, budget);
  const auto or_unknown = [](const std::string& text) { return text.empty() ? "unknown" : text; };
  Answer answer{
      .text = has_time_limit && found.limit == OutOfTime().what() ? TimeLimit().what() : found.limit,
      .status = found.order.empty() ? Answer::Status::unknown : Answer::Status::decided,
      .fields = {or_unknown(found.order), or_unknown(found.abelianisation),
                 !found.is_hyperbolic   ? "unknown"
                 : *found.is_hyperbolic ? "yes"
                                        : "no",
                 or_unknown(found.method)}};
  if (warning)
    answer.text.append(answer.text.empty() ? "" : "; ").append("warning: ").append(warning->what());
  return answer;
}

}  // namespace britton::detail
