#include "host/search/quotients/action.hpp"

#include "kernels/launch/machine.hpp"

namespace britton::detail {

Action::Action(Generator rank, const std::vector<Word>& relators, Effort& effort) : points_(1) {
  const List moves(2 * std::size_t{rank});
  label(moves, find_labels(moves, relators, effort), relators, effort);
}

Action::Action(const CosetTable& table, const Lettering& lettering, const std::vector<Word>& relators,
               Effort& effort)
    : points_(table.size) {
  List moves;
  for (const List& image : lettering.images) {
    for (std::uint32_t p = 0; p < points_; ++p)
      moves.push_back(
          std::accumulate(image.begin(), image.end(), p, [&](auto q, auto x) { return table.step(q, x); }));
  }
  Characters characters;
  effort.within(3'000'000, [&] { characters = find_labels(moves, relators, effort); });
  label(moves, characters, relators, effort);
}

/// A signed generator's move from a point is a generator's move, forwards or back. Each of those has a
/// number.
std::size_t Action::unknown(const List& moves, std::size_t x, std::uint32_t p) const {
  return x / 2 * points_ + (x % 2 == 0 ? p : moves[x * points_ + p]);
}

/// Labels are a solution of the relators at every point (Reidemeister and Schreier), with one unknown for
/// each generator and point. `moves` has the points' images under each signed generator.
Characters Action::find_labels(const List& moves, const std::vector<Word>& relators, Effort& effort) const {
  const std::size_t n = points_;
  const std::size_t rank = moves.size() / n / 2;
  // The labels of a spanning tree are 0.
  std::vector<bool> is_in_tree(rank * n);
  std::vector<bool> is_reached(n);
  is_reached[0] = true;
  for (List open{0}; !open.empty();) {
    const std::uint32_t p = open.back();
    open.pop_back();
    for (std::size_t x = 0; x < 2 * rank; ++x) {
      if (is_reached[moves[x * n + p]]) continue;
      is_reached[moves[x * n + p]] = is_in_tree[unknown(moves, x, p)] = true;
      open.push_back(moves[x * n + p]);
    }
  }
  std::vector<LinearForm> equations;
  for (std::uint32_t i = 0; i < is_in_tree.size(); ++i) {
    if (is_in_tree[i]) equations.push_back({{i, 1}});
  }
  for (const Word& relator : relators) {
    for (std::uint32_t start = 0; start < n; ++start) {
      LinearForm& sum = equations.emplace_back();
      std::uint32_t p = start;
      for (const Syllable& s : relator) {
        const std::int64_t copies = n == 1 ? 1 : magnitude(s.exponent.low);
        effort.spend(4 * static_cast<std::uint64_t>(copies));
        for (std::int64_t i = 0; i < copies; ++i, p = moves[signed_generator(s) * n + p])
          sum[static_cast<std::uint32_t>(unknown(moves, signed_generator(s), p))] += s.exponent.low / copies;
      }
    }
  }
  return solve_characters(std::move(equations), rank * n, effort);
}

void Action::label(const List& moves, const Characters& characters, const std::vector<Word>& relators,
                   Effort& effort) {
  const std::size_t n = points_;
  is_infinite_ = characters.is_infinite;
  moduli_ = characters.moduli;
  for (std::size_t x = 0; x < moves.size() / n; ++x) {
    for (std::uint32_t p = 0; p < n; ++p) {
      generators_.push_back(moves[x * n + p]);
      for (std::size_t i = 0; i < moduli_.size(); ++i) {
        const std::uint32_t value = characters.values[i][unknown(moves, x, p)];
        generators_.push_back(x % 2 == 0 ? value : (moduli_[i] - value) % moduli_[i]);
      }
    }
  }
  // This shows that the map is a homomorphism. An infinite order also rests on `is_infinite`: that the first
  // label is an integer solution modulo a prime.
  for (const Word& relator : relators) {
    Image g = identity();
    for (const Syllable& s : relator)
      multiply_by_power(g, generator(signed_generator(s)),
                        static_cast<std::uint64_t>(magnitude(s.exponent.low)), effort);
    if (!is_identity(g)) throw std::logic_error("a relator fails in an action");
  }
}

ListView Action::generator(std::uint32_t signed_number) const {
  return ListView(generators_).subspan(signed_number * points_ * width(), points_ * width());
}

std::vector<List> Action::permutations() const {
  std::vector<List> all(generators_.size() / (points_ * width()));
  for (std::size_t i = 0; i < all.size() * points_; ++i) all[i / points_].push_back(generators_[i * width()]);
  return all;
}

Action::Image Action::identity() const {
  Image g(points_ * width());
  for (std::uint32_t p = 0; p < points_; ++p) g[p * width()] = p;
  return g;
}

bool Action::is_identity(const Image& image) const { return image == identity(); }

Action::Image Action::inverse(ListView image) const {
  Image g(image.size());
  for (std::uint32_t p = 0; p < points_; ++p) {
    const ListView from = image.subspan(p * width(), width());
    g[from[0] * width()] = p;
    for (std::size_t i = 1; i < width(); ++i)
      g[from[0] * width() + i] = (moduli_[i - 1] - from[i]) % moduli_[i - 1];
  }
  return g;
}

void Action::multiply(Image& g, ListView h) const {
  const std::size_t w = width();
  for (std::size_t at = 0; at < g.size(); at += w) {
    const std::uint32_t* next = &h[g[at] * w];
    g[at] = next[0];
    for (std::size_t i = 1; i < w; ++i) {
      const std::uint32_t sum = g[at + i] + next[i];
      g[at + i] = std::min(sum, sum - moduli_[i - 1]);
    }
  }
}

void Action::multiply_by_power(Image& g, ListView h, std::uint64_t n, Effort& effort) const {
  effort.spend((1 + g.size() / 4) * (n < 4 ? n : 4 * static_cast<unsigned>(std::bit_width(n))));
  if (n < 4) {
    for (; n > 0; --n) multiply(g, h);
    return;
  }
  for (Image square(h.begin(), h.end()); n > 0; n /= 2) {
    if (n % 2 == 1) multiply(g, square);
    multiply(square, Image(square));
  }
}

/// With n = q k + r, where h^k fixes all points, h^n is h^r times q times the labels of h^k.
void Action::multiply_by_huge_power(Image& g, const Image& h, Int n, Circuit& circuit, Effort& effort) const {
  std::int64_t k = 1;
  for (const List& cycle : cycles(h)) {
    k = std::lcm(k, std::int64_t{cycle[0]});
    if (k >> 30 != 0) throw TooLarge("an element has too high an order");
  }
  Image fixing = identity();
  multiply_by_power(fixing, h, static_cast<std::uint64_t>(k), effort);
  for (std::size_t i = 1; i < width(); ++i) {
    effort.spend(10'000);
    const std::int64_t modulus = moduli_[i - 1];
    const std::int64_t q = circuit.residue(n, k * modulus) / k;
    for (std::size_t at = i; at < fixing.size(); at += width())
      fixing[at] = static_cast<std::uint32_t>(fixing[at] * q % modulus);
  }
  multiply(g, fixing);
  multiply_by_power(g, h, static_cast<std::uint64_t>(circuit.residue(n, k)), effort);
}

Action::Image Action::image(Workspace& workspace, Syllable word, std::span<const Symbol> parts,
                            Effort& effort) const {
  const Program& program = workspace.program;
  if (parts.size() * points_ * width() > effort.most_words())
    throw TooLarge("the program has too many words");
  std::vector<Image> images;
  const auto product = [&](WordView factors) {
    effort.spend(8);
    Image g = identity();
    Image room;
    for (const Syllable& s : factors) {
      if (s.exponent.is_zero()) continue;
      ListView h;
      if (s.symbol.is_generator()) {
        h = generator(signed_generator(s));
      } else {
        h = images[static_cast<std::size_t>(std::ranges::lower_bound(parts, s.symbol) - parts.begin())];
        if (s.exponent.sign() < 0) h = room = inverse(h);
      }
      if (s.exponent.is_small()) {
        multiply_by_power(g, h, static_cast<std::uint64_t>(magnitude(s.exponent.low)), effort);
      } else {
        multiply_by_huge_power(g, {h.begin(), h.end()}, s.exponent.abs(), workspace.circuit, effort);
      }
    }
    return g;
  };
  for (const Symbol part : parts) images.push_back(product(program.factors(part)));
  return product({&word, 1});
}

std::vector<List> Action::cycles(const Image& image) const {
  std::vector<List> found;
  std::vector<bool> is_seen(points_);
  for (std::uint32_t p = 0; p < points_; ++p) {
    if (is_seen[p]) continue;
    List& cycle = found.emplace_back(width());
    for (std::uint32_t q = p; !is_seen[q]; q = image[q * width()]) {
      is_seen[q] = true;
      ++cycle[0];
      for (std::size_t i = 1; i < width(); ++i)
        cycle[i] = (cycle[i] + image[q * width() + i]) % moduli_[i - 1];
    }
  }
  std::ranges::sort(found);
  return found;
}

std::optional<std::uint64_t> Action::order(const Image& image) const {
  std::uint64_t result = 1;
  for (const List& cycle : cycles(image)) {
    if (is_infinite_ && cycle[1] != 0) return std::nullopt;
    result = lcm_or_first(result, cycle[0]);
    for (std::size_t i = 1; i < width(); ++i)
      result = lcm_or_first(result,
                            std::uint64_t{cycle[0]} * (moduli_[i - 1] / std::gcd(moduli_[i - 1], cycle[i])));
  }
  return result;
}

std::vector<CosetTable> Action::covers(std::uint32_t p, const Lettering& lettering) const {
  std::vector<CosetTable> tables;
  for (std::size_t i = is_infinite_ ? 2 : 1; i < width(); ++i) {
    if (moduli_[i - 1] % p != 0) continue;
    CosetTable& table = tables.emplace_back(CosetTable{lettering.size(), points_ * p, {}});
    for (std::uint32_t point = 0; point < table.size; ++point) {
      for (const Word& meaning : lettering.meanings) {
        const ListView move = generator(signed_generator(meaning[0])).subspan(point / p * width());
        table.moves.push_back(move[0] * p + (point + move[i]) % p);
      }
    }
  }
  return tables;
}

}  // namespace britton::detail
