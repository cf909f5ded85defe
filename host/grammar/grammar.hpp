// Stores words of any length in compressed form, as nodes of a canonical grammar. Equal words are the same
// node, so they are compared in one step and with no chance of error.
//
// Letters are the nodes of level 0. A sequence of nodes of one level is cut between x and y exactly if x has
// the higher priority. Each piece, with its runs counted, is a node of the next level. A cut depends on two
// neighbours alone, so joining or cutting words changes O(1) nodes on each level. The priorities are hashes
// of content. So the depth is about the logarithm of the length, and the shape does not depend on what was
// built before.
#pragma once

#include <gmpxx.h>

#include <deque>
#include <functional>
#include <map>

#include "host/automata/letters.hpp"
#include "host/automata/list_table.hpp"
#include "host/base/budget.hpp"

namespace britton::detail {

class Grammar {
 public:
  using Node = std::uint32_t;

  /// `count` is the number itself below 2^31, and else stands for an entry of a table.
  struct Item {
    Node node = 0;
    std::uint32_t count = 1;
  };

  /// Throws LimitError when the nodes outgrow the limit on a circuit.
  Grammar(unsigned letters, Budget& budget);

  [[nodiscard]] Node empty() const { return letters_; }
  [[nodiscard]] bool is_letter(Node x) const { return x < letters_; }
  [[nodiscard]] const mpz_class& length(Node x) const { return lengths_[x]; }

  /// In machine words, roughly.
  [[nodiscard]] std::size_t contents() const { return contents_; }
  void add_contents(std::size_t words);

  [[nodiscard]] std::size_t arity(Node x) const { return nodes_[x].size() / 2; }
  [[nodiscard]] Item item(Node x, std::size_t i) const { return {nodes_[x][2 * i], nodes_[x][2 * i + 1]}; }
  [[nodiscard]] mpz_class count(Item item) const {
    return item.count < large ? mpz_class(item.count) : counts_[item.count - large];
  }

  /// The length of the run, in `room` unless it is that of the node.
  const mpz_class& length(Item item, mpz_class& room) const;

  /// Without the wrappers that have one child.
  [[nodiscard]] Node bare(Node x) const { return facts_[x].bare; }

  /// x^count, for a node of a sequence.
  Node run(Node x, const mpz_class& count);

  /// u[:i] + middle + v[j:]
  Node splice(Node u, const mpz_class& i, LettersView middle, Node v, const mpz_class& j);

  /// The same, but `rewrite` replaces the middle together with up to `margin` letters on each side.
  Node splice(Node u, const mpz_class& i, LettersView middle, Node v, const mpz_class& j, std::size_t margin,
              const std::function<Letters(LettersView)>& rewrite);
  Node word(LettersView letters) { return splice(empty(), 0, letters, empty(), 0); }
  Node concatenate(Node u, Node v) {
    return u == empty() ? v : v == empty() ? u : splice(u, length(u), {}, v, 0);
  }
  Node prefix(Node u, const mpz_class& i) { return splice(u, i, {}, empty(), 0); }
  Node suffix(Node u, const mpz_class& from) { return splice(empty(), 0, {}, u, from); }

  [[nodiscard]] Letter at(Node u, mpz_class i) const;
  [[nodiscard]] Letters expand(Node u) const;

  /// The length of the longest common prefix, in about as many steps as the words have levels.
  mpz_class common_prefix(Node u, Node v);

  /// The nodes under the roots that are no letters, ascending, and so each after its children.
  [[nodiscard]] std::vector<Node> parts(std::span<const Node> roots) const;

  /// Copies words from another grammar into this one, which is new, and renumbers the roots.
  void adopt(const Grammar& other, std::span<Node> roots);

  /// The canonical rotation of z's primitive root, and where it starts in z z z ...
  std::pair<Node, mpz_class> necklace(Node z);

  [[nodiscard]] Budget& budget() const { return *budget_; }

 private:
  static constexpr std::uint32_t large = 1U << 31;

  struct Facts {
    std::uint64_t priority = 0;
    std::uint32_t level = 0;
    Node bare = 0;
    Node parent = 0;  ///< The last node that was asked for with this one in front.
  };

  struct CountHash {
    std::size_t operator()(const mpz_class& count) const {
      return mix_hash(mix_hash(0, static_cast<std::int64_t>(residue_of(count))), 0);
    }
  };

  static std::uint64_t residue_of(const mpz_class& count) {
    return mpz_fdiv_ui(count.get_mpz_t(), 0xFFFFFFFFFFFFFFC5U);
  }
  std::uint32_t encode(const mpz_class& count);
  Node node(std::span<const Item> items);
  Item descend(Node u, mpz_class& i) const;
  std::vector<Item> flank(Node u, mpz_class keep, bool from_end);
  Letters take_letters(std::size_t most, bool from_end, std::vector<Item>& stack);
  Node join(std::vector<Item> left, LettersView middle, std::vector<Item> right);
  void open_to(std::uint32_t level, bool from_end, std::vector<Item>& stack);

  unsigned letters_;
  Budget* budget_;
  ListTable nodes_;
  std::vector<Facts> facts_;
  std::deque<mpz_class> lengths_;
  std::vector<mpz_class> counts_;
  tsl::robin_map<mpz_class, std::uint32_t, CountHash> count_codes_;
  std::size_t contents_ = 0;
  List key_;
};

}  // namespace britton::detail
