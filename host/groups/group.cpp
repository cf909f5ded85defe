#include "host/groups/group.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "host/syntax/cursor.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {

namespace {

[[noreturn]] void missing() { throw std::logic_error("a group lists a command that its solver lacks"); }

}  // namespace

const Workload& GroupSpec::workload(std::string_view family) const {
  std::string known;
  for (const Workload& candidate : workloads) {
    if (candidate.name == family) return candidate;
    known += fmt::format("\n  {:<10} {}", candidate.name, candidate.summary);
  }
  throw UsageError(fmt::format("{} has no family '{}'{}{}", name, excerpt(family),
                               known.empty() ? "" : "; it has", known));
}

bool GroupSpec::has(Ability ability) const { return std::ranges::count(abilities, ability) > 0; }

bool ProgramSolver::is_trivial(std::string_view letters) {
  const Syllable word = add_letters(workspace_->program, letters);
  const bool verdict = is_trivial(word);
  forget(word.symbol);
  workspace_->program.truncate(word.symbol);
  return verdict;
}

Word ProgramSolver::multiply(WordView u, WordView v) {
  Program& program = workspace_->program;
  const WordView factors = program.factors(reduce({program.add(concatenate({u, v})), Int{1}}).symbol);
  return {factors.begin(), factors.end()};
}

bool Solver::is_member(Syllable /*word*/, std::string* /*explanation*/) { missing(); }
std::optional<std::uint64_t> Solver::order(Syllable /*word*/) { missing(); }
Word Solver::centraliser(WordView /*us*/) { missing(); }
std::optional<std::vector<mpz_class>> Solver::knapsack(Syllable /*target*/, WordView /*factors*/) {
  missing();
}
std::uint64_t Solver::hash(Syllable /*word*/) { missing(); }
Syllable Solver::reduce(Syllable /*word*/) { missing(); }
std::optional<Syllable> Solver::conjugate(WordView /*us*/, WordView /*vs*/) { missing(); }

}  // namespace britton::detail
