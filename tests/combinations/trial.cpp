#include "tests/combinations/trial.hpp"

#include <algorithm>
#include <array>

namespace combinations {
namespace {

std::int64_t exponent_sum(const Letters& word, char letter) {
  return std::ranges::count(word, letter) - std::ranges::count(word, letter - 'a' + 'A');
}

/// The rules that the manual gives for the stages. A family's own stages may leave any word, so they count as
/// its last.
StageCounts expected_stages(const Trial& trial) {
  const Subject& subject = *trial.subject;
  const bool is_flat = trial.entry == Entry::matrix ||
                       (trial.spelling != Spelling::brackets && trial.definitions == Definitions::none);
  const bool is_word_problem = trial.command() == "solve" || trial.command() == "order";
  const std::string last = trial.engine == "tbb"    ? "tree"
                           : trial.engine == "cuda" ? "device"
                           : subject.is_searched    ? "search"
                                                    : "stack";
  StageCounts stages;
  for (const Query& query : trial.queries) {
    const std::vector<Letters> words = query.words();
    const bool has_sum =
        trial.engine == "auto" && is_flat && is_word_problem && subject.stable_letter != 0 &&
        exponent_sum(words[0] + inverse(words.size() > 1 ? words[1] : ""), subject.stable_letter) != 0;
    ++stages[has_sum ? "exponent sum" : last];
  }
  return stages;
}

std::string listed(const StageCounts& stages) {
  std::string text;
  for (const auto& [stage, count] : stages) text += " " + std::to_string(count) + " by " + stage + ";";
  return text;
}

}  // namespace

std::string quoted(const std::string& text) {
  std::string result = "'";
  for (const char c : text) result += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return result + "'";
}

std::vector<Letters> Query::words() const {
  std::vector<Letters> all = fact.words;
  for (const auto& [word, place, conjugator, relator] : disguises)
    all[word].insert(place % (all[word].size() + 1), conjugator + relator + inverse(conjugator));
  return all;
}

std::string Trial::spelt(const Letters& word) const {
  std::string text;
  for (const char letter : word) {
    const int number = number_of(letter);
    std::string name = subject->generators[static_cast<std::size_t>(std::abs(number) - 1)];
    if (spelling == Spelling::tietze) {
      text += (text.empty() ? "" : ",") + std::to_string(number);
    } else if (spelling == Spelling::letters) {
      text += name.replace(0, 1, 1, static_cast<char>(number > 0 ? name[0] : name[0] - 'a' + 'A'));
    } else {
      text += (text.empty() ? "" : "*") + name + (number > 0 ? "" : "^-1");
    }
  }
  if (text.empty()) text = spelling == Spelling::tietze ? "1,-1" : "1";
  return spelling == Spelling::tietze     ? "[" + text + "]"
         : spelling == Spelling::brackets ? "((" + text + ")^-1)^-1"
                                          : text;
}

std::vector<std::string> Trial::texts() const {
  std::vector<std::string> all;
  for (const Query& query : queries) {
    std::string front;
    std::string text = query.fact.pattern;
    for (int i = 0; const Letters& word : query.words()) {
      std::string value = spelt(word);
      if (definitions != Definitions::none) {
        const std::string name = "w_" + std::to_string(++i);
        front += name + " := " + spelt(word.substr(0, word.size() / 2)) +
                 (definitions == Definitions::above ? "\n" : "; ");
        value = name + "*" + spelt(word.substr(word.size() / 2));
      }
      text.replace(text.find('%'), 1, value);
    }
    all.push_back(front + text);
  }
  return all;
}

std::string Trial::file() const {
  std::string text;
  for (const std::string& query : texts()) text += query + "\n";
  return text;
}

std::vector<std::string> Trial::arguments() const {
  std::vector<std::string> all{command(), "-g", subject->spelling, "--threads", std::to_string(threads)};
  if (engine != "auto") all.insert(all.end(), {"--engine", engine});
  if (leaf_size > 0) all.insert(all.end(), {"--leaf-size", std::to_string(leaf_size)});
  if (has_paper_schedule) all.insert(all.end(), {"--schedule", "paper"});
  if (cross_checks) all.emplace_back("--cross-check");
  if (spelling == Spelling::tietze) all.emplace_back("--tietze");
  return all;
}

std::string Trial::fault_in(const std::vector<std::string>& verdicts, StageCounts stages) const {
  if (verdicts.size() != queries.size())
    return std::to_string(verdicts.size()) + " answers for " + std::to_string(queries.size()) + " queries";
  for (std::size_t i = 0; i < queries.size(); ++i) {
    if (verdicts[i] != queries[i].fact.verdict)
      return "query " + std::to_string(i + 1) + " is " + queries[i].fact.verdict + ", not " + verdicts[i];
  }
  for (const char* stage :
       {"vector lanes", "machine words", "shortlex forms", "free reduction", "coset table"})
    stages[subject->is_searched ? "search" : "stack"] += std::exchange(stages[stage], 0);
  std::erase_if(stages, [](const auto& stage) { return stage.second == 0; });
  const StageCounts expected = expected_stages(*this);
  return stages == expected ? "" : "expected" + listed(expected) + " found" + listed(stages);
}

std::vector<Trial> Trial::simpler() const {
  std::vector<Trial> all;
  const auto add = [&](bool differs, auto change) {
    if (differs) change(all.emplace_back(*this));
  };
  const auto at = [](auto& items, std::size_t i) { return items.begin() + static_cast<std::ptrdiff_t>(i); };
  const std::size_t count = queries.size();
  add(count > 3, [&](Trial& t) { t.queries.erase(at(t.queries, count / 2), t.queries.end()); });
  add(count > 3, [&](Trial& t) { t.queries.erase(t.queries.begin(), at(t.queries, count / 2)); });
  for (std::size_t i = 0; i < count; ++i)
    add(count > 1, [&](Trial& t) { t.queries.erase(at(t.queries, i)); });
  add(entry != Entry::command_line, [](Trial& t) { t.entry = Entry::command_line; });
  add(engine != "auto", [](Trial& t) { t.engine = "auto"; });
  add(threads > 1, [](Trial& t) { t.threads = 1; });
  add(leaf_size > 0, [](Trial& t) { t.leaf_size = 0; });
  add(has_paper_schedule, [](Trial& t) { t.has_paper_schedule = false; });
  add(cross_checks, [](Trial& t) { t.cross_checks = false; });
  add(definitions != Definitions::none, [](Trial& t) { t.definitions = Definitions::none; });
  add(spelling != Spelling::letters, [](Trial& t) { t.spelling = Spelling::letters; });
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < queries[i].disguises.size(); ++k) {
      add(true, [&](Trial& t) { t.queries[i].disguises.erase(at(t.queries[i].disguises, k)); });
      add(!queries[i].disguises[k].conjugator.empty(),
          [&](Trial& t) { t.queries[i].disguises[k].conjugator.pop_back(); });
    }
  }
  return all;
}

std::string Trial::pasteable() const {
  std::string line = "printf %s " + quoted(file()) +
                     (engine == "cuda" ? " | build/britton-interpreted" : " | build/britton");
  for (const std::string& argument : arguments())
    line += " " + (argument.find_first_of("(<") == std::string::npos ? argument : quoted(argument));
  constexpr std::array<const char*, 7> entries{"",
                                               "Group::batch",
                                               "Group::ask",
                                               "the methods of Group that return values",
                                               "Python's solve on items",
                                               "Python's solve on a matrix",
                                               "Dask's pieces"};
  return line + " --stats" +
         (entry == Entry::command_line
              ? ""
              : std::string("  # fails only through ") + entries[static_cast<std::size_t>(entry)]);
}

Trial draw_trial(std::mt19937_64& random, bool has_device) {
  const auto below = [&](std::size_t count) { return static_cast<std::size_t>(random() % count); };
  const auto pick = [&](const auto& items) { return items[below(items.size())]; };
  Trial trial;
  const Subject& subject = *(trial.subject = &subjects()[below(subjects().size())]);
  const std::string command = pick(subject.facts).command;
  std::vector<Fact> facts;
  std::ranges::copy_if(subject.facts, std::back_inserter(facts),
                       [&](const Fact& fact) { return fact.command == command; });
  for (std::size_t count = below(3) == 0 ? 40 : 1 + below(6); count > 0; --count) {
    Query& query = trial.queries.emplace_back(Query{pick(facts)});
    for (std::size_t more = below(5); more > 0; --more) {
      Letters conjugator(below(5), 'a');
      for (char& letter : conjugator)
        letter = static_cast<char>((below(2) == 0 ? 'a' : 'A') +
                                   static_cast<int>(below(subject.generators.size())));
      const Letters relator = pick(subject.relators);
      query.disguises.push_back({below(query.fact.words.size()), below(1000), conjugator,
                                 below(2) == 0 ? relator : inverse(relator)});
    }
  }
  trial.spelling = static_cast<Spelling>(below(4));
  trial.definitions = below(2) == 0 ? Definitions::none : static_cast<Definitions>(1 + below(2));
  trial.entry = static_cast<Entry>(below(7));
  const bool has_values = command == "solve" || command == "reduce" || command == "conjugate";
  if ((command != "solve" && (trial.entry == Entry::solve_items || trial.entry == Entry::matrix)) ||
      (!has_values && trial.entry == Entry::values))
    trial.entry = Entry::single_calls;
  trial.threads = pick(std::array{1U, 1U, 2U, 3U});
  trial.engine = subject.has_tree ? pick(std::array{"auto", "auto", "sequential", "tbb", "tbb"})
                                  : pick(std::array{"auto", "auto", "sequential"});
  if (!subject.has_tree) return trial;
  trial.leaf_size = pick(std::array{0U, 1U, 7U});
  trial.cross_checks = below(4) == 0;
  if (has_device && below(12) == 0) {
    trial.engine = "cuda";
    trial.entry = Entry::command_line;
  }
  trial.has_paper_schedule = trial.entry == Entry::command_line && below(2) == 0;
  return trial;
}

}  // namespace combinations
