#include "host/groups/baumslag/ordinary_solitar.hpp"

#include <cmath>
#include <numeric>

#include "host/groups/reducer.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/words/rotations.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::detail {
namespace {

/// t^x a^k
struct Run {
  Int x;
  mpz_class k;
};

/// a^(from j) t^sign = t^sign a^(to j)
struct Passage {
  long from;
  long to;
};

struct Relation {
  std::int64_t m;
  std::int64_t n;

  [[nodiscard]] Passage through(int sign) const { return sign > 0 ? Passage{n, m} : Passage{m, n}; }

  /// Moves a^k through as many letters t^sign as it can pass, up to `most`, and returns how many.
  Int pass(Budget& budget, mpz_class& k, int sign, Int most) const {
    const long shared = std::gcd(m, n);
    const long from = through(sign).from / shared;
    const long to = through(sign).to / shared;
    if (k == 0) return most;
    if (mpz_divisible_ui_p(k.get_mpz_t(), static_cast<unsigned long>(magnitude(through(sign).from))) == 0)
      return {};
    Int steps = most;
    if (magnitude(from) > 1 && most != Int{1}) {
      mpz_class rest = k / shared;
      const auto possible = static_cast<std::int64_t>(
          mpz_remove(rest.get_mpz_t(), rest.get_mpz_t(), mpz_class(magnitude(from)).get_mpz_t()));
      if (!most.is_small() || possible < most.low) steps = Int{possible};
    }
    const double growth = static_cast<double>(steps.low) *
                          std::log10(std::abs(static_cast<double>(to) / static_cast<double>(from)));
    const double digits = static_cast<double>(mpz_sizeinbase(k.get_mpz_t(), 10)) + growth;
    if (!steps.is_small() || digits > static_cast<double>(budget.limits().digits))
      budget.refuse(&Limits::digits);
    budget.poll(mpz_size(k.get_mpz_t()));
    mpz_class power;
    mpz_pow_ui(power.get_mpz_t(), mpz_class(from).get_mpz_t(), static_cast<unsigned long>(steps.low));
    mpz_divexact(k.get_mpz_t(), k.get_mpz_t(), power.get_mpz_t());
    mpz_pow_ui(power.get_mpz_t(), mpz_class(to).get_mpz_t(), static_cast<unsigned long>(steps.low));
    k *= power;
    return steps;
  }
};

class OrdinaryStack final : public Reducer {
 public:
  OrdinaryStack(Circuit& circuit, Relation relation) : circuit_(&circuit), relation_(relation), runs_(1) {}

  void clear() override { runs_.assign(1, {}); }

  void push(Syllable syllable) override {
    if (syllable.symbol == gen_t) return push_t(syllable.exponent);
    if (syllable.exponent.is_small()) {
      runs_.back().k += syllable.exponent.low;
    } else {
      runs_.back().k += to_ordinary(*circuit_, syllable.exponent);
    }
  }

  bool is_identity() override { return runs_.size() == 1 && runs_[0].k == 0; }

  Word take() override {
    Word word;
    for (const Run& run : runs_) {
      append(*circuit_, word, {gen_t, run.x});
      append(*circuit_, word, {gen_a, from_ordinary(*circuit_, run.k)});
    }
    return word;
  }

 private:
  void push_t(Int x) {
    while (!x.is_zero() && runs_.back().x.sign() == -x.sign()) {
      Run& top = runs_.back();
      const Int steps =
          relation_.pass(circuit_->budget(), top.k, x.sign(), circuit_->min(x.abs(), top.x.abs()));
      const Int cancelled = x.sign() > 0 ? steps : -steps;
      x = circuit_->subtract(x, cancelled);
      top.x = circuit_->add(top.x, cancelled);
      if (!top.x.is_zero()) break;
      mpz_class& below = runs_[runs_.size() - 2].k;
      if (mpz_size(below.get_mpz_t()) < mpz_size(top.k.get_mpz_t())) below.swap(top.k);
      below += top.k;
      runs_.pop_back();
    }
    if (x.is_zero()) return;
    if (runs_.size() == 1 || runs_.back().k != 0) runs_.emplace_back();
    runs_.back().x = circuit_->add(runs_.back().x, x);
  }

  Circuit* circuit_;
  Relation relation_;
  std::vector<Run> runs_;  ///< The first has no t.
};

class OrdinarySolver final : public ReducingSolver {
 public:
  OrdinarySolver(Workspace& workspace, Relation relation)
      : ReducingSolver(workspace, std::make_unique<OrdinaryStack>(workspace.circuit, relation),
                       std::make_unique<OrdinaryStack>(workspace.circuit, relation)),
        relation_(relation) {}

 private:
  /// Before each letter t^±1 stands the least residue of what cannot pass it.
  Word normal_form(Word word) override {
    Circuit& circuit = workspace().circuit;
    Word form;
    mpz_class k;
    for (const Syllable& syllable : word) {
      if (syllable.symbol == gen_a) k += to_ordinary(circuit, syllable.exponent);
      const int sign = syllable.exponent.sign();
      for (Int left = syllable.exponent.abs(); syllable.symbol == gen_t && !left.is_zero();) {
        const long modulus = magnitude(relation_.through(sign).from);
        auto residue = static_cast<long>(mpz_fdiv_ui(k.get_mpz_t(), static_cast<unsigned long>(modulus)));
        if (2 * residue > modulus) residue -= modulus;
        k -= residue;
        const Int steps = relation_.pass(workspace().budget, k, sign, left);
        append(circuit, form, {gen_a, Int{residue}});
        append(circuit, form, {gen_t, sign > 0 ? steps : -steps});
        left = circuit.subtract(left, steps);
        // Each step costs the length of k, so the limit counts that too.
        workspace().budget.require(&Limits::reduced_length,
                                   form.size() * (1 + mpz_size(k.get_mpz_t()) / 1024));
      }
    }
    append(circuit, form, {gen_a, from_ordinary(circuit, k)});
    return form;
  }

  std::optional<Word> conjugator(const Word& u, const Word& v) override {
    const Conjugated x = cyclically_reduced(reducer(), u, gen_t, workspace().circuit);
    const Conjugated y = cyclically_reduced(reducer(), v, gen_t, workspace().circuit);
    const auto has_t = [](const Word& core) { return !core.empty() && core[0].symbol == gen_t; };
    if (has_t(x.core) != has_t(y.core)) return std::nullopt;
    const std::optional<Word> z = has_t(x.core) ? by_collins(x.core, y.core) : between_powers(x.core, y.core);
    if (!z) return std::nullopt;
    return concatenate({x.conjugator, *z, inverse(y.conjugator)});
  }

  /// The conjugates of a^k within <a> form a path. Follow it to the end at which m no longer divides.
  std::optional<Word> between_powers(const Word& u, const Word& v) {
    Circuit& circuit = workspace().circuit;
    if (u.empty() || v.empty()) return u == v ? std::optional(Word{}) : std::nullopt;
    mpz_class k = to_ordinary(circuit, u[0].exponent);
    mpz_class l = to_ordinary(circuit, v[0].exponent);
    const Int unbounded = circuit.shift(Int{1}, Int{100});
    const Int down_u = relation_.pass(workspace().budget, k, -1, unbounded);
    const Int down_v = relation_.pass(workspace().budget, l, -1, unbounded);
    if (k != l) return std::nullopt;
    return Word{{gen_t, circuit.subtract(down_v, down_u)}};
  }

  /// One letter t a run.
  std::vector<Run> letter_runs(const Word& core) {
    std::vector<Run> runs;
    for (const Syllable& s : core) {
      if (s.symbol == gen_a) {
        runs.back().k = to_ordinary(workspace().circuit, s.exponent);
        continue;
      }
      if (!s.exponent.is_small() || runs.size() + static_cast<std::size_t>(magnitude(s.exponent.low)) >
                                        workspace().budget.limits().reduced_length) {
        throw Undecided("there are too many letters t to try their rotations");
      }
      runs.resize(runs.size() + static_cast<std::size_t>(magnitude(s.exponent.low)),
                  {Int{s.exponent.sign()}, 0});
    }
    return runs;
  }

  /// Solves u a^k = a^k v, with u rotated. Each letter t narrows k to k0 + step j, for any j, and what has
  /// been passed on to c0 + slope j.
  std::optional<mpz_class> solve_round(const std::vector<Run>& u, std::size_t rotation,
                                       const std::vector<Run>& v) {
    mpz_class k0;
    mpz_class step = 1;
    mpz_class c0;
    mpz_class slope = 1;
    for (std::size_t i = 0; i < v.size(); ++i) {
      workspace().budget.poll(1 + mpz_size(step.get_mpz_t()));
      const auto [from, to] = relation_.through(v[i].x.sign());
      const mpz_class shared = gcd(slope, mpz_class(from));
      if (c0 % shared != 0) return std::nullopt;
      const mpz_class modulus = magnitude(from) / shared;
      mpz_class j;
      mpz_invert(j.get_mpz_t(), mpz_class(slope / shared).get_mpz_t(), modulus.get_mpz_t());
      j = -c0 / shared * j % modulus;
      k0 += step * j;
      step *= modulus;
      c0 = (c0 + slope * j) / from * to + v[i].k - u[(rotation + i) % u.size()].k;
      slope = slope * modulus / from * to;
    }
    if (slope == step) return c0 == k0 ? std::optional(k0) : std::nullopt;
    if ((k0 - c0) % (slope - step) != 0) return std::nullopt;
    return k0 + step * ((k0 - c0) / (slope - step));
  }

  std::optional<Word> by_collins(const Word& u, const Word& v) {
    if (u == v) return Word{};
    const std::vector<Run> x = letter_runs(u);
    const std::vector<Run> y = letter_runs(v);
    const auto outline = [this](const std::vector<Run>& runs) {
      std::vector<std::pair<Int, unsigned long>> letters;
      letters.reserve(runs.size());
      for (const Run& run : runs)
        letters.emplace_back(
            run.x,
            mpz_fdiv_ui(run.k.get_mpz_t(), static_cast<unsigned long>(std::gcd(relation_.m, relation_.n))));
      return letters;
    };
    for (const std::size_t rotation : matching_rotations(outline(x), outline(y))) {
      const std::optional<mpz_class> k = solve_round(x, rotation, y);
      if (!k) continue;
      Word z;
      for (std::size_t i = 0; i < rotation; ++i)
        z.insert(z.end(), {{gen_t, x[i].x}, {gen_a, from_ordinary(workspace().circuit, x[i].k)}});
      z.push_back({gen_a, from_ordinary(workspace().circuit, *k)});
      return z;
    }
    return std::nullopt;
  }

  Relation relation_;
};

}  // namespace

std::unique_ptr<Solver> ordinary_solitar_solver(Workspace& workspace, std::int64_t m, std::int64_t n) {
  return std::make_unique<OrdinarySolver>(workspace, Relation{m, n});
}

}  // namespace britton::detail
