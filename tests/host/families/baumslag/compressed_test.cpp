// Programs, Baumslag-Solitar groups, normal forms and conjugacy.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>

#include "host/words/letters.hpp"
#include "tests/support/naive_britton.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

TEST(Programs, DeepTowersOnBothEngines) {
  for (const auto& [engine, depth] : {std::pair{Engine::sequential, 100000}, std::pair{Engine::tbb, 60}}) {
    std::string text = "w0 := t\n";
    for (int i = 0; i < depth; ++i) text += fmt::format("w{} := b*w{}*a*w{}^-1*B\n", i + 1, i, i);
    text += fmt::format("w{0} = t^tower({0})\nw{0} = t^(tower({0}) - 1)\n", depth);
    BatchJob job = job_for("G(1,2)");
    job.engine = engine;
    EXPECT_THAT(run_text(job, text).lines, testing::ElementsAre("trivial", "nontrivial"));
  }
}

TEST(Programs, PowersOfConjugatesAreNotWrittenOut) {
  BatchJob job = job_for("G(1,2)");
  EXPECT_EQ(ask(job, "w := b*t*a*T*B*b*b*t*B*B; (w/w*T*a*t)^(2*tower(9)) = a^tower(9)"), "trivial");
  job.cross_check = true;
  EXPECT_EQ(ask(job, "(a*b*t*B*A)^tower(9) = a*b*t^tower(9)*B*A"), "trivial");
  EXPECT_EQ(ask(job, "(a*t)^(2^10) = a^(2^1024 - 1)*t^1024"), "trivial");
  EXPECT_EQ(ask(job, "[t^-5*a*t^5, a]^(10^300)"), "trivial");
}

// Remark 36 of Mattes and Weiß.
TEST(Solitar, Remark36) { EXPECT_EQ(ask("BS(2,3)", "reduce", "t^-2*a^3*t^2*a^2*t^-2*a^6*t^2"), "a^6"); }

TEST(Solitar, NoWordOfAProgramIsTakenForB) {
  for (const char* group : {"BS(1,2)", "BS(2,-6)"}) {
    BatchJob job = job_for(group);
    job.engine = Engine::tbb;
    EXPECT_THAT(run_text(job, "w := a*t\nw = a*t\nw*a/w = t").lines,
                testing::ElementsAre("trivial", "nontrivial"));
    EXPECT_THAT(run_text(job, "(a*t)^2 = a*t*a*t\n(a*t)^2 = a*t*a*t").lines,
                testing::ElementsAre("trivial", "trivial"));
    job.command = &find_command("reduce");
    EXPECT_EQ(ask(job, "w := a*t; w*a/w"), ask(group, "reduce", "a*t*a*T*A"));
  }
}

TEST(Solitar, TowersOnBothGenerators) {
  BatchJob job = job_for("BS(2,-6)");
  job.cross_check = true;
  EXPECT_EQ(ask(job, "t^tower(8)*a^(2*tower(7))*t^-tower(8) = a^(-2*3^(tower(8) + tower(6)))"), "trivial");
  EXPECT_EQ(ask(job, "t^tower(8)*a^tower(7)*t^-tower(8) = a^(-3^(tower(8) + tower(6)))"), "nontrivial");
  EXPECT_THAT(ask(job, "b"), StartsWith("error unknown name 'b'"));
  EXPECT_EQ(ask("BS(2,3)", "solve", "[t^tower(9)*a^0, t]"), "trivial");
  EXPECT_THAT(ask("BS(6,3)", "solve", "t^-(10^12)*a^3*t^(10^12)"), HasSubstr("--max-digits"));
}

struct TestedGroup {
  Exponents exponents;
  bool with_b;

  [[nodiscard]] std::string name() const { return exponents.group(with_b ? "G" : "BS"); }
};

class Words : public testing::TestWithParam<TestedGroup> {
 protected:
  std::string random_word(std::size_t length, std::string_view letters) {
    std::string word = "aA";
    for (std::size_t i = random.below(length + 1); i > 0; --i) word += random.pick(letters);
    return word;
  }
  std::string random_word(std::size_t length) {
    return random_word(length, GetParam().with_b ? "aAtTbB" : "aAtT");
  }

  std::vector<std::string> answers(const std::string& command, const std::vector<std::string>& queries,
                                   Engine engine = Engine::sequential) {
    BatchJob job = job_for(GetParam().name(), command);
    job.engine = engine;
    std::string text;
    for (const std::string& query : queries) text += query + "\n";
    const Printed printed = run_text(job, text);
    EXPECT_GT(engine == Engine::tbb ? printed.stages.of("tree")
                                    : printed.stages.of("stack") + printed.stages.of("machine words"),
              0);
    return printed.lines;
  }

  /// Where m does not divide n, there is no tree algorithm.
  [[nodiscard]] static bool has_tree() {
    const auto [m, n] = GetParam().exponents;
    return n % m == 0 || (GetParam().with_b && m % n == 0);
  }

  /// The query that `value`, with its definitions in front, stands for in `pattern`.
  static std::string substitute(const std::string& value, const std::string& pattern) {
    const std::size_t split = value.rfind(';') + 1;
    return value.substr(0, split) + "z := " + value.substr(split) + ";" + pattern;
  }

  Random random{static_cast<std::uint64_t>(GetParam().exponents.m * 100 + GetParam().exponents.n)};
  const NaiveBritton naive{GetParam().exponents.m, GetParam().exponents.n, 2000};
};

TEST_P(Words, ReduceIsANormalFormThatReadsBack) {
  std::vector<std::string> words;
  std::vector<std::string> equations;
  for (int trial = 0; trial < trials(100); ++trial) {
    const std::string word = tricky_word(random, GetParam().exponents, GetParam().with_b);
    const std::size_t cut = random.below(word.size());
    const std::string front = random_word(6);
    words.insert(words.end(), {front + word.substr(0, cut), front + inverse_letters(word.substr(cut))});
    equations.push_back(word);
  }
  const std::vector<std::string> forms = answers("reduce", words);
  const std::vector<std::string> verdicts = answers("solve", equations);
  if (has_tree()) {
    EXPECT_EQ(answers("reduce", words, Engine::tbb), forms);
  }
  std::vector<std::string> read_back;
  for (std::size_t i = 0; i < words.size(); ++i) {
    read_back.push_back(substitute(forms[i], "z = " + words[i]));
    ASSERT_EQ(forms[i] == forms[i ^ 1], verdicts[i / 2] == "trivial") << words[i] << " " << words[i ^ 1];
    ASSERT_EQ(verdicts[i / 2] == "trivial",
              naive.is_trivial(equations[i / 2]).value_or(verdicts[i / 2] == "trivial"))
        << equations[i / 2];
  }
  EXPECT_EQ(answers("solve", read_back), std::vector<std::string>(words.size(), "trivial"));
}

TEST_P(Words, OnlyTheIdentityHasFiniteOrder) {
  std::vector<std::string> words;
  std::vector<std::string> orders;
  for (int trial = 0; trial < trials(40); ++trial) {
    const std::string word = tricky_word(random, GetParam().exponents, GetParam().with_b);
    const std::optional<bool> is_trivial = naive.is_trivial(word);
    if (!is_trivial) continue;
    words.push_back(trial % 2 == 0 ? word : "(" + word + ")^(10^30)");
    orders.emplace_back(*is_trivial ? "1" : "infinite");
  }
  EXPECT_EQ(answers("order", words), orders);
  if (has_tree()) {
    EXPECT_EQ(answers("order", words, Engine::tbb), orders);
  }
}

class ConjugateWords : public Words {};

TEST_P(ConjugateWords, ConjugatesAreFound) {
  std::vector<std::string> queries;
  std::vector<std::string> checks;
  const std::string flat(static_cast<std::size_t>(std::abs(GetParam().exponents.m)), 'a');
  for (int trial = 0; trial < trials(300); ++trial) {
    std::string u = trial % 3 == 0 ? random_word(14, "aAtT") : random_word(14);
    if (trial % 10 == 1)
      u = random_word(6, "tT") + flat + random_word(6, "t") + flat + flat + random_word(3, "t");
    if (trial % 10 == 2 && GetParam().with_b)
      u = "B" + flat + random_word(2, "tT") + "b" + random_word(6, "aAt") + "BatATAtaTb" +
          random_word(3, "at");
    if (trial % 10 == 4 && GetParam().with_b)
      u = "B" + flat + "b" + random_word(6, "aAt") + "Bt" + flat + "b" + random_word(3, "at");
    if (trial % 7 == 0) u += u + u;
    const std::string z = random_word(10);
    const std::string v = inverse_letters(z) + u + z;
    queries.push_back(fmt::format("{} ~ {}", u, v));
    checks.push_back(fmt::format("Z := z^-1; Z*{}*z = {}", u, v));
  }
  const std::vector<std::string> found = answers("conjugate", queries);
  for (std::size_t i = 0; i < queries.size(); ++i) {
    ASSERT_THAT(found[i], StartsWith("conjugate ")) << queries[i];
    checks[i] = substitute(found[i].substr(10), checks[i]);
  }
  EXPECT_EQ(answers("solve", checks), std::vector<std::string>(checks.size(), "trivial"));
  if (!has_tree()) return;
  for (const std::string& line : answers("conjugate", queries, Engine::tbb))
    EXPECT_THAT(line, StartsWith("conjugate "));
}

// Every `conjugate` is confirmed by the program itself, so it is `not-conjugate` that needs an oracle.
TEST_P(ConjugateWords, NoShortConjugatorIsMissed) {
  std::vector<std::string> ball{""};
  for (std::size_t i = 0; ball[i].size() < 3; ++i) {
    for (const char letter : std::string_view(GetParam().with_b ? "aAtTbB" : "aAtT"))
      ball.push_back(ball[i] + letter);
  }
  std::vector<std::pair<std::string, std::string>> pairs;
  std::vector<std::string> queries;
  for (int trial = 0; trial < trials(60); ++trial) {
    const std::string u = trial % 2 == 0 ? random_word(7, "aAtT") : random_word(7);
    std::string v = u;
    random.shuffle(v);
    pairs.emplace_back(u, trial % 3 == 0 ? v + "a" : v);
    queries.push_back(u + " ~ " + pairs.back().second);
  }
  const std::vector<std::string> found = answers("conjugate", queries);
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (found[i].starts_with("conjugate ")) continue;
    ASSERT_EQ(found[i], "not-conjugate") << queries[i];
    for (const std::string& z : ball) {
      ASSERT_NE(
          naive.is_trivial(
              inverse_letters(z).append(pairs[i].first).append(z).append(inverse_letters(pairs[i].second))),
          true)
          << queries[i];
    }
  }
  EXPECT_GT(std::count(found.begin(), found.end(), "not-conjugate"), 3);
}

std::vector<TestedGroup> subjects(const std::string& command) {
  std::vector<TestedGroup> all;
  all.reserve(2 * baumslag_groups.size());
  for (const Exponents exponents : baumslag_groups) all.push_back({exponents, true});
  for (const Exponents exponents : {Exponents{2, 1}, {-6, 2}, {2, 3}, {6, -4}})
    all.push_back({exponents, true});
  for (const Exponents exponents :
       {Exponents{1, 2}, {1, -3}, {2, -2}, {2, 4}, {4, 12}, {2, 3}, {3, -2}, {4, 6}, {6, 3}, {2, -1}})
    all.push_back({exponents, false});
  std::erase_if(all, [&](const TestedGroup& subject) {
    return !job_for(subject.name()).group->has(find_command(command).needs);
  });
  return all;
}

std::string subject_name(const testing::TestParamInfo<TestedGroup>& subject) {
  return test_name(subject.param.name());
}

INSTANTIATE_TEST_SUITE_P(In, Words, testing::ValuesIn(subjects("reduce")), subject_name);
INSTANTIATE_TEST_SUITE_P(In, ConjugateWords, testing::ValuesIn(subjects("conjugate")), subject_name);

TEST(AnyRatio, AMirrorImageHasTowersAndWorkloadsOnBothEngines) {
  BatchJob job = job_for("G(2,1)");
  job.cross_check = true;
  EXPECT_EQ(ask(job, "b*t^-tower(50)*a*t^tower(50)*B = t^tower(51)"), "trivial");
  Random random(1);
  for (const char* family : {"tower", "scrambled", "zigzag"}) {
    for (const bool spoil : {false, true})
      EXPECT_EQ(ask(job, job.group->workload(family).make(random, 2000, spoil).text),
                spoil ? "nontrivial" : "trivial");
  }
}

TEST(AnyRatio, WrittenOutExponentsStopAtTheirLimit) {
  EXPECT_EQ(ask("G(2,3)", "solve", "b*t^200*a^(2^200)*t^-200*B = t^(3^200)"), "trivial");
  EXPECT_EQ(ask("G(2,3)", "solve", "b^(10^30)*t*B^(10^30)*a"), "nontrivial");
  EXPECT_THAT(ask("G(2,3)", "solve", "B*t^tower(9)*b"), HasSubstr("--max-digits"));
  EXPECT_THAT(job_for("<a,b | (a^2)^(a^b) = a^3>").group->method, HasSubstr("no efficient algorithm"));
}

TEST(AnyRatio, AChainAgreesWithItsImageInBaumslagsGroup) {
  Random random(2);
  for (const std::int64_t q : {2, -3}) {
    const std::string chain = fmt::format("<z,y,x,w | z*y/z = y^{0}, w^(x^-1) = w^{0}, y*x = x^{0}*y>", q);
    const BatchJob solve = job_for(chain);
    const BatchJob reduce = job_for(chain, "reduce");
    const NaiveBritton naive(1, q);
    const std::vector<std::string> relators{"xwX" + copies("W", q), "yxY" + copies("X", q),
                                            "zyZ" + copies("Y", q)};
    for (int trial = 0; trial < trials(100); ++trial) {
      std::string word = scramble(random, 50, "wxyzWXYZ", relators);
      if (trial % 2 == 0) std::swap(word[0], word[random.below(word.size())]);
      std::string image;
      for (const char c : word) image += around(copies("b", (c | 0x20) - 'w'), c < 'a' ? "A" : "a");
      const std::optional<bool> is_trivial = naive.is_trivial(image);
      if (!is_trivial) continue;
      ASSERT_EQ(ask(solve, word), *is_trivial ? "trivial" : "nontrivial") << word;
      const std::size_t cut = 1 + random.below(word.size() - 1);
      ASSERT_EQ(ask(reduce, word.substr(0, cut)) == ask(reduce, inverse_letters(word.substr(cut))),
                *is_trivial)
          << word;
    }
  }
}

TEST(Printing, FollowsTheCircuitAndAvoidsTheUsersNames) {
  EXPECT_EQ(ask("G(1,2)", "reduce", "bB"), "1");
  EXPECT_EQ(ask("G(1,2)", "reduce", "b*t^tower(50)*a*t^-tower(50)*B"), "t^tower(51)");
  EXPECT_EQ(ask("G(1,2)", "reduce", "a^(1 - 2^200)"), "a^-(2^200-1)");
  std::string text = "_z1 := a; n := 100\n";
  for (int i = 0; i < 300; ++i) text += "n := 2^(n + 5) - 2^n + n\n";
  const std::string form = ask("G(1,2)", "reduce", text + "a^n");
  EXPECT_THAT(form, StartsWith("__z1:="));
  EXPECT_EQ(ask("G(1,2)", "solve", text + form + " = _z1^n"), "trivial");
}

}  // namespace
}  // namespace britton::test
