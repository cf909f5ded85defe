// Multiplies, inverts and takes powers of words that are written out letter by letter. It works with any
// method that can simplify such a word.
#pragma once

#include <gmpxx.h>

#include <map>
#include <memory>

#include "host/automata/effort.hpp"
#include "host/groups/lettering.hpp"
#include "host/words/word_table.hpp"

namespace britton::detail {

inline constexpr const char* too_long_to_write =
    "the word is too long to be written out (--max-reduced-length)";

/// One thread's.
class Simplifier {
 public:
  virtual ~Simplifier() = default;

  /// Leaves an equal word, which is then called a form. Throws TooLarge if it grows past `longest` letters.
  virtual void simplify(List& word, std::size_t longest, Effort& effort) = 0;

  /// Takes a form to the unique one, for a method that needs a further pass for that.
  virtual void make_unique(List& /*form*/, Effort& /*effort*/) {}

  /// True only if all powers of the word are forms.
  [[nodiscard]] virtual bool is_straight(ListView /*word*/) const { return false; }
};

/// The methods throw Exhausted, and TooLarge where more steps would not help.
class Forms {
 public:
  Forms(Workspace& workspace, const Lettering& letters, std::unique_ptr<Simplifier> method)
      : lettering(letters),
        simplifier(std::move(method)),
        workspace_(&workspace),
        lengths_(workspace.program) {}

  const Lettering& lettering;
  const std::unique_ptr<Simplifier> simplifier;

  /// The order of a form, if it is known to be finite. A power needs it only for a huge exponent. If this is
  /// not set, the first few powers are tried.
  std::function<std::optional<std::uint64_t>(const List&, Effort&)> finite_order;

  /// Powers of more letters than this that keep doubling are taken to go on so, and are refused early.
  std::size_t doubles_from = ~std::size_t{0};

  /// A word that occurs twice is simplified once, and a high power is taken by squaring.
  List of(Syllable word, Effort& effort);

  List product(std::initializer_list<ListView> words, Effort& effort);
  /// z^-1 word z
  List conjugate(ListView word, ListView z, Effort& effort) {
    return product({lettering.inverse(z), word, z}, effort);
  }
  /// For n >= 0.
  List power(const List& form, const mpz_class& n, Effort& effort);

  /// The least n <= most for which the form's n-th power is simplified to nothing.
  std::optional<std::uint64_t> vanishing_power(const List& form, std::uint64_t most, Effort& effort);

  /// The program is about to drop its words from `first` on.
  void forget(Symbol first);
  /// So that the steps of the next query do not depend on earlier ones.
  void forget_forms() { forget_forms(Symbol::word(0)); }

 private:
  /// A word of the program.
  struct Part {
    bool is_repeated = false;
    List form{};
  };

  void forget_forms(Symbol first);
  [[nodiscard]] std::size_t longest() const;
  std::map<Symbol, Part> new_parts(Syllable word, Effort& effort);
  List power(const List& form, Int n, Effort& effort);
  List read(Syllable word, Effort& effort);

  Workspace* workspace_;
  WrittenLengths lengths_;
  std::map<Symbol, Part> known_;
  std::size_t known_letters_ = 0;
  double written_ = 0;  ///< Of the last word that was asked for.
};

/// A list of forms as one, with `nowhere` after each.
List joined(const std::vector<List>& list);

/// How a search has reached a conjugate: from an earlier one, by a letter.
struct Origin {
  std::uint32_t parent = nowhere;
  std::uint32_t letter = 0;
};

/// The letters that lead to a conjugate from where the search began.
List path_to(Origin origin, std::span<const Origin> origins);

/// Conjugates each form of a joined list by a letter.
List conjugated(Forms& forms, ListView list, std::uint32_t x, Effort& effort);

/// For work within a query, which keeps that query's time limit.
Effort effort_on(Budget& budget, std::uint64_t steps, std::uint64_t states);

/// For work that only the limits of its query bound.
inline Effort endless_effort(Budget& budget) { return effort_on(budget, ~std::uint64_t{0}, 0); }

}  // namespace britton::detail
