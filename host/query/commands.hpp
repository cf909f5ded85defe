// Defines the table of commands, such as `solve` and `conjugate`. A command is one row of it, from which the
// command line, its help, the list of a group's commands and the libraries' `ask` and `batch` follow.
#pragma once

#include <array>

#include "host/query/answer.hpp"
#include "host/query/desk.hpp"

namespace britton::detail {

/// Each belongs to one command.
struct CommandFlags {
  bool explain = false;
  bool verdict_only = false;

  bool operator==(const CommandFlags&) const = default;
};

/// How an answer holds a word or a number.
struct AnswerForm {
  bool text = true;
  bool value = false;
};

/// A query that has been read onto a desk.
struct Operands {
  Word left{};
  Word right{};
  std::optional<Answer> answer{};  ///< For a query without words, which reading it answers.
};

/// What the two functions of a command work with.
struct Sitting {
  Desk& desk;
  CommandFlags flags;
  AnswerForm form;
  std::string prefix{};  ///< As in Value. It is that of the line that was read last, if this is empty.

  [[nodiscard]] Answer with_words(Verdict verdict, WordView words) const;
  [[nodiscard]] Answer with_number(Int number) const;
};

struct Command {
  /// What its queries are about.
  enum class Subject : std::uint8_t { group, numbers, group_or_numbers, ackermann_functions, many_groups };

  using Columns = std::span<const std::string_view>;

  struct Flag {
    std::string_view name;
    std::string_view help;
    bool CommandFlags::*value;
  };

  /// For a command that only asks whether a word is trivial, and so takes all the stages.
  struct WordProblem {
    std::array<Verdict, 2> verdicts;  ///< By Triviality.
    bool takes_equations = false;
    bool needs_no_torsion = false;
  };

  std::string_view name;
  std::string_view summary;
  std::string_view examples;
  Ability needs;
  Operands (*read)(const Sitting&, Cursor&);  ///< Null for `survey`, whose lines are not for the parser.
  Answer (*answer)(const Sitting&, const Operands&);
  Subject subject = Subject::group;
  std::optional<Flag> flag{};
  std::optional<WordProblem> word_problem{};
  Columns columns{};  ///< In CSV and JSON, they stand in place of `verdict`.

  /// Null unless it is the word problem in this group.
  [[nodiscard]] const WordProblem* word_problem_in(const GroupSpec& group) const {
    return word_problem && (group.is_torsion_free || !word_problem->needs_no_torsion) ? &*word_problem
                                                                                      : nullptr;
  }
};

/// In the order of the help.
std::span<const Command> all_commands();

/// Throws UsageError if there is none of that name.
const Command& find_command(std::string_view name);

/// The same for a name that its flag may follow, as in "conjugate --verdict-only". Sets that flag.
const Command& find_command(std::string_view spelling, CommandFlags& flags);

/// The names of those that a group can answer, between commas.
std::string listed_commands(const GroupSpec& group);

}  // namespace britton::detail
