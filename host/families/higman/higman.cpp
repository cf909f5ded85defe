#include "host/families/higman/higman.hpp"

#include <fmt/format.h>

#include "host/families/higman/normal_form.hpp"
#include "host/families/higman/pinches.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {
namespace {

class HigmanSolver final : public ReducingSolver {
 public:
  HigmanSolver(Workspace& workspace, Generator rank)
      : ReducingSolver(workspace, std::make_unique<HigmanStack>(workspace.circuit, rank),
                       std::make_unique<HigmanStack>(workspace.circuit, rank)),
        pinches_(rank, workspace.circuit.base()) {}

  using ReducingSolver::is_trivial;
  bool is_trivial(std::string_view letters) override {
    reducer().clear();
    pinches_.push_shortened(letters, reducer(), workspace().budget);
    return reducer().is_identity();
  }

  /// Residues stand for the exponents, so the unique form need not be short enough to print.
  std::uint64_t hash(Syllable word) override {
    constexpr std::int64_t prime = 2'147'483'579;
    std::uint64_t hash = 0;
    for (const Word form = unique_form(reduced(word), largest_limit).value(); const Syllable& s : form)
      hash = mix_hash(mix_hash(hash, s.symbol.generator()), workspace().circuit.residue(s.exponent, prime));
    return hash;
  }

  Syllable unique(Syllable word) override {
    const Word given = reduced(word);
    const std::optional<Word> form = unique_form(given, allowance(given));
    if (!form) workspace().budget.refuse(&Limits::circuit);
    return {workspace().program.add(*form), Int{1}};
  }

 private:
  /// In digits.
  std::uint64_t allowance(WordView word) {
    return 16 * word.size() + workspace().budget.limits().circuit / 4;
  }

  std::optional<Word> unique_form(WordView word, std::uint64_t most_digits) {
    return higman_normal_form(static_cast<HigmanStack&>(reducer()), workspace().circuit, word, most_digits);
  }

  /// A word whose unique form is out of all proportion stays as it is.
  Word normal_form(Word word) override {
    std::optional<Word> form = unique_form(word, allowance(word));
    return form ? *std::move(form) : std::move(word);
  }

  HigmanPinches pinches_;
};

/// Words here have a for a1, b for a2, and so on.
struct HigmanFamilies {
  int n;
  std::size_t q;

  [[nodiscard]] std::string letter(int i) const { return {static_cast<char>('a' + i % n)}; }
  [[nodiscard]] std::string relator(int i) const {
    return around(letter(i + 1), letter(i)) + inverse_letters(std::string(q, letter(i)[0]));
  }

  std::string scrambled(Random& random, std::size_t length) const {
    std::vector<std::string> relators;
    std::string letters;
    for (int i = 0; i < n; ++i) {
      relators.push_back(relator(i));
      letters += around(letter(i), "");
    }
    return scramble(random, length, letters, relators);
  }

  /// w(p,0) = a(p), and w(p,i+1) = w(p+1,i) a(p) w(p+1,i)^-1 is a(p) to tower(i+1).
  std::string tower(Random& random, std::size_t length) const {
    int p = static_cast<int>(random.below(static_cast<std::size_t>(n)));
    std::string word = letter(p);
    while (40 * word.size() <= 11 * length) word = around(word, letter(p += n - 1));
    return letter(p) + around(word, inverse_letters(letter(p)));
  }

  /// a2 passes all of a long word in a1 and a3, and is left over. Relators of the other side then ask
  /// again and again whether the whole is in <a1, a3>.
  std::string retest(Random& random, std::size_t length) const {
    std::string word = "b";
    while (4 * word.size() < length) word += random.percent(50) ? "aCac" : "ACAc";
    std::string questions;
    while (2 * questions.size() < length) questions += relator(2) + "bB";
    return around(word, questions);
  }
};

std::vector<Workload> workloads(HigmanFamilies makers) {
  std::vector<Workload> all;
  const auto add = [&](std::string_view name, std::string_view summary,
                       std::string (HigmanFamilies::*make)(Random&, std::size_t) const) {
    all.push_back({name, summary, [=](Random& random, std::size_t length, bool spoil) {
                     std::string word = (makers.*make)(random, length);
                     if (spoil) word = spoiled(random, std::move(word), 'a');
                     std::string text;
                     for (const char c : word)
                       text.append(text.empty() ? "" : "*")
                           .append(c < 'a' ? "A" : "a")
                           .append(std::to_string((c | 0x20) - 'a' + 1));
                     return Sample{std::move(text), !spoil, word.size()};
                   }});
  };
  add("scrambled", "relators and cancelling pairs, nested at random", &HigmanFamilies::scrambled);
  add("tower", "the commutator of a generator with a word for a tower power of it", &HigmanFamilies::tower);
  add("retest", "one long interval that just fails to be in <a1, a3>, again and again",
      &HigmanFamilies::retest);
  return all;
}

}  // namespace

std::unique_ptr<GroupSpec> higman_group(std::int64_t n, std::int64_t q) {
  auto group = std::make_unique<GroupSpec>();
  group->name = fmt::format("Higman({},{})", n, q);
  if (n < 4)
    throw UsageError(fmt::format("{}: n must be at least 4{}", group->name,
                                 n > 0 && q == 2 ? "; with fewer generators the group is trivial" : ""));
  if (n > max_higman_rank || q < 2 || q > Circuit::max_base) {
    throw UsageError(fmt::format("{}: n may be at most {}, and q from 2 to {}", group->name, max_higman_rank,
                                 Circuit::max_base));
  }
  group->alphabet = Alphabet::with_capitals(numbered_names("a", static_cast<std::size_t>(n)));
  for (std::int64_t i = 1; i <= n; ++i)
    group->relations.push_back(fmt::format("a{1}*a{0}*a{1}^-1 = a{0}^{2}", i, i % n + 1, q));
  group->method = fmt::format("reduction in an amalgam over <a1, a3>, on power circuits in base {}", q);
  group->base = q;
  group->is_torsion_free = true;
  group->has_normal_form = false;
  group->abilities = {Ability::word_problem, Ability::forms, Ability::orders, Ability::drawings,
                      Ability::lengths};
  if (n <= 26) group->workloads = workloads({static_cast<int>(n), static_cast<std::size_t>(q)});
  group->make_solver = [rank = static_cast<Generator>(n)](Workspace& workspace) {
    return std::make_unique<HigmanSolver>(workspace, rank);
  };
  return group;
}

}  // namespace britton::detail
