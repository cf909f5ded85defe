// Growth, cogrowth and lengths, against published series, matrices, and all words written out.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>
#include <set>

#include "host/counting/series.hpp"
#include "host/words/letters.hpp"
#include "tests/support/naive_britton.hpp"
#include "tests/support/samples.hpp"

namespace britton::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

using Series = std::vector<mpz_class>;

std::shared_ptr<const GroupSpec> counted_group(const std::string& spelling) {
  return find_group(spelling).method_for(Ability::lengths, Caller::command_line);
}

Series growth_of(const std::string& group, std::optional<std::uint64_t> radius,
                 const CountingTerms& terms = {}) {
  Series rows;
  count_elements(*counted_group(group), radius, terms, [&](std::uint64_t length, const mpz_class& elements) {
    EXPECT_EQ(length, rows.size());
    rows.push_back(elements);
  });
  return rows;
}

std::vector<std::vector<std::string>> spheres(const std::string& group, std::uint64_t radius,
                                              unsigned threads = 1) {
  std::vector<std::vector<std::string>> rows(radius + 1);
  list_elements(*make_group(group), radius, {threads},
                [&](std::uint64_t length, std::string_view element) { rows[length].emplace_back(element); });
  return rows;
}

/// All trivial words, and the reduced ones.
std::array<Series, 2> cogrowth_of(const std::string& group, std::uint64_t longest, unsigned threads = 1) {
  std::array<Series, 2> rows;
  count_trivial_words(*counted_group(group), longest, {threads},
                      [&](std::uint64_t, const mpz_class& words, const mpz_class& reduced) {
                        rows[0].push_back(words);
                        rows[1].push_back(reduced);
                      });
  return rows;
}

/// The first coefficients of a fraction whose denominator begins with 1.
Series expanded(const std::vector<int>& numerator, const std::vector<std::vector<int>>& denominators,
                std::size_t last) {
  Series series(numerator.begin(), numerator.end());
  series.resize(last + 1);
  for (const std::vector<int>& factor : denominators) {
    for (std::size_t n = 0; n <= last; ++n) {
      for (std::size_t i = 1; i < factor.size() && i <= n; ++i) series[n] -= factor[i] * series[n - i];
    }
  }
  return series;
}

std::vector<std::string> longer_words(const std::vector<std::string>& words, std::string_view letters) {
  std::vector<std::string> longer;
  for (const std::string& word : words) {
    for (const char letter : letters) longer.push_back(word + letter);
  }
  return longer;
}

TEST(Growth, HasThePublishedSeries) {
  // Cannon, The combinatorial structure of cocompact discrete hyperbolic groups. No ball is so large.
  EXPECT_EQ(growth_of("Surface(2)", 300), expanded({1, 2, 2, 2, 1}, {{1, -6, -6, -6, 1}}, 300));
  EXPECT_EQ(growth_of("Free(3)", 100), expanded({1, 1}, {{1, -5}}, 100));
  EXPECT_EQ(growth_of("<x,y | [x,y]>", 50), expanded({1, 2, 1}, {{1, -1}, {1, -1}}, 50));
  EXPECT_EQ(growth_of("BS(1,1)", 50), expanded({1, 2, 1}, {{1, -1}, {1, -1}}, 50));
  // Collins, Edjvet and Gill, Growth series for the group <x, y | x^-1 y x = y^l>.
  EXPECT_EQ(growth_of("BS(1,2)", 17),
            expanded({1, 3, 6, 6, 1, -1, -2, -12, -14, 0, -2, -8, 6, 12, 4},
                     {{1, -1, 0, -2}, {1, 0, -1, 0, 0, -2}, {1, 0, -1, 0, 0, -2}}, 17));
}

TEST(Growth, EndsWithAFiniteGroup) {
  // The permutations of four things by their inversions.
  const std::string s4 = "<a,b,c | a^2, b^2, c^2, (a*b)^3, (b*c)^3, (a*c)^2>";
  EXPECT_THAT(growth_of(s4, {}), ElementsAre(1, 3, 5, 6, 5, 3, 1));
  EXPECT_THAT(growth_of(s4, 8), ElementsAre(1, 3, 5, 6, 5, 3, 1, 0, 0));
  EXPECT_THAT(growth_of("<a,b | a, b^4>", {}), ElementsAre(1, 2, 1));
  EXPECT_THROW(growth_of("BS(1,2)", {}), UsageError);
  EXPECT_THROW(growth_of("HydraHNN(2)", 3), UsageError);
}

TEST(Growth, ListsWhatReducePrintsForAllShortWords) {
  const std::array<std::tuple<const char*, const char*, std::size_t>, 8> cases{
      {{"G(1,2)", "atbATB", 5},
       {"G(2,3)", "atbATB", 4},
       {"G(6,2)", "atbATB", 4},
       {"G(1,30000)", "atbATB", 5},  // Some exponents are past a machine word.
       {"<x,y | x^(x^y) = x^2>", "xyXY", 6},
       {"<a,b,c,d | b*a/b = a^2, c*b/c = b^2, d*c/d = c^2, a*d/a = d^2>", "abcdABCD", 4},
       {"<a,b,c | c = a*b, a^2, b^3, c^7>", "abcABC", 4},
       {"<a,b,c | [a,b] = c, [a,c], [b,c]>", "abcABC", 4}}};
  for (const auto& [group, letters, radius] : cases) {
    const auto listed = spheres(group, radius);
    const Series counts = growth_of(group, radius);
    std::set<std::string> seen{"1"};
    std::vector<std::string> words{""};
    EXPECT_THAT(listed[0], ElementsAre("1"));
    for (std::size_t length = 1; length <= radius; ++length) {
      words = longer_words(words, letters);
      std::multiset<std::string> fresh;
      for (const std::string& form :
           run_text(job_for(group, "reduce"), fmt::format("{}\n", fmt::join(words, "\n"))).lines) {
        if (seen.insert(form).second) fresh.insert(form);
      }
      EXPECT_EQ(std::multiset(listed[length].begin(), listed[length].end()), fresh) << group << length;
      EXPECT_EQ(counts[length], fresh.size()) << group << length;
    }
  }
}

TEST(Growth, DoesNotDependOnThreads) {
  EXPECT_EQ(spheres("G(1,2)", 7, 1), spheres("G(1,2)", 7, 3));
  EXPECT_EQ(cogrowth_of("G(1,2)", 13, 1), cogrowth_of("G(1,2)", 13, 3));
}

TEST(Growth, ForeseesTheNextSphere) {
  Outlook last;
  const Series counts = growth_of("G(1,2)", 8, {.progress = [&](const Outlook& next) { last = next; }});
  EXPECT_EQ(last.length, 8U);
  EXPECT_EQ(last.done, 1);
  EXPECT_GT(last.elements, counts[8].get_d());
  EXPECT_LT(last.elements, 1.5 * counts[8].get_d());
}

TEST(Cogrowth, CountsTheWordsThatBrittonsLemmaFindsTrivial) {
  for (const auto& [m, n, letters, longest] :
       {std::tuple{1, 2, "atbATB", 6U}, {1, -1, "atAT", 7U}, {2, 3, "atAT", 7U}}) {
    const NaiveBritton naive(m, n);
    std::array<Series, 2> expected;
    std::vector<std::string> words{""};
    for (std::size_t length = 0; length <= longest; ++length) {
      if (length > 0) words = longer_words(words, letters);
      for (Series& series : expected) series.emplace_back();
      for (const std::string& word : words) {
        if (!naive.is_trivial(word).value()) continue;
        ++expected[0].back();
        if (std::ranges::adjacent_find(word, [](char x, char y) { return (x ^ y) == ' '; }) == word.end())
          ++expected[1].back();
      }
    }
    const std::string group = Exponents{m, n}.group(longest == 6 ? "G" : "BS");
    EXPECT_EQ(cogrowth_of(group, longest), expected) << group;
  }
}

TEST(Cogrowth, IsExactPastMachineWords) {
  // Polya: the closed walks in the plane.
  const Series plane = cogrowth_of("BS(1,1)", 121)[0];
  for (std::size_t length = 0; length < plane.size(); ++length) {
    mpz_class binomial;
    if (length % 2 == 0) mpz_bin_uiui(binomial.get_mpz_t(), length, length / 2);
    EXPECT_EQ(plane[length], binomial * binomial) << length;
  }
  // In the trivial group every word counts, though all letters are one element.
  const auto [words, reduced] = cogrowth_of("<a,b | a, b>", 90);
  EXPECT_EQ(words.at(90), ordinary_power(4, 90));
  EXPECT_EQ(reduced.at(90), 4 * ordinary_power(3, 89));
  EXPECT_THAT(cogrowth_of("Free(2)", 6),
              ElementsAre(ElementsAre(1, 0, 4, 0, 28, 0, 232), ElementsAre(1, 0, 0, 0, 0, 0, 0)));
}

/// The map x -> scale x + shift.
using Affine = std::pair<mpq_class, mpq_class>;

TEST(Lengths, InSolvableGroupsAreThoseOfASearchAmongAffineMaps) {
  for (const auto [m, n] :
       {Exponents{1, 2}, {1, -2}, {1, 3}, {-1, 4}, {1, 5}, {2, 1}, {3, -1}, {1, 12}, {1, 40000}}) {
    const mpq_class q = mpq_class(n) / m;
    std::set<Affine> seen{{1, 0}};
    std::map<Affine, std::string> sphere{{{1, 0}, "aA"}};
    const std::string group = Exponents{m, n}.group("BS");
    const BatchJob job = job_for(group, "length");
    const Series counts = growth_of(group, 7);
    for (std::size_t length = 1; length < counts.size(); ++length) {
      std::string words;
      for (const auto& [map, word] : std::exchange(sphere, {})) {
        const auto& [scale, shift] = map;
        const std::array<Affine, 4> next{
            {{scale, shift + scale}, {scale, shift - scale}, {scale * q, shift}, {scale / q, shift}}};
        for (std::size_t i = 0; i < next.size(); ++i) {
          if (seen.insert(next[i]).second) words += (sphere[next[i]] = word + "aAtT"[i]) + "\n";
        }
      }
      EXPECT_EQ(counts[length], sphere.size()) << group;
      EXPECT_EQ(run_text(job, words).lines, std::vector(sphere.size(), std::to_string(length))) << group;
    }
  }
}

/// The length is the distance from 1 if and only if each other element has a neighbour that is one nearer,
/// and none that is two nearer.
TEST(Lengths, OfLongWordsInSolvableGroupsBehaveAsDistancesDo) {
  Random random(3);
  for (const char* group : {"BS(1,2)", "BS(1,-2)", "BS(1,3)", "BS(6,1)", "BS(1,-7)", "BS(1,1)", "BS(1,-1)"}) {
    const BatchJob job = job_for(group, "length");
    for (int trial = 0; trial < trials(60); ++trial) {
      const std::string word =
          fmt::format("t^{}*a^({})*t^{}", between(random, -40, 40),
                      random_ordinary(random, between(random, 2, 7), 40).get_str(), between(random, -90, 90));
      const mpz_class length(ask(job, word));
      std::set<mpz_class> steps;
      for (const char letter : std::string_view("aAtT"))
        steps.insert(mpz_class(ask(job, word + "*" + letter)) - length);
      EXPECT_EQ(*steps.begin(), length == 0 ? 1 : -1) << group << word;
      EXPECT_LE(*steps.rbegin(), 1) << group << word;
    }
  }
  // Up, a^4, and down again.
  EXPECT_EQ(ask("BS(1,2)", "length", "a^(2^(10^30))"), "2" + std::string(30, '0'));
  EXPECT_THAT(ask("BS(1,2)", "length", "t^tower(7)"), HasSubstr("--max-digits"));
}

TEST(Lengths, BySearchAreThoseOfTheBall) {
  for (const char* group : {"G(1,2)", "BS(2,3)", "Higman", "Hydra(2)", "<a,b,c | [a,b] = c, [a,c], [b,c]>"}) {
    const BatchJob job = job_for(group, "length");
    const auto rows = spheres(group, 5);
    for (std::size_t length = 0; length < rows.size(); ++length) {
      for (std::size_t i = 0; i < rows[length].size(); i += 1 + rows[length].size() / 20)
        EXPECT_EQ(ask(job, rows[length][i]), std::to_string(length)) << group << rows[length][i];
    }
  }
}

TEST(Lengths, PastTheLimitAreUnknownWhateverCameBefore) {
  // The ball of radius 4 has fewer elements than this, and the next has more.
  BatchJob job = job_for("G(1,2)", "length");
  job.group = make_group("G(1,2)", {.states = 1000});
  const std::string unknown = "unknown its length is more than 8";
  EXPECT_THAT(
      run_text(job, "b^8\nb^9\nb^8\nb^2\nt^tower(9)\nb^9\n").lines,
      ElementsAre("8", StartsWith(unknown), "8", "2", HasSubstr("--max-states"), StartsWith(unknown)));
}

}  // namespace
}  // namespace britton::test
