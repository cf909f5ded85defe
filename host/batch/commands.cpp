#include "host/batch/commands.hpp"

#include <algorithm>
#include <array>

namespace britton::detail {
namespace {

Query read_equation(Desk& desk, Cursor& cursor) { return {{desk.parser.equation(cursor)}, {}, {}}; }

Answer solve(Desk& desk, const Query& query) { return triviality(desk.solver->is_trivial(query.left[0])); }

constexpr std::array commands{
    Command{"solve", read_equation, solve},
};

}  // namespace

Desk::Desk(const Group& subject, const Budget& budget, bool tietze)
    : group(subject),
      workspace(subject.alphabet.rank(), subject.base, budget),
      parser(subject.alphabet, workspace, tietze),
      solver(subject.solver(workspace)) {}

const Command& find_command(std::string_view name) {
  const auto* command = std::ranges::find(commands, name, &Command::name);
  if (command == commands.end()) throw UsageError("there is no command '" + excerpt(name) + "'");
  return *command;
}

}  // namespace britton::detail
