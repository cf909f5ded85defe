// Many groups in one call.
#include <limits>

#include "host/api/asking.hpp"

namespace britton {

// As the cells of a table, the texts may have line ends and comments, and none can reach into the next.
std::vector<Survey> detail::Access::survey(const britton::Group& stand_in,
                                           std::span<const std::string> groups, const Options& options) {
  std::string table = "group\n";
  for (const std::string& group : groups) {
    table += "\" ";
    for (const char c : group) table.append(c == '"' ? 2 : 1, c);
    table += "\"\n";
  }
  Input input = text_input("<groups>", std::move(table));
  input.column = "group";
  std::vector<Survey> rows;
  translating([&] {
    gather(make_job(*stand_in.group_, Request("survey"), options), input, [&](AnswerValues& values) {
      for (const Answer& answer : values.others) {
        const std::vector<std::string>& fields = answer.fields;
        rows.push_back(fields.empty() ? Survey{std::string(answer.verdict.word), "", "", "", answer.text}
                                      : Survey{fields[0], fields[1], fields[2], fields[3], answer.text});
      }
    });
  });
  return rows;
}

std::vector<Survey> survey(std::span<const std::string> groups, const Search& search,
                           const Options& options) {
  Options own = options;
  if (!own.stop) own.stop = search.stop;
  constexpr double no_limit = std::numeric_limits<double>::infinity();
  return detail::Access::survey(detail::Access::stand_in_for("survey", 2, search, no_limit).value(), groups,
                                own);
}

}  // namespace britton
