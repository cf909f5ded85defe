// Names the elements of a group by keys, and multiplies them by the user's generators. A key is the unique
// form that `reduce` prints, in a few bytes. So two keys are equal if and only if their elements are.
#pragma once

#include "host/groups/group.hpp"
#include "host/syntax/parser.hpp"

namespace britton::detail {

/// One thread's. The methods throw as those of a Solver do. The identity's key is empty.
class Multiplier {
 public:
  explicit Multiplier(const GroupSpec& group);

  /// For the calls that follow.
  void set_budget(const Budget& budget);

  /// Makes it the element that `append_product` multiplies.
  void load(std::string_view key);
  /// Letters 2i and 2i + 1 are the user's generator i and its inverse.
  void append_product(std::size_t letter, PlainArray<char>& keys);

  /// What `reduce` prints. Valid until the next call.
  std::string_view text(std::string_view key);

 private:
  /// All that refers to one circuit.
  struct Bench {
    Bench(const GroupSpec& group, const Budget& budget);

    Workspace workspace;
    Parser parser;
    std::unique_ptr<Solver> solver;
  };

  const GroupSpec* group_;
  Word letters_;
  std::unique_ptr<ShortForms> short_forms_;
  std::unique_ptr<Bench> bench_;
  Word form_;
  bool is_short_ = true;  ///< Whether that has only generators, with small exponents.
  Symbol loaded_end_;     ///< Of the program, once it has the words of the form.
  Word product_;
  std::string text_;
};

/// For the factors of what Solver::unique has given.
void append_key(const GroupSpec& group, Workspace& workspace, WordView form, PlainArray<char>& keys);

}  // namespace britton::detail
