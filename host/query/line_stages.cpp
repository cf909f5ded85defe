#include "host/query/line_stages.hpp"

#include "host/query/survey.hpp"
#include "host/query/word_stages.hpp"
#include "host/syntax/line_kind.hpp"
#include "host/tree/program_words.hpp"

namespace britton::detail {
namespace {

/// A query on a desk, and where its answer goes.
struct Parsed {
  Sitting sitting;
  Operands operands;
  Outcome* outcome;
};

Answer answer_for(const Job& job, bool is_trivial) { return {job.verdict_for(triviality(is_trivial))}; }

Operands read_operands(const Job& job, const Sitting& at, const QueryLine& query) {
  Parser& parser = at.desk.parser;
  if (query.operands != nullptr) return parser.begin_query(""), (*query.operands)(at.desk);
  at.desk.workspace.budget.require_line(query.line.bytes);
  if (job.is_survey())
    return {.answer = survey(query.line, job.tietze, *job.group->survey_options, at.desk.workspace.budget)};
  Cursor cursor = parser.begin_query(query_of(query.line, job.blank_is_identity));
  Operands operands = job.command->read(at, cursor);
  Parser::end_query(cursor);
  return operands;
}

/// Sets the outcome's answer if reading, or a shortcut for programs, has settled it.
Parsed parse(const Job& job, Desk& desk, const QueryLine& query, Outcome& outcome, TreeEngine* tree) {
  Sitting sitting{desk, job.flags, job.form};
  sitting.form.text = sitting.form.text || job.cross_check;
  Operands operands = read_operands(job, sitting, query);
  if (operands.answer) {
    outcome.answer = std::move(operands.answer);
  } else if (job.word_problem() != nullptr) {
    const Syllable whole = operands.left[0];
    const std::optional<Syllable> word = desk.shortcuts.simplified(whole, [&](Syllable part) -> bool {
      return tree == nullptr ? desk.solver->is_trivial(part)
                             : tree->are_trivial({&part, 1}, desk.workspace)[0];
    });
    if (!word || (*word != whole && word->exponent.is_zero()))
      outcome = {answer_for(job, word.has_value()), {}, true};
    if (word) operands.left[0] = *word;
  } else if (tree != nullptr) {
    sitting.prefix = desk.parser.fresh_prefix();  // Other lines may be read before this one is answered.
  }
  return {std::move(sitting), std::move(operands), &outcome};
}

void answer_on_tree(const Job& job, TreeEngine& tree, std::span<const Parsed> parsed) {
  Workspace& workspace = parsed[0].sitting.desk.workspace;
  Word words;
  for (const Parsed& item : parsed) {
    for (const Word* side : {&item.operands.left, &item.operands.right})
      words.insert(words.end(), side->begin(), side->end());
  }
  if (job.word_problem() != nullptr) {
    const std::vector<bool> are_trivial = solve_on_tree(tree, words, workspace);
    for (std::size_t i = 0; i < parsed.size(); ++i)
      parsed[i].outcome->answer = answer_for(job, are_trivial[i]);
    return;
  }
  // Other commands go on from the Britton-reduced words.
  const std::vector<Word> reduced = reduce_on_tree(tree, words, workspace);
  auto next = reduced.begin();
  for (const Parsed& item : parsed) {
    Operands operands = item.operands;
    for (Word* side : {&operands.left, &operands.right}) {
      for (Syllable& word : *side) word = {workspace.program.add(*next++), Int{1}};
    }
    item.outcome->answer = job.command->answer(item.sitting, operands);
  }
}

/// Runs a batch, and where it fails as a whole its halves, down to pairs.
template <class Item, class Run>
void run_or_halve(std::span<Item> items, Run run) {
  for (std::vector<std::span<Item>> open{items}; !open.empty();) {
    const std::span<Item> batch = open.back();
    open.pop_back();
    if (batch.size() < 2) continue;
    try {
      run(batch);
      continue;
    } catch (const QueryError&) {
    } catch (const Undecided&) {
    } catch (const std::bad_alloc&) {
    }
    open.push_back(batch.subspan(batch.size() / 2));
    open.push_back(batch.first(batch.size() / 2));
  }
}

class Together final : public Stage {
 public:
  Together(std::string_view name, TreeEngine& tree) : Stage(name), tree_(&tree) {}

  void decide(const Passage& passage) override {
    const OpenWords& words = passage.open_words;
    run_or_halve(words.places, [&](std::span<const std::uint32_t> some) {
      decide_on_tree(*tree_, {words.all, some, words.verdicts}, passage.budget);
    });
    const std::vector<QueryLine>& lines = passage.queries.lines();
    if (std::ranges::count_if(lines, &QueryLine::is_query) < 2) return;
    Desk& desk = passage.desk.for_many(lines[0].definitions);
    std::vector<Parsed> parsed;
    // A line that fails here is left to the next stage, which says why.
    for (std::size_t i = 0; i < lines.size(); ++i) {
      if (!lines[i].is_query) continue;
      passage.desk.advance(lines[i].definitions);
      try {
        desk.workspace.budget.restart_clock();
        Parsed item = parse(passage.job, desk, lines[i], passage.answers.lines[i], tree_);
        if (!item.outcome->answer) parsed.push_back(std::move(item));
      } catch (const QueryError&) {
      } catch (const Undecided&) {
      }
    }
    run_or_halve(std::span(parsed), [&](std::span<const Parsed> some) {
      desk.workspace.budget.restart_clock();
      answer_on_tree(passage.job, *tree_, some);
    });
  }

 private:
  TreeEngine* tree_;
};

class OneByOne final : public Stage {
 public:
  OneByOne(std::string_view name, TreeEngine* tree) : Stage(name), tree_(tree) {}

  void decide(const Passage& passage) override {
    passage.job.word_problem() != nullptr ? solve_words(passage) : answer_words(passage);
    for (std::size_t i = 0; const QueryLine& query : passage.queries.lines()) {
      Outcome& outcome = passage.answers.lines[i++];
      if (!query.is_query) outcome.errors = passage.desk.define(query.definitions);
      if (query.is_query && !outcome.answer) answer(passage, query, outcome);
    }
  }

 private:
  template <class Work, class FindOutcome>
  static void or_failure(Work work, FindOutcome outcome) {
    try {
      work();
    } catch (const QueryError& error) {
      outcome().fail(error);
    } catch (const Undecided& error) {
      outcome().answer = Answer::unknown(error.what());
    }
  }

  void solve_words(const Passage& passage) const {
    const OpenWords& words = passage.open_words;
    for (std::size_t i = 0; i < words.size(); ++i) {
      const auto solve = [&](Desk& desk) -> bool {
        const std::string_view word = words[i];
        return tree_ == nullptr ? desk.solver->is_trivial(word)
                                : tree_->are_trivial({&word, 1}, desk.workspace.budget)[0];
      };
      or_failure([&] { words.decide(i, passage.desk.attempt(KeptDesk::any_definitions, solve)); },
                 [&]() -> Outcome& { return passage.answers.outcomes[words.places[i]]; });
    }
  }

  void answer_words(const Passage& passage) const {
    const OpenWords& words = passage.open_words;
    for (std::size_t i = 0; i < words.size(); ++i) {
      Outcome& outcome = passage.answers.outcomes[words.places[i]];
      const std::function operands = [&](Desk& desk) {
        return Operands{{add_letters(desk.workspace.program, words[i])}};
      };
      if (!outcome.answer) answer(passage, {.line = {}, .operands = &operands}, outcome);
    }
  }

  void answer(const Passage& passage, const QueryLine& query, Outcome& outcome) const {
    const auto on_desk = [&](Desk& desk) { return answer_line(passage.job, desk, query); };
    or_failure([&] { outcome = passage.desk.attempt(query.definitions, on_desk); },
               [&]() -> Outcome& { return outcome; });
  }

  Outcome answer_line(const Job& job, Desk& desk, const QueryLine& query) const {
    Outcome outcome;
    const Parsed parsed = parse(job, desk, query, outcome, tree_);
    if (outcome.answer) return outcome;
    if (tree_ != nullptr) {
      answer_on_tree(job, *tree_, {&parsed, 1});
    } else if (job.word_problem() != nullptr) {
      outcome.answer = answer_for(job, desk.solver->is_trivial(parsed.operands.left[0]));
    } else {
      outcome.answer = job.command->answer(parsed.sitting, parsed.operands);
    }
    return outcome;
  }

  TreeEngine* tree_;
};

}  // namespace

std::unique_ptr<Stage> together_on(std::string_view name, TreeEngine& tree) {
  return std::make_unique<Together>(name, tree);
}

std::unique_ptr<Stage> one_by_one(std::string_view name, TreeEngine* tree) {
  return std::make_unique<OneByOne>(name, tree);
}

}  // namespace britton::detail
