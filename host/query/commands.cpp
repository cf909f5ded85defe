#include "host/query/commands.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/families/hydra/ackermann_words.hpp"
#include "host/numbers/division.hpp"
#include "host/query/survey.hpp"
#include "host/syntax/dot/dot.hpp"
#include "host/syntax/printer.hpp"

namespace britton::detail {
namespace {

constexpr Verdict infinite{"infinite"};

Operands read_word(const Sitting& at, Cursor& cursor) { return {{at.desk.parser.query_word(cursor)}}; }
Operands read_equation(const Sitting& at, Cursor& cursor) { return {{at.desk.parser.equation(cursor)}}; }

Word read_words(const Sitting& at, Cursor& cursor) {
  const Cursor start = cursor;
  Word words = at.desk.parser.list(cursor);
  if (at.desk.parser.list_was_pair())
    start.fail("(x,y) could be a commutator or a list here; write [x,y] for the one, or x, y for the other");
  return words;
}

Operands read_pairs(const Sitting& at, Cursor& cursor) {
  Operands query{at.desk.parser.list(cursor)};
  const bool left_is_pair = at.desk.parser.list_was_pair();
  if (!cursor.accept("∼") && !cursor.accept_command("sim")) cursor.expect("~");
  query.right = left_is_pair ? read_words(at, cursor) : at.desk.parser.list(cursor);
  if (query.left.size() != query.right.size())
    cursor.fail("the lists on the two sides of '~' differ in length");
  return query;
}

Answer reduce(const Sitting& at, const Operands& query) {
  return at.with_words({}, Word{at.desk.solver->reduce(query.left[0])});
}

Answer conjugate(const Sitting& at, const Operands& query) {
  constexpr Verdict yes{"conjugate", true};
  try {
    const std::optional<Syllable> z = at.desk.solver->conjugate(query.left, query.right);
    if (!z) return {{"not-conjugate"}};
    if (!at.flags.verdict_only) return at.with_words(yes, {&*z, 1});
  } catch (const NoWitness&) {
    if (!at.flags.verdict_only) throw;
  }
  return {yes};
}

Answer length(const Sitting& at, const Operands& query) {
  Desk& desk = at.desk;
  if (const std::optional<mpz_class> known = desk.solver->length(query.left[0]))
    return {{}, known->get_str()};
  const Syllable form = desk.solver->unique(query.left[0]);
  if (const auto& of_form = desk.group.length_of_form)
    return {{}, of_form(desk.workspace.circuit, desk.workspace.program.top_factors(form)).get_str()};
  if (!desk.geodesics) desk.geodesics = std::make_unique<Geodesics>(desk.group);
  return {{}, std::to_string(desk.geodesics->length(desk.workspace, form))};
}

Answer order(const Sitting& at, const Operands& query) {
  const std::optional<std::uint64_t> n = at.desk.solver->order(query.left[0]);
  return n ? Answer{{}, std::to_string(*n)} : Answer{infinite};
}

Operands read_list(const Sitting& at, Cursor& cursor) { return {read_words(at, cursor)}; }

Answer centraliser(const Sitting& at, const Operands& query) {
  const Word generators = at.desk.solver->centraliser(query.left);
  return generators.empty() ? Answer{{}, "1"} : at.with_words({}, generators);
}

Operands read_map(const Sitting& at, Cursor& cursor) {
  Word sides{at.desk.parser.expressions().map(cursor)};
  if (at.desk.parser.expressions().accept_equals(cursor))
    sides.push_back(at.desk.parser.expressions().map(cursor).inverse());
  return {{{at.desk.workspace.program.add(sides), Int{1}}}};
}

Answer automorphism(const Sitting& at, const Operands& query) {
  if (at.desk.automorphisms->is_identity(query.left[0])) return {{"identity", true}};
  const std::optional<Syllable> z = at.desk.automorphisms->inner_by(query.left[0]);
  return z ? at.with_words({"inner", true}, {&*z, 1}) : Answer{{"outer"}};
}

Operands read_knapsack(const Sitting& at, Cursor& cursor) {
  Operands query = read_word(at, cursor);
  if (!at.desk.parser.expressions().accept_equals(cursor)) cursor.expect("=");
  query.right = read_words(at, cursor);
  return query;
}

Answer knapsack(const Sitting& at, const Operands& query) {
  const std::optional<std::vector<mpz_class>> exponents =
      at.desk.solver->knapsack(query.left[0], query.right);
  if (!exponents) return {{"unsolvable"}};
  Answer answer{{"solvable", true}};
  for (const mpz_class& n : *exponents) answer.text += (answer.text.empty() ? "" : " ") + n.get_str();
  return answer;
}

Answer member(const Sitting& at, const Operands& query) {
  std::string explanation;
  const bool is_member = at.desk.solver->is_member(query.left[0], at.flags.explain ? &explanation : nullptr);
  return {{is_member ? "member" : "not-member", is_member}, explanation};
}

Answer ackermann(const Sitting& at, const Operands& query) {
  const auto [valid, sign, text] =
      evaluate_ackermann(at.desk.workspace, at.desk.group.alphabet, query.left[0]);
  return {{!valid ? "invalid" : sign < 0 ? "negative" : sign > 0 ? "positive" : "zero", valid}, text};
}

Int read_residue(const Sitting& at, Cursor& cursor) {
  Int x = at.desk.parser.integer(cursor);
  for (std::size_t offset = cursor.offset(); cursor.accept("mod"); offset = cursor.offset()) {
    placed_at(offset, [&] { x = modulo(at.desk.workspace.circuit, x, at.desk.parser.integer(cursor)); });
  }
  return x;
}

Operands calculate(const Sitting& at, Cursor& cursor) {
  // Each with whether it holds for less, equal and greater.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 10> comparisons{{{"<=", "yyn"},
                                                                                       {">=", "nyy"},
                                                                                       {"!=", "yny"},
                                                                                       {"==", "nyn"},
                                                                                       {"≤", "yyn"},
                                                                                       {"≥", "nyy"},
                                                                                       {"≠", "yny"},
                                                                                       {"<", "ynn"},
                                                                                       {">", "nny"},
                                                                                       {"=", "nyn"}}};
  const Int x = read_residue(at, cursor);
  for (const auto& [token, holds] : comparisons) {
    if (!cursor.accept(token)) continue;
    const int order = at.desk.workspace.circuit.compare(x, read_residue(at, cursor)) + 1;
    const bool is_true = holds[static_cast<std::size_t>(order)] == 'y';
    return {.answer = Answer{{is_true ? "true" : "false", is_true}}};
  }
  return {.answer = at.with_number(x)};
}

Operands read_drawing(const Sitting& at, Cursor& cursor) {
  const std::size_t start = cursor.offset();
  const Meaning meaning = at.desk.parser.expressions().word_or_integer(cursor);
  if (meaning.kind == Meaning::Kind::integer) {
    return {.answer = Answer{{},
                             draw_circuit(at.desk.workspace.circuit,
                                          {{excerpt(cursor.since(start)), meaning.value.exponent}})}};
  }
  if (!at.desk.solver) throw QueryError("expected a number, found a word", start);
  return {{meaning.value}};
}

Answer draw(const Sitting& at, const Operands& query) {
  std::vector<NamedNumber> exponents;
  const Syllable word = at.desk.solver->reduce(query.left[0]);
  Printer printer(at.desk.workspace, at.desk.group.alphabet, "");
  for (const Syllable& s : printer.respelt(at.desk.workspace.program.factors(word.symbol)))
    exponents.push_back({at.desk.group.alphabet.names.at(s.symbol.generator()), s.exponent});
  return {{}, draw_circuit(at.desk.workspace.circuit, exponents, true)};
}

constexpr std::array commands{
    Command{"solve",
            "Decide whether each word, or equation u = v, is trivial",
            "  britton solve -w taTAA\n"
            "  britton solve -g 'G(2,6)' -w 't*a^2*t^-1 = a^6'\n"
            "  britton solve words.txt --cross-check -o verdicts.txt",
            Ability::word_problem,
            read_equation,
            nullptr,
            Command::Subject::group,
            {},
            Command::WordProblem{.verdicts = {{{"nontrivial"}, {"trivial", true}}}, .takes_equations = true}},
    Command{"reduce", "Print each word's reduced form, which reads back in",
            "  britton reduce -w 'b*t^100*a*t^-100*B'\n"
            "  britton reduce -g 'BS(2,3)' words.txt",
            Ability::forms, read_word, reduce},
    Command{"conjugate", "Decide u ~ v, and print a confirmed Z with Z^-1 u Z = v",
            "  britton conjugate -w 'a ~ t^2'\n"
            "  britton conjugate --verdict-only -w 'a^(tower(9) - 1)*t^2 ~ t^2'\n"
            "  britton conjugate -g 'G(2,6)' pairs.txt",
            Ability::conjugacy, read_pairs, conjugate, Command::Subject::group,
            Command::Flag{"--verdict-only",
                          "Print no conjugator, and so decide even where none can be written down",
                          &CommandFlags::verdict_only}},
    Command{"length", "Print the length of each word's geodesic",
            "  britton length -w 'a^16'\n"
            "  britton length -g 'Surface(2)' -w '(a1*b2)^(10^30)'",
            Ability::lengths, read_word, length},
    Command{"order",
            "Print each word's order, or 'infinite'",
            "  britton order -g '<a,b | a^2, b^3, (a*b)^7>' -w 'a*b' -w '[a,b]'",
            Ability::orders,
            read_word,
            order,
            Command::Subject::group,
            {},
            Command::WordProblem{.verdicts = {{infinite, {"1", true}}}, .needs_no_torsion = true}},
    Command{"centraliser", "Print generators of the centraliser of a list in a finite or hyperbolic group",
            "  britton centraliser -g 'Free(2)' -w '(a*b)^100'", Ability::centralisers, read_list,
            centraliser},
    Command{"automorphism", "Decide whether a product of automorphisms is the identity, inner or outer",
            "  britton automorphism -g 'Free(2)' -w 'f := {a -> a^b}; f^1000'", Ability::automorphisms,
            read_map, automorphism},
    Command{"knapsack", "Look for natural numbers with u = u1^n1 ... uk^nk, given u = u1, ..., uk",
            "  britton knapsack -g 'Free(2)' -w 'a^12*b^(10^20) = a^3, b^5'", Ability::knapsack,
            read_knapsack, knapsack},
    Command{
        "member", "Decide membership of <a1 t, ..., ak t> in a hydra group",
        "  britton member -g 'Hydra(3)' --explain -w 'a3^4*a2*t*a1*a2^-1*a3^-4'", Ability::membership,
        read_word, member, Command::Subject::group,
        Command::Flag{"--explain", "Show the pieces, and the power of t after each", &CommandFlags::explain}},
    Command{"ackermann", "Find whether an Ackermann word or a psi-word is valid, and its sign",
            "  britton ackermann -w 'A3 A0 A1^2 A0'\n"
            "  britton ackermann -w 'psi3^-1 psi2 psi1^-1 psi3 psi1'",
            Ability::ackermann_words, read_word, ackermann, Command::Subject::ackermann_functions},
    Command{"calc", "Add, multiply, compare and take residues on power circuits",
            "  britton calc -w 'tower(100) mod 1000'\n"
            "  britton calc --base 3 -w '3^tower(5) - 1 < tower(6)'\n"
            "  britton calc --graph circuit.dot",
            Ability::arithmetic, calculate, nullptr, Command::Subject::numbers},
    Command{"draw", "Write the power circuit of a number or a reduced word as Graphviz DOT",
            "  britton draw -w 'tower(5) - 187' | dot -Tpng > circuit.png\n"
            "  britton draw -g 'G(1,3)' -w 't^100*a*b'",
            Ability::drawings, read_drawing, draw, Command::Subject::group_or_numbers},
    Command{"survey",
            "For a group on each line: its order, abelianisation, hyperbolicity and method",
            "  britton survey -w '<a,b | a^2, b^3, (a*b)^5>' -w 'BS(2,3)'\n"
            "  britton survey census.csv --column presentation --format csv -o survey.csv",
            Ability::surveys,
            nullptr,
            nullptr,
            Command::Subject::many_groups,
            {},
            {},
            survey_columns},
};

}  // namespace

Answer Sitting::with_words(Verdict verdict, WordView words) const {
  Answer answer{verdict};
  std::string names = prefix.empty() ? desk.parser.fresh_prefix() : prefix;
  if (form.value) {
    const WordView factors = words.size() == 1 ? desk.workspace.program.top_factors(words[0]) : words;
    answer.value = {{desk.workspace, {factors.begin(), factors.end()}}, names};
  }
  if (form.text) answer.text = Printer(desk.workspace, desk.group.alphabet, std::move(names)).words(words);
  return answer;
}

Answer Sitting::with_number(Int number) const {
  Answer answer;
  if (form.value) answer.value = {{desk.workspace.circuit, number}, {}};
  if (form.text)
    answer.text = Printer(desk.workspace, desk.group.alphabet, desk.parser.fresh_prefix()).integer(number);
  return answer;
}

std::span<const Command> all_commands() { return commands; }

const Command& find_command(std::string_view name) {
  const auto* command = std::ranges::find(commands, name, &Command::name);
  if (command == commands.end()) throw UsageError("there is no command '" + excerpt(name) + "'");
  return *command;
}

const Command& find_command(std::string_view spelling, CommandFlags& flags) {
  const std::size_t space = spelling.find(' ');
  if (space == std::string_view::npos) return find_command(spelling);
  for (const Command& command : commands) {
    if (command.name != spelling.substr(0, space) || !command.flag ||
        command.flag->name != spelling.substr(space + 1))
      continue;
    flags.*command.flag->value = true;
    return command;
  }
  return find_command(spelling);
}

std::string listed_commands(const GroupSpec& group) {
  std::string names;
  for (const Ability ability : group.abilities) {
    for (const Command& command : commands) {
      if (command.needs == ability) names.append(names.empty() ? "" : ", ").append(command.name);
    }
  }
  return names;
}

}  // namespace britton::detail
