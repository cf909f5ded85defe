#include "host/tree/known_answers.hpp"

#include <array>

#include "host/families/baumslag/baumslag.hpp"
#include "host/syntax/parser.hpp"
#include "host/words/letters.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::detail {
namespace {

/// The two relators, and near misses. Three stand between u and its inverse, in two leaves that meet inside.
bool passes_on_letters(const MakeTreeEngine& make, const BaumslagShape& shape, const std::string& u,
                       Schedule schedule) {
  const std::string relator = "t" + std::string(static_cast<std::size_t>(shape.p), 'a') + "T" +
                              std::string(static_cast<std::size_t>(shape.p * shape.q), 'A');
  const std::vector<std::string> words{relator, around(u, "baBT"), around(u, "baBa"), around(u, "Btba")};
  const TreeOptions options{.leaf_size = static_cast<std::uint32_t>(u.size() + 2), .schedule = schedule};
  Budget budget;
  return make(shape, options)
             ->are_trivial(std::vector<std::string_view>(words.begin(), words.end()), budget) ==
         std::vector{true, true, false, false};
}

/// So many that a scan gives the leaves their words. The last is empty, and so is no word.
bool passes_on_lines(const MakeTreeEngine& make) {
  std::string text;
  std::vector<Triviality> expected;
  for (int i = 0; i < 300; ++i) {
    text += i % 3 == 0 ? "taTA\n" : "taTAA\n";
    expected.push_back(triviality(i % 3 != 0));
  }
  expected.push_back(Triviality::trivial);
  Budget budget;
  const std::optional<LineVerdicts> found =
      make({}, {})->are_trivial({text, &letters_and_separators()}, budget);
  return !found || (found->verdicts == expected && found->others.size() == 1);
}

std::int64_t count_bs(const Program& program, Syllable word) {
  std::int64_t count = 0;
  for_each_generator(program, word, [&](Syllable power) {
    count += power.symbol == gen_b ? magnitude(power.exponent.low) : 0;
    return true;
  });
  return count;
}

/// Each word is two halves, whose large numbers are given and meet only at their seam. A level with large
/// numbers takes many launches, but no more for many merges than for one.
bool passes_on_programs(const MakeTreeEngine& make, const GroupSpec& group, Schedule schedule,
                        std::initializer_list<std::array<std::string_view, 2>> halves) {
  Workspace workspace(group.alphabet.rank(), group.base);
  Parser parser(group.alphabet, workspace);
  Word words;
  for (const auto& [left, right] : halves) {
    Cursor first(left);
    Cursor second(right);
    const Word both{parser.word(first), parser.word(second)};
    words.emplace_back(workspace.program.add(both), Int{1});
  }
  const auto engine = make(*group.shape, {.leaf_size = 1, .schedule = schedule, .garbage_slack = 0});
  const std::vector<Word> reduced = engine->reduce(words, workspace);
  const auto stack = group.make_solver(workspace);
  Program& program = workspace.program;
  for (std::size_t i = 0; i < words.size(); ++i) {
    program.share(words[i].symbol);
    const Syllable found{program.add(reduced[i]), Int{1}};
    program.share(found.symbol);
    if (!stack->is_trivial(Syllable{program.add(Word{words[i], found.inverse()}), Int{1}}) ||
        count_bs(program, found) != count_bs(program, stack->reduce(words[i])))
      return false;
  }
  return true;
}

}  // namespace

bool passes_known_answers(const MakeTreeEngine& make) {
  using enum Schedule;
  std::string layers;
  for (int i = 0; i < 20; ++i) layers += "BabT";
  // The first three take the three loops of a leaf, and the last needs Lemma 57.
  if (!passes_on_lines(make) || !passes_on_letters(make, {1, 2, true}, layers + "btbTa", doubling) ||
      !passes_on_letters(make, {1, 3, true}, "btBaTTaatt", doubling) ||
      !passes_on_letters(make, {2, 3, true}, "aaTT", paper) ||
      !passes_on_letters(make, {1, 2, true}, layers + "BatBatbTa", paper))
    return false;
  // Shifted, its digits need a new marking each.
  std::string scattered = "0";
  for (int i = 1; i <= 1100; ++i) scattered += " + 6^(" + std::to_string(i) + "*6^80)";
  // In both groups q is negative and shares a factor with p. The second has residues past 16 bits, and
  // numbers on both sides of a machine word's edge. Odd powers of a keep each half from cancelling in itself.
  // Between b and its inverse, t's that fail to cancel show in the number of b's.
  return passes_on_programs(
             make, *baumslag_group(2, -12), paper,
             {// Lemma 53 with two peaks, on numbers so long that each sort takes several tiles.
              {"t^-(6^70)*a^(7^1500)*t^(6^70)*a^3*t^-(6^70)*a",
               "A*t^(6^70)*a^21*t^-(6^70)*a^(" + scattered + " + 1)*t^(6^70)"},
              // A carry passes from one marking of an exponent to the next.
              {"a^(5*6^(6^70 + 3*6^10 - 1))", "a^(6^(6^70 + 3*6^10 - 1) + 3*6^(6^70 + 3*6^10))"}}) &&
         passes_on_programs(make, *baumslag_group(32766, -196596), doubling,
                            {{"b*t^(7^30)*a^(5^40)", "a^(32766*7^19 - 5^40)*t^-(7^30)*B"},
                             {"t^-20*a^(32766*6^22 + 1)", "A*t^(2^61 + 5)"},
                             {"a^(7^400)", "a^(5^500)"},
                             {"b*t^-20*a^(11^50)", "a^(32766*6^20*13^40 - 11^50)*t^20*B"}});
}

}  // namespace britton::detail
