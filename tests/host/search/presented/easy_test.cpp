// Questions whose numbers are large, but whose answers follow from the kind of group.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "host/groups/cancellation.hpp"
#include "host/query/catalogue.hpp"
#include "host/search/presented/abelian.hpp"
#include "host/words/letters.hpp"
#include "tests/support/naive_britton.hpp"
#include "tests/support/one_method.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

using Cases = std::initializer_list<std::array<const char*, 2>>;

void expect_answers(const std::string& group, const std::string& command, Cases cases) {
  const BatchJob job = job_for(group, command);
  for (const auto& [query, answer] : cases)
    EXPECT_THAT(ask(job, query), StartsWith(answer)) << group << query;
}

TEST(AbelianGroups, TakeAnyExponent) {
  expect_answers("<a,b,c | [a,b], [a,c], [b,c]>", "solve",
                 {{"a^(10^8)*b = b*a^(10^8)", "trivial"},
                  {"(a*b)^tower(6) = b^tower(6)*a^tower(6)", "trivial"},
                  {"(a*b)^tower(6) = b^tower(6)*a^tower(6)*c", "nontrivial"}});
  // Z x Z/6, in which c is redundant and no relator is the commutator of a and c.
  const std::string mixed = "<a,b,c | [a,b], c = a*b^2, a^6 = b^12>";
  expect_answers(mixed, "order", {{"a/b^2", "6"}, {"(c/b^4)^tower(6)", "3"}, {"c^tower(6)", "infinite"}});
  expect_answers(mixed, "conjugate",
                 {{"c^(10^9) ~ a^(10^9)*b^(2*10^9)", "conjugate 1"}, {"c^(10^9) ~ a", "not-"}});
  expect_answers("<a | a^3000030>", "order", {{"a", "3000030"}, {"a^6", "500005"}, {"a^3000030", "1"}});
  expect_answers("<a,b | [a,b], a^2000003, b^3000017>", "order", {{"a*b", "6000043000051"}});
}

TEST(AbelianGroups, HaveTheOrdersThatTheirTablesGive) {
  Random random(2);
  int compared = 0;
  for (int trial = 0; trial < trials(40); ++trial) {
    std::string relators = "[a,b], [a,c], [b,c]";
    for (int row = 0; row < 3 + trial % 2; ++row)
      relators += fmt::format(", a^{}*b^{}*c^{}", between(random, -6, 6), between(random, -6, 6),
                              between(random, -6, 6));
    const std::string spelling = "<a,b,c | " + relators + ">";
    const Presentation presentation = read_presentation(spelling);
    Effort effort(1'000'000, 0);
    const Abelianisation abelian(3, presentation.relators, effort);
    Workspace workspace(3, 2);
    const BatchJob job = job_for(spelling);
    for (int query = 0; query < 5; ++query) {
      const std::string word = "a" + random_word(random, "abcABC", 6);
      Cursor cursor(word);
      const std::optional<mpz_class> order =
          abelian.order(workspace, Parser(presentation.alphabet, workspace).word(cursor));
      if (!order) continue;
      // Reduced forms do not use the matrix.
      const auto vanishes = [&](long n) {
        return ask_as(job, "reduce", fmt::format("({})^{}", word, n)) == "1";
      };
      const long n = order->get_si();
      ASSERT_TRUE(vanishes(n)) << spelling << word;
      for (long d = 2; d <= n; ++d) ASSERT_TRUE(n % d != 0 || !vanishes(n / d)) << spelling << word;
      ++compared;
    }
  }
  EXPECT_GT(compared, trials(150));
}

TEST(Towers, CancelOrHaveNoTorsion) {
  expect_answers("Free(2)", "solve",
                 {{"a^tower(6)*a^-tower(6)", "trivial"},
                  {"[a^tower(6), b]", "nontrivial"},
                  {"(a*b)^tower(6)*a*(A*B)^tower(6) = a", "trivial"},
                  {"(a*b*a*b)^tower(6)*a*b = (a*b)^(2*tower(6) + 1)", "trivial"},
                  {"(a*b*a*b)^tower(6)*a*b = (a*b)^(2*tower(6))", "nontrivial"},
                  {"(a^tower(5)*b)^tower(6) = a^tower(5)*(b*a^tower(5))^tower(6)*a^-tower(5)", "trivial"}});
  expect_answers("Surface(2)", "solve",
                 {{"[a1,b1]^tower(6)", "nontrivial"}, {"[a1^tower(6), b2]", "nontrivial"}});
  expect_answers("<a,b | a^2, b^3, (a*b)^7>", "solve",
                 {{"[a,b]^tower(6)", "nontrivial"},
                  {"[a,b]^tower(6)*a^2*[b,a]^tower(6)*b^3", "trivial"},
                  {"[a,b]^tower(6)*[b,a]^(tower(6) + 1)", "nontrivial"},
                  {"(a*b)^(7*tower(6))", "trivial"}});
}

// The powers are small enough to be written out, and large enough to be kept as powers.
TEST(FreeCancellation, KeepsTheConjugacyClass) {
  Random random(4);
  int emptied = 0;
  int trivial = 0;
  for (int trial = 0; trial < trials(600); ++trial) {
    const int order = trial % 4;
    const std::string u = "t" + random_word(random, "atAT", 4);
    std::string text = "1";
    for (std::size_t factors = 1 + random.below(3); factors > 0; --factors) {
      const std::string by = random_word(random, "atAT", 2);
      const std::int64_t n = between(random, -60, 60);
      const std::int64_t k = between(random, -2, 2);
      text += fmt::format("*(a*{0}{1}{2}A)^{3}*(a*{0}1*{4}1*{2}A)*(a*{0}{1}{1}{2}A)^{5}",
                          by.empty() ? "" : by + "*", u, inverse_letters(by), 2 * n - k,
                          k == 0 ? "" : copies(u, k) + "*", random.percent(80) ? -n : n);
    }
    const auto group = make_group(order == 0 ? "<a,t | >" : fmt::format("<a,t | a^{}>", order));
    Desk desk(*group, Budget(), false);
    Cursor cursor(text);
    const Syllable word = desk.parser.word(cursor);
    const std::optional<Word> core = cancel_freely(desk.workspace, word, order);
    ASSERT_TRUE(core) << text;
    const Syllable found{desk.workspace.program.add(*core), Int{1}};
    ASSERT_TRUE(desk.solver->conjugate({&word, 1}, {&found, 1})) << text;
    trivial += desk.solver->is_trivial(word) ? 1 : 0;
    emptied += core->empty() ? 1 : 0;
  }
  EXPECT_GT(emptied, trivial * 9 / 10);
  EXPECT_THAT(trivial, testing::AllOf(testing::Gt(trials(200)), testing::Lt(trials(550))));
}

TEST(FreeGroups, HaveConjugacyInAnyRank) {
  Random random(5);
  const BatchJob small = job_for("Free(3)", "conjugate");
  const BatchJob large = job_for("Free(200)", "conjugate");
  const auto renamed = [](std::string_view word) {
    std::string text = "1";
    for (const char c : word) text += fmt::format("*x{}^{}", 50 * (c & 3), exponent_of(c));
    return text;
  };
  int conjugates = 0;
  for (int trial = 0; trial < trials(200); ++trial) {
    const std::string u = copies(random_word(random, "abcABC", 4), between(random, 1, 3));
    const std::string w = random_word(random, "abcABC", 5);
    const std::string z = copies(u, between(random, -4, 4)) + random_word(random, "abcABC", 4);
    const std::string v = around(z, random.percent(70) ? u : inverse_letters(u));
    const std::string x = around(random.percent(70) ? z : z + "a", w);
    const std::string expected =
        ask(small, fmt::format("({})*1, ({})*1 ~ ({})*1, ({})*1", "aA" + u, "aA" + w, "aA" + v, "aA" + x));
    const std::string found =
        ask(large, fmt::format("{}, {} ~ {}, {}", renamed(u), renamed(w), renamed(v), renamed(x)));
    ASSERT_EQ(found.substr(0, 9), expected.substr(0, 9)) << u << " " << w << " " << v << " " << x;
    if (!found.starts_with("conjugate")) continue;
    ++conjugates;
    for (const auto& [from, to] : {std::pair(u, v), {w, x}})
      ASSERT_EQ(
          ask_as(large, "solve", fmt::format("({})^({}) = {}", renamed(from), found.substr(10), renamed(to))),
          "trivial");
  }
  EXPECT_THAT(conjugates, testing::AllOf(testing::Gt(trials(50)), testing::Lt(trials(170))));
}

TEST(CentralFactors, ComeOutOfPowers) {
  expect_answers("BS(2,2)", "solve",
                 {{"(a^2*t)^(10^7) = a^(2*10^7)*t^(10^7)", "trivial"},
                  {"(a^3*t)^tower(6) = a^(2*tower(6))*(a*t)^tower(6)", "trivial"},
                  {"(a^3*t)^tower(6) = a^(2*tower(6) + 2)*(a*t)^tower(6)", "nontrivial"},
                  {"(a^2*t)^(10^7)*a = a^(2*10^7 + 1)*t^(10^7)", "nontrivial"}});
  expect_answers("BS(3,-3)", "solve",
                 {{"(a^3*t)^(10^7 + 1) = a^3*t^(10^7 + 1)", "trivial"},
                  {"(a^3*t^2)^(10^7) = a^(3*10^7)*t^(2*10^7)", "trivial"},
                  {"(a^4*t)^(10^7) = (a*t)^(10^7)", "trivial"},
                  {"(a^4*t)^(10^7 + 1) = (a*t)^(10^7 + 1)", "nontrivial"}});
  expect_answers("G(2,-2)", "reduce", {{"(a^2*t^2)^(10^7)", "t^20000000*a^20000000"}});
}

TEST(FiniteGroups, KnowWhetherAMapIsOnto) {
  expect_answers("<a | a^5>", "automorphism",
                 {{"f := {a -> a^2}; f", "outer"},
                  {"f := {a -> a^2}; f^4", "identity"},
                  {"f := {a -> a^2}; g := {a -> a^3}; f^-1 = g", "identity"}});
  expect_answers("<a | a^6>", "automorphism", {{"f := {a -> a^2}; f", "error this map is no automorphism"}});
  expect_answers("<a,b | >", "automorphism", {{"f := {a -> a*b, b -> b}; f", "outer"}});
}

TEST(PolycyclicGroups, HaveAllTheirOrders) {
  expect_answers("<x,y,t | [x,y], x^t = y, y^t = x*y>", "order",
                 {{"x*y", "infinite"}, {"x^2/y", "infinite"}, {"x*t", "infinite"}});
  // The same with an involution that inverts the plane.
  expect_answers("<x,y,s,t | [x,y], x^t = y, y^t = x*y, s^2, x^s = X, y^s = Y, [s,t]>", "order",
                 {{"x*y*s", "2"}, {"x*y", "infinite"}, {"s*x*s*y", "infinite"}, {"s*s", "1"}});
}

TEST(LargeRatios, AreWrittenOut) {
  const std::int64_t q = 40'000;
  Random random(6);
  for (const std::int64_t m : {1, 2}) {
    const NaiveBritton naive(m, m * q);
    const std::string group = fmt::format("BS({},{})", m, m * q);
    const std::string mirror = fmt::format("BS({},{})", m * q, m);
    const auto mirrored = [](std::string word) {
      for (char& c : word) c = c == 't' ? 'T' : c == 'T' ? 't' : c;
      return word;
    };
    int conjugates = 0;
    for (int trial = 0; trial < trials(100); ++trial) {
      const std::string u = "a" + random_word(random, "aatAT", 7);
      const std::string v = around(random_word(random, "atAT", 4), random.percent(50) ? u : u + "a");
      const std::string commutator = u + v + inverse_letters(u) + inverse_letters(v);
      if (const std::optional<bool> verdict = naive.is_trivial(commutator)) {
        ASSERT_EQ(ask(group, "solve", commutator), *verdict ? "trivial" : "nontrivial") << commutator;
      }
      ASSERT_EQ(ask(group, "reduce", v), ask(group, "reduce", "(" + v + ")")) << v;
      const std::string found = ask(group, "conjugate", u + " ~ " + v).substr(0, 9);
      ASSERT_EQ(found, ask(mirror, "conjugate", mirrored(u) + " ~ " + mirrored(v)).substr(0, 9))
          << u << " " << v;
      conjugates += found == "conjugate" ? 1 : 0;
    }
    EXPECT_GT(conjugates, trials(30));
  }
}

TEST(Refusals, NameTheLimitThatWasMet) {
  // A right-angled Artin group: automatic, and neither abelian nor hyperbolic.
  BatchJob job;
  job.group = make_group("<a,b,c | [a,b], [b,c]>", {.steps = 3'000'000});
  EXPECT_THAT(ask(job, "(a*b)^(10^8) = a^(10^8)*b^(10^8)"), HasSubstr("--max-reduced-length"));
}

}  // namespace
}  // namespace britton::test
