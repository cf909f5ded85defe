// Words and integers as values, against the answers of queries. This sees only the public header.
#include <gmock/gmock.h>

#include <britton/britton.hpp>
#include <random>
#include <thread>
#include <unordered_set>

namespace {

using britton::Group;
using britton::Integer;
using britton::Word;
using testing::HasSubstr;
using testing::ThrowsMessage;

class Values : public testing::TestWithParam<const char*> {
 protected:
  std::string random_text() {
    const std::vector<std::string> names = group.generators();
    std::string text = "1";
    for (std::size_t factors = random() % 6; factors > 0; --factors) {
      const std::array<const char*, 8> exponents{"1", "1",  "-1", "-1",
                                                 "2", "-3", "0",  has_towers ? "(tower(6)-1)" : "5"};
      text += "*" + names[random() % names.size()] + "^" + exponents[random() % exponents.size()];
    }
    return "(" + text + ")";
  }

  std::mt19937 random{1};
  const Group group{GetParam()};
  const bool has_towers =
      GetParam() == std::string_view("G(1,2)") || GetParam() == std::string_view("Higman");
};

TEST_P(Values, MultiplyAsTheirTextsDo) {
  int equal = 0;
  for (int trial = 0; trial < 60; ++trial) {
    const std::string x = random_text();
    const std::string y = trial % 4 == 0 ? x : random_text();
    const Word u = group.reduce(x);
    const Word v = group.reduce(y, {.engine = trial % 2 == 0 ? "auto" : "sequential:0"});
    const bool are_equal = group.ask("solve", x + "=" + y).verdict == "trivial";
    ASSERT_EQ(u == v, are_equal) << x << y;
    ASSERT_EQ((u / v).is_trivial(), are_equal) << x << y;
    ASSERT_EQ(group.is_trivial(x + "=" + y), are_equal) << x << y;
    equal += are_equal ? 1 : 0;
    const std::vector<std::pair<Word, std::string>> results{{u * v, x + y},
                                                            {u / v * u, x + "/" + y + "*" + x},
                                                            {u.inverse(), x + "^-1"},
                                                            {v.pow("1 - 3"), y + "^-2"},
                                                            {u.pow(y), x + "^" + y}};
    for (const auto& [word, text] : results) {
      ASSERT_TRUE(word == group.reduce(text)) << text;
      ASSERT_TRUE(word == group.reduce(word.text())) << text;
      ASSERT_EQ(word.text(), group.ask("reduce", text).verdict);
      ASSERT_EQ(word.hash(), group.reduce(text).hash()) << text;
    }
  }
  EXPECT_THAT(equal, testing::AllOf(testing::Gt(5), testing::Lt(55)));
}

INSTANTIATE_TEST_SUITE_P(In, Values,
                         testing::Values("G(1,2)", "G(2,-6)", "BS(2,3)", "G(3,2)", "<a,b | baBabAB = aa>",
                                         "Higman", "Hydra(2)", "Surface(2)"),
                         [](const testing::TestParamInfo<const char*>& group) {
                           return std::to_string(group.index);
                         });

TEST(Words, TheBallOfRadiusSixHasItsSize) {
  const Group group("G(1,2)");
  std::unordered_set<Word> ball{group.reduce("1")};
  for (int radius = 0; radius < 6; ++radius) {
    for (const Word& word : std::vector<Word>(ball.begin(), ball.end())) {
      for (const char* letter : {"a", "t", "b", "A", "T", "B"}) ball.insert(word * group.reduce(letter));
    }
  }
  EXPECT_EQ(ball.size(), 6755U);
}

TEST(Words, HaveAConjugatorOnAnEngineThatTheirFormsDoNotKnow) {
  const Group klein("<u,v | v^-1*u*v*u>");
  const Word x = klein.reduce("u*v");
  const Word y = klein.reduce("v*u");
  for (const britton::Options& options : {britton::Options{.engine = "tbb"}, {.cross_check = true}}) {
    const Word z = klein.conjugator(x, y, options).value();
    EXPECT_EQ(x * z, z * y);
  }
}

TEST(Words, AreConjugateEvenWithoutAConjugator) {
  const Group group("G(1,2)");
  const Word u = group.reduce("t^2");
  const Word v = group.reduce("a^(tower(9) - 1)*t^2");
  EXPECT_TRUE(group.are_conjugate(u, v));
  EXPECT_FALSE(group.are_conjugate(u, v * group.reduce("a")));
  EXPECT_THROW(std::ignore = group.conjugator(u, v), britton::Unknown);
  EXPECT_EQ(group.batch("conjugate --verdict-only", "a ~ t")[0].detail, "");
}

TEST(Words, ThatAreLongCancelAsFarAsTheyMust) {
  std::mt19937 random(2);
  for (const char* name : {"G(1,2)", "G(2,6)"}) {
    const Group group(name);
    const auto letters = [&](std::size_t most) {
      std::string text = "aA";
      for (std::size_t i = random() % most; i > 0; --i) text += "atbbATBB"[random() % 8];
      return text;
    };
    for (int trial = 0; trial < 300; ++trial) {
      const std::string shared = letters(trial % 2 == 0 ? 10 : 100);
      const std::string x = letters(trial % 3 == 0 ? 3 : 150) + shared;
      const std::string y = "(" + shared + ")^-1*" + letters(trial % 5 < 3 ? 3 : 150);
      const Word product = group.reduce(x) * group.reduce(y);
      ASSERT_EQ(product.text(), group.ask("reduce", x + y).verdict) << x << y;
      ASSERT_TRUE((product / group.reduce(y) / group.reduce(x)).is_trivial()) << x << y;
    }
  }
}

TEST(Words, OfAHyperbolicGroupMayBePrograms) {
  const Group group("Free(2)");
  const Word u = group.reduce("(a*b*a*B)^(10^30)");
  const Word v = group.reduce("w := a*b*a*B; w^(10^30 - 1)") * group.reduce("abaB");
  EXPECT_EQ(u.text(), v.text());
  EXPECT_EQ(u.hash(), v.hash());
  EXPECT_EQ((u * group.reduce("b") * v.inverse() * u / group.reduce("b")).text(), u.text());
}

TEST(Words, RefuseWhatQueriesRefuse) {
  const Group group("G(1,2)");
  const Word a = group.reduce("a");
  EXPECT_THAT([&] { return a * Group("G(1,2)").reduce("a"); },
              ThrowsMessage<britton::Error>(HasSubstr("different groups")));
  EXPECT_THAT([&] { return group.is_trivial("a2"); },
              ThrowsMessage<britton::Error>(group.batch("solve", "a2")[0].detail));
  EXPECT_THAT([&] { return group.is_trivial("a\nA"); }, ThrowsMessage<britton::Error>(HasSubstr("found 2")));
  EXPECT_THAT([&] { return group.is_trivial("[1,-1]"); },
              ThrowsMessage<britton::Error>(HasSubstr("--tietze")));
  EXPECT_TRUE(group.is_trivial("[1,-1]", {.tietze = true}));
  EXPECT_THROW(std::ignore = group.is_trivial("[(a*b)^(10^30),a]", {.time_limit = 0.01}), britton::Unknown);
  EXPECT_THROW(std::ignore = Group("HydraHNN(1)").reduce("p"), britton::Error);

  // What earlier calls have left on a desk does not count against a limit.
  const Group small = group.with_limit("max-circuit", 40);
  for (int i = 0; i < 50; ++i)
    EXPECT_FALSE(
        (small.reduce("a^(2^(tower(20)+" + std::to_string(i) + "))") * small.reduce("t")).is_trivial());
  EXPECT_THAT([&] { return small.reduce("a").pow("tower(50)"); },
              ThrowsMessage<britton::Error>(HasSubstr("--max-circuit")));
}

TEST(Words, AreSharedBetweenThreads) {
  const Group group("G(1,2)");
  const Word base = group.reduce("b*t^tower(7)*a*B*a");
  const Integer huge = Integer::parse("tower(9)");
  std::vector<Word> words;
  words.reserve(100);
  for (int i = 0; i < 100; ++i) words.push_back(words.empty() ? base : words.back() * base);
  std::array<std::string, 4> printed;
  {
    std::vector<std::jthread> threads;
    threads.reserve(printed.size());
    for (std::string& text : printed) {
      threads.emplace_back([&] {
        for (const Word& word : words)
          text += word.text() + (word / base).text() + std::to_string(word.hash()) + (huge + 1).text();
      });
    }
  }
  EXPECT_THAT(printed, testing::Each(printed[0]));
  EXPECT_TRUE(words.back() == base.pow("100"));
}

TEST(Integers, CalculateAsCalcDoes) {
  const std::array texts{"0",    "-7",   "9223372036854775807", "-9223372036854775808",
                         "2^61", "3^90", "-tower(6)",           "n := tower(5); n*n - 1"};
  for (const int base : {2, 3}) {
    const Group numbers = Group::numbers(base);
    for (const std::string u : texts) {
      for (const std::string v : texts) {
        const Integer x = Integer::parse(u, base);
        const Integer y = Integer::parse(v, base);
        const auto ask = [&](const char* query) {
          return numbers.ask("calc", "x := " + x.text() + "; y := " + y.text() + ";" + query).verdict;
        };
        ASSERT_EQ(x.text(), numbers.ask("calc", u).verdict);
        ASSERT_EQ((x + y).text(), ask("x + y"));
        ASSERT_EQ((x - y).text(), ask("x - y"));
        ASSERT_EQ((x * y).text(), ask("x * y"));
        ASSERT_EQ((-x % 1000).text(), ask("-x mod 1000"));
        ASSERT_EQ(x < y, ask("x < y") == "true");
        ASSERT_EQ(x == y, u == v);
      }
    }
  }
}

TEST(Integers, MixBasesOnlyInDecimal) {
  const Integer ternary = Integer::parse("tower(5)", 3);
  EXPECT_EQ((Integer(3).pow(Integer::parse("tower(4)", 3)) - ternary).text(), "0");
  EXPECT_EQ((ternary + Integer::parse("2^100")).base(), 3);
  EXPECT_THAT([&] { return ternary + Integer::parse("tower(6)"); },
              ThrowsMessage<britton::Error>(HasSubstr("different bases")));
  EXPECT_THAT([] { return Integer::parse("1 < 2"); }, ThrowsMessage<britton::Error>(HasSubstr("comparison")));
  EXPECT_THAT([] { return Integer(1, 1) + Integer(1, 1); },
              ThrowsMessage<britton::Error>(HasSubstr("the base must be")));
  EXPECT_THAT([] { return Integer(1) % 0; }, ThrowsMessage<britton::Error>(HasSubstr("zero")));
  EXPECT_EQ(Integer::parse("tower(100) mod 1000 # a comment").text(), "736");
}

TEST(Counting, AgreesWithProductsOfWords) {
  const Group group("G(1,2)");
  const std::vector<std::vector<Word>> spheres = group.spheres(3);
  std::unordered_set<Word> ball{group.reduce("1")};
  for (std::size_t length = 1; length < spheres.size(); ++length) {
    std::unordered_set<Word> fresh;
    for (const Word& word : spheres[length - 1]) {
      for (const char* letter : {"a", "t", "b", "A", "T", "B"}) {
        if (const Word next = word * group.reduce(letter); ball.insert(next).second) fresh.insert(next);
      }
    }
    EXPECT_EQ(fresh, std::unordered_set<Word>(spheres[length].begin(), spheres[length].end()));
    EXPECT_EQ(group.growth(length).back(), std::to_string(fresh.size()));
  }
  // Each rotation of b a b^-1 t^-1, and its inverse.
  EXPECT_EQ(group.cogrowth(4).back().reduced_words, "8");
  EXPECT_THROW(std::ignore = group.growth({}), britton::Error);
}

TEST(Surveys, HaveOneRowForEachText) {
  const std::vector<std::string> groups{"Generators:\n a,b\nRelators:\n aa\n bbb\n abab\n",
                                        "",
                                        "<a | a*",
                                        "# note",
                                        "\"<a | a^5>\"",
                                        "<a,b | a^2, b^3, (a*b)^7, [a,b]^8>"};
  std::vector<std::string> orders;
  for (const britton::Survey& row : britton::survey(groups, {.max_steps = 1'000'000}))
    orders.push_back(row.order);
  EXPECT_THAT(orders, testing::ElementsAre("6", "error", "error", "error", "5", "unknown"));
  EXPECT_EQ(britton::survey(groups).back().order, "10752");
  EXPECT_TRUE(britton::survey({}).empty());
  EXPECT_THROW(std::ignore = britton::survey(groups, {.stop = std::make_shared<std::atomic<bool>>(true)}),
               britton::Error);
}

TEST(TwoMethods, AnswerWhatTheCommandLineDoesButKeepTheirForms) {
  const Group plane("<a,b | [a,b]>");
  EXPECT_TRUE(plane.is_trivial("a^tower(6)*b*A^tower(6)*B"));
  EXPECT_TRUE(plane.is_trivial("f := {a -> a*b}; f(a^2) = b^2*a^2"));
  EXPECT_EQ(Group("<a,t | t*a^2*T = a^2>").reduce("t*a*t*a^4").text(), "a^4*t*a*t");
}

}  // namespace
