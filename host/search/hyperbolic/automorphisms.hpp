// Handles the maps that a user defines by the images of the generators, and solves the word problems of
// Aut(G) and Out(G).
//
// A defined map is a symbol of the straight-line program, so products and powers of maps are words like any
// others. (f*g)(w) means f(g(w)). The images are words of the program too, so to compose two maps copies only
// the images of the second.
#pragma once

#include <map>
#include <optional>

#include "host/groups/group.hpp"
#include "host/syntax/parser.hpp"

namespace britton::detail {

class Automorphisms {
 public:
  /// Teaches the parser to read and to apply maps.
  Automorphisms(const GroupSpec& group, Workspace& workspace, Solver& solver, Parser& parser);
  Automorphisms(const Automorphisms&) = delete;
  Automorphisms& operator=(const Automorphisms&) = delete;

  void forget(Symbol first);

  bool is_identity(Syllable map);

  /// A Z such that the map takes each g to Z^-1 g Z. Throws Undecided where it is not inner, but is not known
  /// to be an automorphism either.
  std::optional<Syllable> inner_by(Syllable map);

 private:
  struct Map {
    Word images;  ///< By generator.
    bool is_onto = true;
    std::optional<Word> reduced{};
  };

  std::optional<Meaning> read(Cursor& cursor);
  Word read_images(Cursor& cursor);
  bool keeps_relators(const Word& images, std::string* broken = nullptr);
  bool fixes_generators(const Word& images);
  std::optional<Word> invert_freely(const Word& images);
  std::optional<Word> invert_by_powers(const Word& images);
  [[nodiscard]] Word generators() const;
  Word substitute(const Word& images, WordView words);
  const Word& reduced(Map& map);
  Map product(WordView factors);
  Map evaluate(Syllable map);

  const GroupSpec* group_;
  Workspace* workspace_;
  Solver* solver_;
  Parser* parser_;
  std::map<SignedSymbol, Map> defined_;
  std::map<SignedSymbol, Map> evaluated_;  ///< Lasts for one query, whose words it refers to.
};

}  // namespace britton::detail
