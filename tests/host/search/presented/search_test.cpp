// Presented groups as users meet them: proofs for single queries, what is said where there is none, and that
// nothing depends on the order of the queries.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <set>
#include <thread>

#include "host/query/catalogue.hpp"
#include "host/words/letters.hpp"
#include "tests/support/one_method.hpp"

namespace britton::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

constexpr const char* four_strands = "<a,b,c | abaBAB, bcbCBC, acAC>";

BatchJob job_within(const std::string& text, std::uint64_t steps, const std::string& command = "solve") {
  BatchJob job = job_for("G(1,2)", command);
  SearchOptions options;
  options.steps = steps;
  job.group = find_group(text, options).method_for(find_command(command).needs, Caller::command_line);
  return job;
}

Description description_of(const BatchJob& job) {
  Budget budget;
  return describe(*job.group, budget);
}

/// By Artin's faithful action on the free group of w, x, y and z.
bool is_trivial_braid(const std::string& braid) {
  const std::array<std::string, 4> basis{"w", "x", "y", "z"};
  std::array<std::string, 4> images = basis;
  const auto conjugate = [](const std::string& g, const std::string& by) {
    std::string reduced;
    for (const char x : inverse_letters(by) + g + by) {
      if (!reduced.empty() && (reduced.back() ^ x) == 32) {
        reduced.pop_back();
      } else {
        reduced += x;
      }
    }
    return reduced;
  };
  for (const char letter : braid) {
    const auto i = static_cast<std::size_t>((letter | 32) - 'a');
    const auto [u, v] = std::pair{images[i], images[i + 1]};
    std::tie(images[i], images[i + 1]) =
        letter >= 'a' ? std::pair{conjugate(v, inverse_letters(u)), u} : std::pair{v, conjugate(u, v)};
  }
  return images == basis;
}

TEST(SingleProofs, DecideBraidsAsArtinsActionDoes) {
  const BatchJob job = job_for(four_strands);
  Random random(1);
  std::set<std::string> seen;
  for (int trial = 0; trial < trials(60); ++trial) {
    std::string word = scramble(random, 24, "abcABC", {"abaBAB", "bcbCBC", "acAC"});
    const std::size_t i = random.below(word.size() - 1);
    if (trial % 3 == 1) std::swap(word[i], word[i + 1]);
    if (trial % 3 == 2) word = around(random_word(random, "abcABC", 4), "bb") + "BB";
    ASSERT_EQ(*seen.insert(ask(job, word)).first, is_trivial_braid(word) ? "trivial" : "nontrivial") << word;
  }
  EXPECT_EQ(seen.size(), 2);
  EXPECT_EQ(ask(job, "(abaBAB)^tower(7)*a^(10^30)"), "nontrivial");
  EXPECT_EQ(ask(job, "w := (bcbCBC)^a; w^tower(7)"), "trivial");
  EXPECT_EQ(ask_as(job, "order", "a*C"), "infinite");
  EXPECT_EQ(ask_as(job, "conjugate", "a*c ~ a*b"), "not-conjugate");
  const std::string answer = ask_as(job, "conjugate", "a, b ~ b, c");
  ASSERT_THAT(answer, StartsWith("conjugate "));
  EXPECT_THAT(run_text(job, fmt::format("z := {}\na^z = b\nb^z = c\n", answer.substr(10))).lines,
              testing::Each("trivial"));
}

TEST(SingleProofs, GiveTheOrdersOfIntegerMatrices) {
  using Matrix = std::array<std::int64_t, 4>;
  const BatchJob job = job_for("<x,a,b | a*b*a = b*a*b, (a*b*a)^4, x = b^4>", "order");
  const std::map<char, Matrix> matrices{{'a', {1, 1, 0, 1}},
                                        {'A', {1, -1, 0, 1}},
                                        {'b', {1, 0, -1, 1}},
                                        {'B', {1, 0, 1, 1}},
                                        {'x', {1, 0, -4, 1}}};
  Random random(2);
  for (int trial = 0; trial < trials(50); ++trial) {
    const std::string word = random_word(random, "aabbABx", 6);
    Matrix g{1, 0, 0, 1};
    for (const char letter : word) {
      const Matrix& h = matrices.at(letter);
      g = {g[0] * h[0] + g[1] * h[2], g[0] * h[1] + g[1] * h[3], g[2] * h[0] + g[3] * h[2],
           g[2] * h[1] + g[3] * h[3]};
    }
    const std::int64_t trace = g[0] + g[3];
    const bool is_finite = std::abs(trace) < 2 || (g[1] == 0 && g[2] == 0);
    ASSERT_EQ(ask(job, word), is_finite ? std::string(1, "23461"[trace + 2]) : "infinite") << word;
  }
}

TEST(Heisenberg, HasUniqueFormsInARecursiveOrderAtOnce) {
  for (const char* text : {"<a,b,c | [a,b] = c, [a,c], [b,c]>", "<a,c,b | [a,b] = c, [a,c], [b,c]>"}) {
    const BatchJob job = job_for(text, "reduce");
    Random random(3);
    for (int trial = 0; trial < trials(40); ++trial) {
      const std::string word = random_word(random, "abcABC", trial % 4 == 0 ? 600 : 30);
      std::array<int, 3> sums{};
      for (const char letter : word) {
        const int sign = letter >= 'a' ? 1 : -1;
        sums[static_cast<std::size_t>((letter | 32) - 'a')] += sign;
        if ((letter | 32) == 'a') sums[2] -= sign * sums[1];
      }
      ASSERT_EQ(ask(job, word), ask(job, fmt::format("c^{2}*a^{0}*b^{1}", sums[0], sums[1], sums[2])))
          << word;
      ASSERT_EQ(ask_as(job, "solve", fmt::format("{} = a^{}*b^{}", word, sums[0], sums[1])),
                sums[2] == 0 ? "trivial" : "nontrivial");
    }
    EXPECT_EQ(ask(job, "(a*b)^300"), "a^300*b^300*c^-44850");
    EXPECT_EQ(ask(job, "a^50000*b*A^50000"), "b*c^50000");
    EXPECT_EQ(ask_as(job, "order", "c"), "infinite");
    EXPECT_EQ(ask_as(job, "length", "c^4"), "4");
    EXPECT_EQ(description_of(job).forms, "recursive");
  }
  // These two have complete rules in a recursive order as well, but they are automatic.
  EXPECT_EQ(ask("<a,b,c | [a,b] = c, [a,c], [b,c], c^3>", "length", "c^2"), "1");
  EXPECT_EQ(ask("<a,b,c | [a,b], c = a^3>", "reduce", "a^7"), "a*c^2");
}

TEST(Searches, SayWhatTheyHaveProved) {
  const auto described = [](const std::string& text) {
    const BatchJob job = job_for(text);
    const Description description = description_of(job);
    Budget budget;
    return fmt::format("{}|{}|{}|{}", description.method, description.completeness, description.order,
                       job.group->presented->hyperbolicity(budget));
  };
  EXPECT_THAT(described("<a,b | a^2, b^3, (a*b)^5>"), HasSubstr("|yes|60|proved, as the group is finite"));
  EXPECT_THAT(described(symmetric_group(9)), AllOf(HasSubstr("Knuth-Bendix"), HasSubstr("|yes|362880|")));
  EXPECT_THAT(described("<a | a^12>"), HasSubstr("|yes|12|"));
  EXPECT_THAT(described("<a,b | a^2, b^3, (a*b)^7>"),
              HasSubstr("134 multiplier states|yes|infinite|proved, with 32 word"));
  EXPECT_THAT(described("Surface(200)"), AllOf(StartsWith("Dehn"), HasSubstr("|yes|infinite|proved")));
  EXPECT_THAT(described("<a,b,c | a^2, b^2, c^2, (a*b)^2, (b*c)^3, (a*c)^6>"), HasSubstr("generate Z^2"));
  EXPECT_THAT(described("<a,b | a^3 = b^5>"), HasSubstr("a^3 and a*b generate Z^2"));
  for (const char* flat : {"<a,b | a^2, b^3, (a*b)^6>", "<a,b | a*b*a = b*a*b>"}) {
    EXPECT_THAT(described(flat), AllOf(HasSubstr("|not proved hyperbolic"), HasSubstr("generate Z^2")));
    EXPECT_THAT(run_text(job_for(flat, "length"), "(a*b*a*B)^200*(b*A*B*A)^200*a\n(a*b*a*B)^(10^30)\n").lines,
                ElementsAre("1", AllOf(StartsWith("error"), HasSubstr("--max-reduced-length"))));
  }
}

TEST(Searches, ClaimNothingWithoutAProofAndNameTheLimit) {
  // It has no finite quotient but 1, though it is infinite. The last relator keeps it from being recognised.
  const std::string higman = "<a,b,c,d,e | a^b = a^2, b^c = b^2, c^d = c^2, d^a = d^2, e>";
  const BatchJob job = job_within(higman, 4'000'000);
  EXPECT_THAT(run_text(job, "a\n(a^2)^b = a^4\n").lines,
              ElementsAre(AllOf(StartsWith("unknown no rule"), HasSubstr("rules were not complete"),
                                HasSubstr("--max-search")),
                          "trivial"));
  for (const char* command : {"reduce", "length", "order", "centraliser"})
    EXPECT_THAT(ask_as(job, command, "a"), StartsWith("unknown "));
  EXPECT_THAT(ask_as(job, "conjugate", "a ~ c"), StartsWith("unknown "));
  EXPECT_THAT(description_of(job).completeness, StartsWith("no; "));
  EXPECT_EQ(description_of(job).order, "not known");

  SearchOptions endless;
  endless.steps = largest_limit;
  endless.seconds = 0.05;
  BatchJob hurried = job;
  hurried.group = make_group(higman, endless);
  EXPECT_THAT(ask(hurried, "a"), testing::EndsWith("(--search-time)"));
  EXPECT_THAT(ask("<a,b | a^(10^9)*b^(10^9), (a*b^7)^2>", "reduce", "a"),
              AllOf(StartsWith("unknown"), HasSubstr("100000 letters")));
}

TEST(Searches, UseTheRelatorsOfAPresentationThatIsTooLargeForThem) {
  EXPECT_THAT(run_text(job_for("<a,b,c | a^(10^9), [a,b], [b,c]>"), "[a,b]^c*[c,b]\nb\n[a,c]\n").lines,
              ElementsAre("trivial", "nontrivial", StartsWith("unknown")));
}

TEST(Threads, AndTheOrderOfQueriesChangeNoAnswerInAPresentedGroup) {
  Random random(4);
  std::vector<std::string> queries;
  for (int i = 0; i < trials(24); ++i) {
    const std::string u = random_word(random, "abcABC", 8);
    std::string v = u;
    random.shuffle(v);
    queries.push_back(fmt::format("{} ~ ({})^({})", u, v, random_word(random, "abcABC", 5)));
  }
  constexpr std::uint64_t steps = 1'500'000;
  BatchJob job = job_within(four_strands, steps, "conjugate");
  const std::vector<std::string> expected =
      run_text(job, fmt::format("{}\n", fmt::join(queries, "\n"))).lines;
  ASSERT_THAT(expected,
              AllOf(testing::Contains("not-conjugate"), testing::Contains(StartsWith("conjugate "))));

  job = job_within(four_strands, steps, "conjugate");
  std::vector<std::string> answers(queries.size());
  std::vector<std::jthread> threads;
  for (std::size_t first = 0; first < 3; ++first) {
    threads.emplace_back([&, first] {
      for (std::size_t i = queries.size(); i-- > 0;) {
        if (i % 3 == first) answers[i] = ask(job, queries[i]);
      }
    });
  }
  threads.clear();
  EXPECT_EQ(answers, expected);
}

TEST(Searches, GoOnAfterAStopAsIfThereHadBeenNone) {
  constexpr std::uint64_t steps = 6'000'000;
  const auto route_of = [](int stops) {
    std::atomic<bool> stop = false;
    SearchOptions options;
    options.steps = steps;
    options.progress = [&](const std::string& text) { stop = stop || (!text.empty() && stops-- > 0); };
    PresentedGroup group(read_presentation(four_strands), options);
    Budget budget({}, {}, &stop);
    std::vector<PresentedGroup::Entry> entries;
    std::string trace;
    for (bool goes_on = true; goes_on;) {
      try {
        goes_on = group.extend(Route::elements, entries, budget);
      } catch (const Stopped&) {
        stop = false;
        trace = "stopped ";
      }
    }
    for (const auto& [finding, round] : entries)
      trace += fmt::format("{} {},", round,
                           finding == nullptr             ? 0
                           : finding->action() != nullptr ? finding->action()->points()
                                                          : 1);
    return trace + group.why_incomplete(Route::elements);
  };
  EXPECT_EQ(route_of(1), "stopped " + route_of(0));
}

}  // namespace
}  // namespace britton::test
