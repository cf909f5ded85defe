#include "host/tree/known_answers.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/groups/baumslag/baumslag.hpp"
#include "host/words/letters.hpp"
#include "host/words/parser.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::detail {
namespace {

/// The two relators, and near misses. Three stand between u and its inverse, in two leaves that meet inside.
bool passes_on_letters(const MakeTreeEngine& make, const BaumslagShape& shape, const std::string& u) {
  const std::string relator = "t" + std::string(static_cast<std::size_t>(shape.p), 'a') + "T" +
                              std::string(static_cast<std::size_t>(shape.p * shape.q), 'A');
  const std::vector<std::string> words{relator, around(u, "baBT"), around(u, "baBa"), around(u, "Btba")};
  const TreeOptions options{.leaf_size = static_cast<std::uint32_t>(u.size() + 2),
                            .schedule = Schedule::paper};
  Budget budget;
  return make(shape, options)
             ->are_trivial(std::vector<std::string_view>(words.begin(), words.end()), budget) ==
         std::vector{true, true, false, false};
}

std::int64_t count_bs(const Program& program, Syllable word) {
  std::int64_t count = 0;
  for_each_generator(program, word, [&](Syllable power) {
    count += power.symbol == gen_b ? magnitude(power.exponent.low) : 0;
    return true;
  });
  return count;
}

/// Programs, in a group where q is negative and shares a factor with p. The large numbers are given, and
/// meet only at the seam of two halves: a level with large numbers takes many launches, but no
/// more for many kinds of merge than for one.
bool passes_on_programs(const MakeTreeEngine& make) {
  const auto group = baumslag_group(2, -12);
  Workspace workspace(group->alphabet.rank(), group->base);
  Parser parser(group->alphabet, workspace);
  const auto parse = [&](std::string_view text) {
    Cursor cursor(text);
    return parser.word(cursor);
  };
  // Lemma 53 with two peaks, on numbers so long that each sort takes several tiles. Odd powers of a keep each
  // half from cancelling in itself.
  const Word halves{parse("t^-(6^70)*a^(7^1500)*t^(6^70)*a^3*t^-(6^70)*a"),
                    parse("A*t^(6^70)*a^21*t^-(6^70)*a^(5^1800)*t^(6^70)")};
  const Word words{{workspace.program.add(halves), Int{1}}};
  const auto engine = make(*group->shape, {.leaf_size = 1, .schedule = Schedule::paper, .garbage_slack = 0});
  const std::vector<Word> reduced = engine->reduce(words, workspace);
  const auto stack = group->make_solver(workspace);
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
  // The groups take the three loops of a leaf. In the last no logarithm fixes a power of t, so its word needs
  // Lemma 57.
  return passes_on_letters(make, {1, 2, true}, "TTatBatbTa") &&
         passes_on_letters(make, {1, 3, true}, "TTaatt") && passes_on_letters(make, {2, 3, true}, "aaTT") &&
         passes_on_letters(make, {2, 1, true}, "BabtBabTatBabtBa") && passes_on_programs(make);
}

}  // namespace britton::detail
