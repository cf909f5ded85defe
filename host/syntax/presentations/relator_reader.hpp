// Builds a presentation from its generators and relations, one at a time. The readers of every form of
// presentation share this, so they all take the same words and have the same limits.
#pragma once

#include <set>

#include "host/syntax/expression.hpp"
#include "host/syntax/number_lists.hpp"
#include "host/syntax/presentations/presentation.hpp"

namespace britton::detail {

/// Throws QueryError with the offset at fault.
class RelatorReader {
 public:
  static constexpr std::uint64_t max_syllables = 1'000'000;

  struct Relation {
    Syllable left;
    Syllable right{};
    std::size_t offset = 0;
  };
  using Relations = std::vector<Relation>;

  RelatorReader(Alphabet alphabet, bool tietze);
  RelatorReader(const RelatorReader&) = delete;
  RelatorReader& operator=(const RelatorReader&) = delete;

  Syllable word(Cursor& cursor);

  /// Reads w, or u = v, or u = v = w and so on.
  Relations equalities(Cursor& cursor);

  /// Reads and adds any number of entries, between commas or semicolons, until `accept_end` returns true.
  /// `end` names that end in a message. An entry is read by `equalities`, unless `read_entry` is given.
  void relations(Cursor& cursor, bool (*accept_end)(Cursor&), std::string_view end,
                 const std::function<Relations(Cursor&)>& read_entry = {});

  /// Reads `[u, v]` as u = v.
  Relation pair(Cursor& cursor);

  void add(const Relation& relation);
  void add(const NumberList& relator);

  Scope& scope() { return scope_; }
  ExpressionParser& expressions() { return expressions_; }
  Presentation& result() { return result_; }

 private:
  Presentation result_;
  Workspace workspace_;
  Scope scope_;
  ExpressionParser expressions_;
  std::uint64_t syllables_ = 0;
};

/// Adds variables that hold a generator or its inverse as further names. A variable's capital is its inverse,
/// unless that name is a variable too, or has a meaning in the scope.
Alphabet with_variables(const Alphabet& alphabet, const std::vector<Alphabet::Alias>& variables,
                        const Scope& scope);

/// Collects the names of generators, and refuses one that comes twice.
class GeneratorNames {
 public:
  void add(std::string name, std::size_t offset);

  /// Adds prefix1 ... prefixN, where N is at the cursor.
  void add_numbered(const std::string& prefix, Cursor& cursor);

  /// Reads names for as long as there are any, with or without commas between them.
  void read(Cursor& cursor, bool with_semicolons = false);

  [[nodiscard]] const std::vector<std::string>& names() const { return names_; }

 private:
  void add_range(Cursor& cursor);

  std::vector<std::string> names_;
  std::set<std::string> seen_;
};

}  // namespace britton::detail
