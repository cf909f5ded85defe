// Defines a block, which is what travels through the pipeline. It holds some whole lines of one input, and
// later their answers.
#pragma once

#include "host/batch/input.hpp"
#include "host/query/evaluator.hpp"

namespace britton::detail {

struct Tally {
  std::uint64_t queries = 0;
  std::uint64_t errors = 0;  ///< In definitions too.
  std::uint64_t unknown = 0;
  std::uint64_t stored_bytes = 0;
};

/// How a run hands over its answers.
enum class Delivery : std::uint8_t { as_records, as_values };

/// The answers of a block, in order.
struct AnswerValues {
  /// One for each query. It is `open` for those that have the next of the others.
  std::vector<Triviality> verdicts;
  std::vector<Answer> others;

  void add(Answer answer) {
    verdicts.push_back(Triviality::open);
    others.push_back(std::move(answer));
  }

  /// Calls the one function or the other for each query.
  template <class OnVerdict, class OnAnswer>
  void for_each(OnVerdict on_verdict, OnAnswer on_answer) {
    for (auto other = others.begin(); const Triviality verdict : verdicts)
      verdict == Triviality::open ? on_answer(std::move(*other++)) : on_verdict(verdict);
  }
};

struct Block {
  PlainArray<char> text;
  BlockFacts facts;
  const Input* input = nullptr;
  std::uint64_t first_line = 1;
  std::uint64_t queries_before = 0;  ///< Counted only while some queries are passed over.
  std::shared_ptr<Definitions> definitions;
  std::size_t definitions_before = 0;

  std::string records;  ///< One of these two is filled, as the Delivery says.
  AnswerValues values;
  std::string messages;
  Tally tally;
  StageCounts stages;

  [[nodiscard]] LineSplitter lines() const { return {{text.data(), text.size()}, first_line, facts}; }
};

}  // namespace britton::detail
