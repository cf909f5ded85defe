#include "host/search/presented/abelian.hpp"

#include <fmt/format.h>

#include <set>

#include "host/numbers/division.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/words/evaluation.hpp"

namespace britton::detail {
namespace {

/// The free abelian group.
struct ExponentSums {
  using Sums = std::vector<Int>;

  Circuit* circuit;
  std::size_t rank;

  [[nodiscard]] Sums identity() const { return Sums(rank); }
  static Generator generator(Generator g) { return g; }
  void multiply(Sums& x, Generator g, Int n) const { x[g] = circuit->add(x[g], n); }
  void multiply(Sums& x, const Sums& y, Int n) const {
    for (Generator g = 0; g < rank; ++g) multiply(x, g, product(*circuit, y[g], n));
  }
};

void subtract_times(std::vector<mpz_class>& from, const std::vector<mpz_class>& row, const mpz_class& factor,
                    Effort& effort) {
  for (std::size_t i = 0; i < from.size(); ++i) {
    effort.spend(1 + mpz_size(row[i].get_mpz_t()) * mpz_size(factor.get_mpz_t()));
    mpz_submul(from[i].get_mpz_t(), factor.get_mpz_t(), row[i].get_mpz_t());
  }
}

/// The orders of some cyclic groups, with 0 for Z, whose product is the abelianisation.
std::vector<mpz_class> cyclic_factors(Generator rank, const std::vector<Word>& relators, Effort& effort) {
  std::vector<Word> rows;
  for (const Word& relator : relators) {
    Word row;
    for (const auto& [g, sum] : exponent_sums(relator)) {
      if (sum != 0) row.push_back({g, Int{sum}});
    }
    if (!row.empty()) rows.push_back(std::move(row));
  }
  std::vector<Generator> parents(rank);
  std::iota(parents.begin(), parents.end(), 0);
  const auto root = [&](Generator g) {
    while (parents[g] != g) g = parents[g] = parents[parents[g]];
    return g;
  };
  for (const Word& row : rows) {
    for (const Syllable& s : row) parents[root(s.symbol.generator())] = root(row[0].symbol.generator());
  }
  std::vector<Generator> sizes(rank);
  std::vector<Generator> places(rank);
  for (Generator g = 0; g < rank; ++g) places[g] = sizes[root(g)]++;
  std::vector<std::vector<Word>> blocks(rank);
  for (Word& row : rows) {
    std::vector<Word>& block = blocks[root(row[0].symbol.generator())];
    for (Syllable& s : row) s.symbol = places[s.symbol.generator()];
    block.push_back(std::move(row));
  }
  std::vector<mpz_class> factors;
  for (Generator g = 0; g < rank; ++g) {
    const Abelianisation block(sizes[g], blocks[g], effort);
    factors.insert(factors.end(), block.moduli().begin(), block.moduli().end());
  }
  return factors;
}

}  // namespace

// A million exponents below 2^31 cannot overflow.
std::map<Generator, std::int64_t> exponent_sums(WordView relator) {
  std::map<Generator, std::int64_t> sums;
  for (const Syllable& s : relator) sums[s.symbol.generator()] += s.exponent.low;
  return sums;
}

Abelianisation::Abelianisation(Generator rank, const std::vector<Word>& relators, Effort& effort) {
  effort.spend(std::uint64_t{rank} * (rank + relators.size()));
  moduli_.resize(rank);
  columns_.assign(rank, Row(rank));
  for (Generator g = 0; g < rank; ++g) columns_[g][g] = 1;
  std::vector<Row> rows;
  for (const Word& relator : relators) {
    Row sums(rank);
    for (const Syllable& s : relator) sums[s.symbol.generator()] += s.exponent.low;
    if (std::ranges::count(sums, 0) < std::ssize(sums)) rows.push_back(std::move(sums));
  }
  for (std::size_t pivot = 0; pivot < std::min<std::size_t>(rank, rows.size()); ++pivot) {
    clear_cross(rows, pivot, effort);
    moduli_[pivot] = abs(rows[pivot][pivot]);
  }
}

/// Euclid's algorithm with the least entry that is left, until the pivot is alone in its row and column.
void Abelianisation::clear_cross(std::vector<Row>& rows, std::size_t pivot, Effort& effort) {
  const std::size_t rank = moduli_.size();
  for (bool is_clear = false; !is_clear;) {
    effort.spend(rows.size() * rank);
    std::optional<std::pair<std::size_t, std::size_t>> least;
    for (std::size_t i = pivot; i < rows.size(); ++i) {
      for (std::size_t j = pivot; j < rank; ++j) {
        if (rows[i][j] != 0 &&
            (!least || mpz_cmpabs(rows[i][j].get_mpz_t(), rows[least->first][least->second].get_mpz_t()) < 0))
          least = {i, j};
      }
    }
    if (!least) return;
    std::swap(rows[pivot], rows[least->first]);
    std::swap(columns_[pivot], columns_[least->second]);
    for (Row& row : rows) std::swap(row[pivot], row[least->second]);
    const mpz_class divisor = rows[pivot][pivot];
    is_clear = true;
    for (std::size_t i = pivot + 1; i < rows.size(); ++i) {
      if (rows[i][pivot] != 0) subtract_times(rows[i], rows[pivot], rows[i][pivot] / divisor, effort);
      is_clear = is_clear && rows[i][pivot] == 0;
    }
    // Once the column is clear, a change of the columns touches only the pivot's row.
    if (!is_clear) continue;
    for (std::size_t j = pivot + 1; j < rank; ++j) {
      if (rows[pivot][j] != 0) subtract_times(columns_[j], columns_[pivot], rows[pivot][j] / divisor, effort);
      rows[pivot][j] %= divisor;
      is_clear = is_clear && rows[pivot][j] == 0;
    }
  }
}

std::optional<mpz_class> Abelianisation::order(Workspace& workspace, Syllable word) const {
  Circuit& circuit = workspace.circuit;
  const ExponentSums free{&circuit, moduli_.size()};
  const ExponentSums::Sums sums = image_in(free, workspace, word);
  mpz_class result = 1;
  for (std::size_t i = 0; i < moduli_.size(); ++i) {
    Int image;
    for (std::size_t g = 0; g < sums.size() && moduli_[i] != 1; ++g) {
      if (!sums[g].is_zero() && columns_[i][g] != 0)
        image = circuit.add(image, product(circuit, sums[g], from_ordinary(circuit, columns_[i][g])));
    }
    if (image.is_zero()) continue;
    if (moduli_[i] == 0) return std::nullopt;
    const mpz_class residue =
        to_ordinary(circuit, modulo(circuit, image, from_ordinary(circuit, moduli_[i])));
    result = lcm(result, moduli_[i] / gcd(moduli_[i], residue));
  }
  return result;
}

std::optional<mpz_class> AbelianInvariants::order() const {
  if (free_rank > 0) return std::nullopt;
  mpz_class order = 1;
  for (const auto& [modulus, count] : torsion) {
    mpz_class power;
    mpz_pow_ui(power.get_mpz_t(), modulus.get_mpz_t(), count);
    order *= power;
  }
  return order;
}

std::string AbelianInvariants::text() const {
  std::string text = free_rank > 1 ? fmt::format("xZ^{}", free_rank) : free_rank > 0 ? "xZ" : "";
  for (const auto& [modulus, count] : torsion)
    text += count > 1 ? fmt::format("x(Z/{})^{}", modulus.get_str(), count) : "xZ/" + modulus.get_str();
  return text.empty() ? "1" : text.substr(1);
}

AbelianInvariants abelian_invariants(const Presentation& presentation, Effort& effort) {
  AbelianInvariants invariants;
  // Z/m x Z/n is Z/gcd x Z/lcm. So a new factor leaves the lcm in the last place, and passes the gcd down.
  std::map<mpz_class, std::size_t> counts;
  for (mpz_class& n : cyclic_factors(presentation.alphabet.rank(), presentation.relators, effort)) {
    if (n == 0) ++invariants.free_rank;
    for (auto above = counts.end(); n > 1 && above != counts.begin();) {
      const auto place = --above;
      effort.spend(8 + mpz_size(n.get_mpz_t()) * mpz_size(place->first.get_mpz_t()));
      const mpz_class multiple = lcm(n, place->first);
      n = gcd(n, place->first);
      if (multiple == place->first) continue;
      ++counts[multiple];
      if (--place->second == 0) above = counts.erase(place);
    }
    if (n > 1) ++counts[n];
  }
  invariants.torsion.assign(counts.begin(), counts.end());
  return invariants;
}

bool has_all_commutators(const Presentation& presentation) {
  std::set<std::pair<Generator, Generator>> pairs;
  for (const Word& r : presentation.relators) {
    if (r.size() == 4 && r[2] == r[0].inverse() && r[3] == r[1].inverse() && r[0].exponent.abs() == Int{1} &&
        r[1].exponent.abs() == Int{1})
      pairs.insert(std::minmax({r[0].symbol.generator(), r[1].symbol.generator()}));
  }
  const std::size_t rank = presentation.alphabet.rank();
  return 2 * pairs.size() + rank == rank * rank;
}

bool is_seen_to_be_abelian(Forms& forms, Effort& effort) {
  const std::vector<List>& images = forms.lettering.images;
  for (std::size_t x = 0; x < images.size(); x += 2) {
    for (std::size_t y = 0; y < x; y += 2) {
      if (!forms.product({images[x + 1], images[y + 1], images[x], images[y]}, effort).empty()) return false;
    }
  }
  return true;
}

}  // namespace britton::detail
