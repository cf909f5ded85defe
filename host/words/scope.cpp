#include "host/words/scope.hpp"

namespace britton::detail {
namespace {

// The table masks std::hash, which is the identity. Mixing is one-to-one, so the key can be the hash.
std::uint64_t edge(std::uint32_t parent, char c) {
  return mix_hash(0, std::int64_t{parent} << 8 | static_cast<unsigned char>(c));
}

}  // namespace

Scope::Scope(const Alphabet& alphabet) {
  for (Symbol g = 0; g < alphabet.rank(); ++g)
    define(alphabet.names[g], {Meaning::Kind::generator, {g, Int{1}}});
  for (const Alphabet::Alias& alias : alphabet.aliases) {
    define(alias.name, {Meaning::Kind::generator, {alias.generator, Int{alias.inverse ? -1 : 1}}});
  }
  commit();
}

Scope::Node Scope::child(Node parent, char c) const {
  if (parent == 0) return first_[static_cast<unsigned char>(c)];
  if (!has_children_[parent]) return 0;
  const auto found = edges_.find(edge(parent, c));
  return found == edges_.end() ? 0 : found->second;
}

std::pair<std::size_t, Meaning> Scope::longest(std::string_view text) const {
  std::size_t length = 0;
  Node best = 0;
  Node node = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    node = child(node, text[i]);
    if (node == 0) break;
    if (meanings_[node].kind != Meaning::Kind::none) {
      best = node;
      length = i + 1;
    }
  }
  return {length, meanings_[best]};
}

Meaning Scope::find(std::string_view name) const {
  const auto [length, meaning] = longest(name);
  return length == name.size() ? meaning : Meaning{};
}

void Scope::define(std::string_view name, Meaning meaning) {
  Node node = 0;
  for (const char c : name) {
    Node next = child(node, c);
    if (next == 0) {
      next = static_cast<Node>(meanings_.size());
      meanings_.emplace_back();
      has_children_.push_back(false);
      has_children_[node] = true;
      (node == 0 ? first_[static_cast<unsigned char>(c)] : edges_[edge(node, c)]) = next;
    }
    node = next;
  }
  replaced_.emplace_back(node, std::exchange(meanings_[node], meaning));
}

void Scope::distrust() {
  for (Meaning& meaning : meanings_) {
    if (meaning.kind > Meaning::Kind::generator) meaning.kind = Meaning::Kind::failed;
  }
}

void Scope::roll_back() {
  for (; !replaced_.empty(); replaced_.pop_back())
    meanings_[replaced_.back().first] = replaced_.back().second;
}

}  // namespace britton::detail
