#include "host/families/baumslag/ordinary_conjugacy.hpp"

#include <numeric>

#include "host/numbers/ordinary.hpp"
#include "host/words/rotations.hpp"
#include "kernels/baumslag/generators.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

/// A cyclic word with one letter t in each run.
struct LetterCycle {
  std::vector<SolitarRun> runs;

  [[nodiscard]] std::size_t size() const { return runs.size(); }
  const SolitarRun& operator[](std::size_t i) const { return runs[i % runs.size()]; }
};

/// A power of a on its way through a word. Each letter t narrows it to start + step * j, for any integer j,
/// and what has been passed on is then carry + slope * j.
struct PassingPower {
  mpz_class start;
  mpz_class step = 1;
  mpz_class carry;
  mpz_class slope = 1;

  /// Returns the least residue that has to stay in front of the letter, whatever j is.
  unsigned long pass(SolitarRelation::Passage passage) {
    const auto [from, to] = passage;
    const auto size = static_cast<unsigned long>(magnitude(from));
    const unsigned long shared = mpz_gcd_ui(nullptr, slope.get_mpz_t(), size);
    const unsigned long residue = mpz_fdiv_ui(carry.get_mpz_t(), shared);
    carry -= residue;
    if (const unsigned long modulus = size / shared; modulus > 1) {
      mpz_class j = mpz_fdiv_ui(slope.get_mpz_t(), size) / shared;
      mpz_invert(j.get_mpz_t(), j.get_mpz_t(), mpz_class(modulus).get_mpz_t());
      j = j * (mpz_fdiv_ui(carry.get_mpz_t(), size) / shared) % modulus;
      mpz_submul(start.get_mpz_t(), step.get_mpz_t(), j.get_mpz_t());
      mpz_submul(carry.get_mpz_t(), slope.get_mpz_t(), j.get_mpz_t());
      step *= modulus;
      slope *= modulus;
    }
    for (mpz_class* x : {&carry, &slope}) (*x /= from) *= to;
    return residue;
  }
};

class OrdinaryConjugacy {
 public:
  OrdinaryConjugacy(Circuit& circuit, SolitarRelation relation) : circuit_(&circuit), relation_(relation) {}

  /// The conjugates of a^k within <a> form a path. Follow it to the end at which m no longer divides, or n if
  /// m divides that.
  std::optional<Word> between_powers(const Word& u, const Word& v) {
    Circuit& circuit = *circuit_;
    if (u.empty() || v.empty()) return u == v ? std::optional(Word{}) : std::nullopt;
    mpz_class k = to_ordinary(circuit, u[0].exponent);
    mpz_class l = to_ordinary(circuit, v[0].exponent);
    const Int unbounded = circuit.shift(Int{1}, Int{100});
    const int sign = relation_.n % relation_.m == 0 ? 1 : -1;
    const Int steps_of_u = relation_.pass(circuit.budget(), k, sign, unbounded);
    const Int steps = circuit.subtract(steps_of_u, relation_.pass(circuit.budget(), l, sign, unbounded));
    if (k != l) return std::nullopt;
    return Word{{gen_t, sign > 0 ? steps : -steps}};
  }

  /// For cyclically reduced words that start with a t.
  std::optional<Word> by_collins(const Word& u, const Word& v) {
    if (u == v) return Word{};
    const auto [height, letters] = count_letters(u, gen_t, *circuit_);
    if (count_letters(v, gen_t, *circuit_) != LetterCounts{height, letters}) return std::nullopt;
    if (!letters.is_small() ||
        static_cast<std::uint64_t>(letters.low) > circuit_->budget().limits().reduced_length)
      throw Undecided("there are too many letters t to try their rotations");
    u_ = cycle_of(u);
    v_ = cycle_of(v);
    std::vector<std::size_t> rotations = matching_rotations(outline(u_), outline(v_));
    // The residues of a long period cost more than a few trials do, and a word that never turns has none.
    if (rotations.size() > (height.is_zero() ? 1 : 64) && height.abs() != letters)
      rotations = fitting_locally(rotations);
    if (rotations.empty()) return std::nullopt;
    return height.is_zero() ? with_height_zero(rotations[0]) : by_fixed_points(rotations, height.low);
  }

 private:
  LetterCycle cycle_of(const Word& core) {
    std::vector<SolitarRun> runs;
    for (const Syllable& s : core) {
      if (s.symbol == gen_a) {
        runs.back().k = to_ordinary(*circuit_, s.exponent);
      } else {
        runs.resize(runs.size() + static_cast<std::size_t>(magnitude(s.exponent.low)),
                    {Int{s.exponent.sign()}, 0});
      }
    }
    return {std::move(runs)};
  }

  [[nodiscard]] SolitarRelation::Passage passage(const SolitarRun& run) const {
    circuit_->budget().poll(1 + mpz_size(run.k.get_mpz_t()));
    return relation_.through(run.x.sign());
  }

  [[nodiscard]] std::vector<std::pair<int, unsigned long>> outline(const LetterCycle& cycle) const {
    const auto shared = static_cast<unsigned long>(std::gcd(relation_.m, relation_.n));
    std::vector<std::pair<int, unsigned long>> letters;
    letters.reserve(cycle.size());
    for (const SolitarRun& run : cycle.runs)
      letters.emplace_back(run.x.sign(), mpz_fdiv_ui(run.k.get_mpz_t(), shared));
    return letters;
  }

  /// For each period of the outline: the residues that name its double coset of <a>, and the power of a
  /// between that coset's representative and the next one's, modulo what passes through either.
  std::vector<std::pair<std::vector<unsigned long>, mpz_class>> local_residues(const LetterCycle& cycle,
                                                                               std::size_t first,
                                                                               std::size_t period) {
    std::vector<std::pair<std::vector<unsigned long>, mpz_class>> letters(cycle.size() / period);
    mpz_class modulus;
    for (std::size_t i = 0; i < letters.size(); ++i) {
      PassingPower power;
      for (std::size_t j = first + i * period; j < first + (i + 1) * period; ++j) {
        circuit_->budget().poll(mpz_size(power.step.get_mpz_t()));
        letters[i].first.push_back(power.pass(passage(cycle[j])));
        power.carry += cycle[j].k;
      }
      letters[i].second += power.carry;
      letters[(i == 0 ? letters.size() : i) - 1].second -= power.start;
      if (i == 0) modulus = gcd(power.step, power.slope);
    }
    for (auto& letter : letters)
      mpz_mod(letter.second.get_mpz_t(), letter.second.get_mpz_t(), modulus.get_mpz_t());
    return letters;
  }

  std::vector<std::size_t> fitting_locally(const std::vector<std::size_t>& rotations) {
    const std::size_t period = u_.size() / rotations.size();
    std::vector<std::size_t> fitting =
        matching_rotations(local_residues(u_, rotations[0], period), local_residues(v_, 0, period));
    for (std::size_t& rotation : fitting) rotation = rotations[rotation];
    return fitting;
  }

  /// The first runs of u, a^k, and the inverse of the first runs of v.
  Word conjugator(std::size_t from_u, const mpz_class& k, std::size_t from_v) {
    const auto front = [this](const LetterCycle& cycle, std::size_t count) {
      Word word;
      for (std::size_t i = 0; i < count; ++i)
        append(*circuit_, word, Word{{gen_t, cycle[i].x}, {gen_a, from_ordinary(*circuit_, cycle[i].k)}});
      return word;
    };
    return concatenate(
        {front(u_, from_u), Word{{gen_a, from_ordinary(*circuit_, k)}}, inverse(front(v_, from_v))});
  }

  /// Solves u a^k = a^k v, with u rotated. What passes all of v comes back unchanged, so any k that passes
  /// serves.
  std::optional<Word> with_height_zero(std::size_t rotation) {
    PassingPower power;
    for (std::size_t i = 0; i < v_.size(); ++i) {
      circuit_->budget().poll(mpz_size(power.step.get_mpz_t()));
      if (power.pass(passage(v_[i])) != 0) return std::nullopt;
      power.carry += v_[i].k - u_[rotation + i].k;
    }
    return power.carry == power.start ? std::optional(conjugator(rotation, power.start, 0)) : std::nullopt;
  }

  /// Whether u a^k = a^k v, with both rotated.
  bool passes_round(std::size_t from_u, const mpz_class& k, std::size_t from_v) {
    mpz_class carry = k;
    for (std::size_t i = 0; i < v_.size(); ++i) {
      circuit_->budget().poll(mpz_size(carry.get_mpz_t()));
      const auto [from, to] = passage(v_[from_v + i]);
      if (carry % from != 0) return false;
      carry = carry / from * to + v_[from_v + i].k - u_[from_u + i].k;
    }
    return carry == k;
  }

  /// The ratios to / from of t and t^-1, and 1 / (1 - the product of the ratios round the word), modulo a
  /// number.
  struct Ratios {
    mpz_class modulus;
    mpz_class up;
    mpz_class down;
    mpz_class series;
  };

  /// For the first modulus from `least` on that is prime to the denominators.
  [[nodiscard]] Ratios ratios(const mpz_class& least, long height) const {
    Ratios result{least, 0, 0, 0};
    auto& [modulus, up, down, series] = result;
    for (;; ++modulus) {
      circuit_->budget().read_clock();
      up = mpz_class(relation_.m) * relation_.n;
      if (mpz_invert(up.get_mpz_t(), up.get_mpz_t(), modulus.get_mpz_t()) == 0) continue;
      down = up * relation_.n * relation_.n % modulus;
      up = up * relation_.m * relation_.m % modulus;
      mpz_powm(series.get_mpz_t(), up.get_mpz_t(), mpz_class(height).get_mpz_t(), modulus.get_mpz_t());
      series = 1 - series;
      if (mpz_invert(series.get_mpz_t(), series.get_mpz_t(), modulus.get_mpz_t()) != 0) return result;
    }
  }

  /// A run acts on exponents by c -> c * to / from + k.
  void apply(const SolitarRun& run, const Ratios& ratios, mpz_class& c) const {
    circuit_->budget().poll(mpz_size(ratios.modulus.get_mpz_t()));
    ((c *= run.x.sign() > 0 ? ratios.up : ratios.down) += run.k) %= ratios.modulus;
  }

  /// That of all the runs together, from one of them on. Applying that run gives the next one's.
  [[nodiscard]] mpz_class fixed_point(const LetterCycle& cycle, std::size_t first,
                                      const Ratios& ratios) const {
    mpz_class c;
    for (std::size_t i = first; i < first + cycle.size(); ++i) apply(cycle[i], ratios, c);
    return c * ratios.series % ratios.modulus;
  }

  /// k is the difference of two fixed points. At the height where a power that passes round is least, the
  /// series for it converges, and |k| is at most max(|m|, |n|) times the sum of all exponents of a.
  std::optional<Word> by_fixed_points(const std::vector<std::size_t>& rotations, long height) {
    const int growing = magnitude(relation_.m) > magnitude(relation_.n) ? 1 : -1;
    std::size_t least = 0;
    mpz_class bound;
    for (std::int64_t i = 0, size = 0, least_size = 0; const SolitarRun& run : v_.runs) {
      size += growing * run.x.sign();
      bound += abs(run.k) + abs(u_[static_cast<std::size_t>(i++)].k);
      if (size < least_size) least = static_cast<std::size_t>(i);
      least_size = std::min(size, least_size);
    }
    bound *= std::max(magnitude(relation_.m), magnitude(relation_.n));
    // Few residues are within the bound by chance. Those only cost a trial.
    const Ratios modulo = ratios((bound + 1) << 48, height);
    const mpz_class to = fixed_point(v_, least, modulo) + 2 * modulo.modulus + bound;
    mpz_class from = fixed_point(u_, least, modulo);
    mpz_class k;
    for (std::size_t turned = 0; const std::size_t rotation : rotations) {
      for (; turned < rotation; ++turned) apply(u_[least + turned], modulo, from);
      ((k = to - from) %= modulo.modulus) -= bound;
      if (k <= bound && passes_round(rotation + least, k, least))
        return conjugator(rotation + least, k, least);
    }
    return std::nullopt;
  }

  Circuit* circuit_;
  SolitarRelation relation_;
  LetterCycle u_;
  LetterCycle v_;
};

}  // namespace

std::optional<Word> ordinary_conjugator(Reducer& group, Circuit& circuit, SolitarRelation relation,
                                        const Word& u, const Word& v) {
  return conjugator_by_cores(
      group, u, v, gen_t, circuit, [&](const Word& x, const Word& y) -> std::optional<Word> {
        const auto has_t = [](const Word& core) { return !core.empty() && core[0].symbol == gen_t; };
        if (has_t(x) != has_t(y)) return std::nullopt;
        OrdinaryConjugacy conjugacy(circuit, relation);
        return has_t(x) ? conjugacy.by_collins(x, y) : conjugacy.between_powers(x, y);
      });
}

}  // namespace britton::detail
