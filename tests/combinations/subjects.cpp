#include "tests/combinations/subjects.hpp"

#include <algorithm>

namespace combinations {
namespace {

Letters power(const Letters& word, int n) {
  Letters all;
  for (int i = 0; i < std::abs(n); ++i) all += n > 0 ? word : inverse(word);
  return all;
}

/// x y^m x^-1 y^-n
Letters squaring(const Letters& x, const Letters& y, int m, int n) {
  return x + power(y, m) + inverse(x) + power(y, -n);
}

/// The first generator is not trivial, and `near_miss` is not either, though its exponent sums vanish.
Subject with_facts(Subject subject, const std::string& commands, const Letters& near_miss,
                   const std::string& order = "infinite") {
  const std::vector<Fact> all{
      {"solve", "%", {""}, "trivial"},
      {"solve", "% = %", {"ab", "ab"}, "trivial"},
      {"solve", "%", {"a"}, "nontrivial"},
      {"solve", "%", {Letters(1, subject.stable_letter != 0 ? subject.stable_letter : 'b')}, "nontrivial"},
      {"solve", "% = %", {near_miss + "b", "b"}, "nontrivial"},
      {"order", "%", {""}, "1"},
      {"order", "%", {"baB"}, order},
      {"reduce", "%", {""}, "1"},
      {"reduce", "%", {"a"}, subject.generators[0]},
      {"conjugate", "% ~ %", {"ab", "ba"}, "conjugate"},
      {"conjugate", "% ~ %", {"a", ""}, "not-conjugate"},
      {"length", "%", {"a"}, "1"},
      {"length", "%", {""}, "0"}};
  std::ranges::copy_if(all, std::back_inserter(subject.facts),
                       [&](const Fact& fact) { return commands.find(fact.command) != std::string::npos; });
  return subject;
}

Subject baumslag(int m, int n, bool with_b) {
  const bool divides = n % m == 0;
  Subject subject{(with_b ? "G(" : "BS(") + std::to_string(m) + "," + std::to_string(n) + ")",
                  {"a", "t"},
                  {squaring("b", "a", m, n)}};
  if (with_b) {
    subject.generators.emplace_back("b");
    subject.relators.emplace_back("caCB");
  }
  subject.stable_letter = with_b ? 'c' : 'b';
  subject.has_tree = divides || (with_b && m % n == 0);
  return with_facts(
      subject, subject.has_tree || !with_b ? "solve order reduce conjugate" : "solve order reduce", "abAB");
}

Subject higman(int n, int q) {
  Subject subject{"Higman(" + std::to_string(n) + "," + std::to_string(q) + ")", {}, {}};
  for (int i = 0; i < n; ++i) {
    subject.generators.push_back("a" + std::to_string(i + 1));
    subject.relators.push_back(
        squaring({static_cast<char>('a' + (i + 1) % n)}, {static_cast<char>('a' + i)}, 1, q));
  }
  return with_facts(subject, "solve order reduce", "acAC");
}

Subject searched(Subject subject, const std::string& commands, const Letters& near_miss,
                 const std::string& order = "infinite") {
  subject.is_searched = true;
  return with_facts(std::move(subject), commands, near_miss, order);
}

std::vector<Subject> make_subjects() {
  const std::string all = "solve order reduce conjugate length";
  const std::vector<Letters> hydra{"CacA", "CbcAB"};
  std::vector<Subject> list{
      baumslag(1, 2, true), baumslag(1, 2, false), baumslag(1, -3, true), baumslag(2, 6, true),
      baumslag(2, -4, false), baumslag(4, 2, true), baumslag(2, 3, true), baumslag(2, 3, false), higman(4, 2),
      higman(5, 3),
      with_facts({"Hydra(2)",
                  {"a1", "a2", "t"},
                  hydra,
                  {{"member", "%", {"bc"}, "member"}, {"member", "%", {"c"}, "not-member"}},
                  'c'},
                 "solve order reduce", "bcBC"),
      with_facts({"HydraHNN(2)", {"a1", "a2", "t", "p"}, {hydra[0], hydra[1], "dacDCA", "dbcDCB"}, {}, 'c'},
                 "solve order", "dcDC"),
      // Presentations that are recognised: with a generator less, as a chain, and with a search beside the
      // family.
      with_facts({"<x,y | y^-1*x*y*x*y^-1*x^-1*y = x^2>", {"x", "y"}, {"BabaBAbAA"}, {}, 'b', true},
                 "solve order reduce conjugate", "abAB"),
      with_facts({"<a,b,c | b*a/b = a^2, c*b/c = b^2>", {"a", "b", "c"}, {"baBAA", "cbCBB"}, {}, 'c'},
                 "solve order reduce", "acAC"),
      with_facts({"<u,v | v^-1*u*v*u>", {"u", "v"}, {"Baba"}, {}, 'b', true}, "solve order conjugate",
                 "abAB"),
      searched({"Free(2)",
                {"a", "b"},
                {"aA", "Bb"},
                {{"knapsack", "% = %", {"ababab", "ab"}, "solvable"},
                 {"knapsack", "% = %", {"ab", "ba"}, "unsolvable"}}},
               all, "abAB"),
      searched({"Surface(2)", {"a1", "b1", "a2", "b2"}, {"ABabCDcd"}}, "solve reduce length", "abAB"),
      searched({"<a,b | a^2, b^3, (a*b)^5>", {"a", "b"}, {"aa", "bbb", power("ab", 5)}}, all, "abAB", "2"),
      searched({"<a,b | a^2, b^3, (a*b)^7>", {"a", "b"}, {"aa", "bbb", power("ab", 7)}},
               "solve reduce length", "abAB"),
      searched({"<a,b,c | [a,b] = c, [a,c], [b,c]>", {"a", "b", "c"}, {"ABabC", "ACac", "BCbc"}}, "solve",
               "abAB")};
  return list;
}

}  // namespace

Letters inverse(Letters word) {
  std::ranges::reverse(word);
  for (char& letter : word) letter = static_cast<char>(letter ^ ('a' - 'A'));
  return word;
}

const std::vector<Subject>& subjects() {
  static const std::vector<Subject> all = make_subjects();
  return all;
}

}  // namespace combinations
