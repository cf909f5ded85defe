// Writes numbers and words in a form that the parser reads back. The text has no spaces, and its length grows
// with the size of the circuit and the program, not with the values.
#pragma once

#include <tsl/robin_map.h>

#include <optional>
#include <string>
#include <vector>

#include "host/base/plain_array.hpp"
#include "host/words/program.hpp"

namespace britton::detail {

/// The compact digits of x, with those that a machine word holds as one term. Stored output depends on this.
Terms printed_terms(Circuit& circuit, Int x);

/// Makes one line. Definitions are named by `prefix` and a number. Equal numbers print alike.
class Printer {
 public:
  Printer(Workspace& workspace, const Alphabet& alphabet, std::string prefix)
      : workspace_(&workspace), alphabet_(&alphabet), prefix_(std::move(prefix)) {}

  /// In decimal up to 1000 digits.
  std::string integer(Int x);

  /// Separated by commas.
  std::string words(WordView words);

  /// One product, without the definitions that large exponents or parts need. Valid until the next call.
  std::string_view written(WordView factors);

  /// In the user's generators, where those are not the family's. Valid until the next call of any method.
  WordView respelt(WordView factors);

 private:
  struct Number {
    std::size_t uses = 0;
    std::size_t depth = 0;  ///< Of the brackets in `text`.
    std::optional<std::size_t> tower;
    std::string text;
  };

  [[nodiscard]] std::optional<std::string> decimal(Int size) const;
  void count_uses(Int x);
  const Number& spell(Int size);
  std::string sum_of_powers(Int x, std::size_t& depth);
  std::string exponent(Int x, std::size_t& depth);
  std::string define(const std::string& text);

  Workspace* workspace_;
  const Alphabet* alphabet_;
  std::string prefix_;
  std::string definitions_;
  PlainArray<char> text_;       ///< Of the last product, and one byte more.
  std::vector<bool> inverted_;  ///< By generator, once a word has been respelt.
  Word respelt_;
  std::size_t defined_ = 0;
  tsl::robin_map<Int, Number, IntHash> numbers_;  ///< By size, and only those that are no machine words.
  tsl::robin_map<Symbol, std::string> names_;
};

}  // namespace britton::detail
