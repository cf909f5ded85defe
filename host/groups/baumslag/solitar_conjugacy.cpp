#include "host/groups/baumslag/solitar_conjugacy.hpp"

#include "host/groups/baumslag/cyclic_residues.hpp"
#include "host/words/rotations.hpp"

namespace britton::detail {
namespace {

/// What no conjugation changes along a cyclic word: where it turns or has a power of a that p does not
/// divide, that power's residue, and the t's since the last such corner.
struct Corner {
  Int rise;
  std::int64_t residue = 0;

  bool operator==(const Corner&) const = default;
};

struct Skeleton {
  std::vector<Corner> corners;
  std::vector<std::size_t> ends;  ///< The syllables up to each corner.
  std::size_t highest = 0;
};

class Conjugacy {
 public:
  explicit Conjugacy(SolitarArithmetic& solitar)
      : solitar_(&solitar), circuit_(&solitar.circuit), p_(solitar.shape.p), q_(solitar.shape.q) {}

  std::optional<Word> find(const Word& u, const Word& v) {
    const Conjugated x = cyclically_reduced(solitar_->reducer(), u, gen_t, *circuit_);
    const Conjugated y = cyclically_reduced(solitar_->reducer(), v, gen_t, *circuit_);
    const std::optional<Word> z =
        solitar_->shape.with_b ? in_baumslag(x.core, y.core) : in_solitar(x.core, y.core);
    if (!z) return std::nullopt;
    return concatenate({x.conjugator, *z, inverse(y.conjugator)});
  }

 private:
  static bool is_elliptic(const Word& core) { return core.empty() || core[0].symbol == gen_a; }
  static Int exponent(const Word& elliptic) { return elliptic.empty() ? Int{} : elliptic[0].exponent; }

  /// In G, the only new conjugacies are those through b a^h b^-1 = t^h.
  std::optional<Word> in_baumslag(const Word& u, const Word& v) {
    const Int k = is_elliptic(u) ? exponent(u) : solitar_->height(u);
    const Int l = is_elliptic(v) ? exponent(v) : solitar_->height(v);
    if (is_elliptic(u) == is_elliptic(v) && (is_elliptic(u) || k == l)) return in_solitar(u, v);
    const std::optional<Word> middle = powers_of_a(k, l);
    if (!middle || k.is_zero()) return std::nullopt;
    // One side that is no conjugate of a power of t decides, even if the other is out of reach.
    std::array<Word, 2> to_a;
    std::exception_ptr doubt;
    for (const std::size_t side : {0U, 1U}) {
      if (is_elliptic(side == 0 ? u : v)) continue;
      try {
        const std::optional<Word> to_t = in_solitar(side == 0 ? u : v, {{gen_t, side == 0 ? k : l}});
        if (!to_t) return std::nullopt;
        to_a.at(side) = concatenate({*to_t, Word{{gen_b, Int{1}}}});
      } catch (const Undecided&) {
        doubt = std::current_exception();
      }
    }
    if (doubt) std::rethrow_exception(doubt);
    return concatenate({to_a[0], *middle, inverse(to_a[1])});
  }

  std::optional<Word> in_solitar(const Word& u, const Word& v) {
    if (is_elliptic(u) != is_elliptic(v)) return std::nullopt;
    if (is_elliptic(u)) return powers_of_a(exponent(u), exponent(v));
    const Int h = solitar_->height(u);
    if (h != solitar_->height(v)) return std::nullopt;
    const Skeleton x = skeleton(u);
    const Skeleton y = skeleton(v);
    if (x.corners.empty() && y.corners.empty())
      return h.sign() > 0 ? straight(u, v, h) : straight(inverse(u), inverse(v), -h);
    return cornered(u, x, v, y, h);
  }

  /// t^-s a^k t^s = a^(k / q^s), as long as p divides.
  std::optional<Word> powers_of_a(Int k, Int l) {
    if (k == l) return Word{};
    if (k.is_zero() || l.is_zero() || circuit_->residue(k, p_) != 0 || circuit_->residue(l, p_) != 0)
      return std::nullopt;
    const Int s =
        magnitude(q_) == 1 ? Int{1} : circuit_->subtract(circuit_->valuation(k), circuit_->valuation(l));
    if (times_power(*circuit_, k, q_, -s) != l) return std::nullopt;
    return Word{{gen_t, s}};
  }

  Skeleton skeleton(const Word& core) {
    Skeleton result;
    Int height;
    Int last;
    Int top;
    for (std::size_t i = 0; i < core.size();) {
      const Int x = core[i++].exponent;
      height = circuit_->add(height, x);
      const std::int64_t residue = i < core.size() ? circuit_->residue(core[i++].exponent, p_) : 0;
      if (residue == 0 && core[i % core.size()].exponent.sign() == x.sign()) continue;
      if (result.corners.empty() || circuit_->less(top, height)) {
        top = height;
        result.highest = result.corners.size();
      }
      result.corners.push_back({circuit_->subtract(height, std::exchange(last, height)), residue});
      result.ends.push_back(i);
    }
    if (!result.corners.empty())
      result.corners[0].rise = circuit_->add(result.corners[0].rise, circuit_->subtract(height, last));
    return result;
  }

  /// The k with a^-k (r, h) a^k = (s, h) in Z[1/q] x Z, from s - r. It is 0 where every k acts alike.
  std::optional<Int> shift_between(Int difference, Int h) {
    const Int divisor = circuit_->add(times_power(*circuit_, Int{1}, q_, h), Int{-1});
    if (divisor.is_zero()) return difference.is_zero() ? std::optional(Int{}) : std::nullopt;
    return exact_quotient(*circuit_, difference, divisor);
  }

  /// Collins' lemma, with corners to fix the rotation. For h = 0 the powers of a^p commute with a word that
  /// starts at its highest corner; otherwise the affine image leaves one candidate.
  std::optional<Word> cornered(const Word& u, const Skeleton& x, const Word& v, const Skeleton& y, Int h) {
    const std::vector<std::size_t> rotations = matching_rotations(x.corners, y.corners);
    if (rotations.empty()) return std::nullopt;
    const WordView v_front = WordView(v).first(y.ends[y.highest]);
    const Word target = concatenate({WordView(v).subspan(v_front.size()), v_front});
    std::exception_ptr doubt;
    for (const std::size_t rotation : rotations) {
      circuit_->budget().poll(u.size());
      const WordView u_front = WordView(u).first(x.ends[(rotation + y.highest) % x.ends.size()]);
      const Word source = concatenate({WordView(u).subspan(u_front.size()), u_front});
      // This has height 0, and its A is that of the inverses' difference if h < 0.
      const Word gap =
          h.sign() < 0 ? concatenate({inverse(target), source}) : concatenate({target, inverse(source)});
      if (solitar_->ceiling(gap, 1).value_or(Int{}).sign() < 0) continue;
      try {
        const std::optional<Int> k = shift_between(solitar_->scaled_a_part(gap, {}), h.abs());
        const Word z{{gen_a, k.value_or(Int{})}};
        if (k && solitar_->product({inverse(z), source, z, inverse(target)}).empty())
          return concatenate({u_front, z, inverse(v_front)});
      } catch (const Undecided&) {
        doubt = std::current_exception();
      }
    }
    if (doubt) std::rethrow_exception(doubt);
    return std::nullopt;
  }

  /// Lemma 69. Both words are in <a^p, t>, a copy of BS(1,q), and so is every conjugator. h is positive.
  std::optional<Word> straight(const Word& u, const Word& v, Int h) {
    const Int e = solitar_->ceiling(u, p_).value_or(Int{});
    const Int f = solitar_->ceiling(v, p_).value_or(Int{});
    const Int r = solitar_->scaled_a_part(u, -e);
    const Int s = solitar_->scaled_a_part(v, -f);
    // t^-e u t^e = a^r t^h, and t^j takes that to a^(r q^j) t^h. Of j and j - h, one may keep k sparse.
    const auto attempt = [&](Int j) -> std::optional<Word> {
      const Int up = circuit_->max(j, Int{});
      const Int down = circuit_->subtract(up, j);
      const std::optional<Int> k = shift_between(
          circuit_->subtract(times_power(*circuit_, s, q_, down), times_power(*circuit_, r, q_, up)), h);
      if (!k || circuit_->residue(*k, p_) != 0) return std::nullopt;
      return Word{{gen_t, circuit_->subtract(e, up)}, {gen_a, *k}, {gen_t, circuit_->subtract(down, f)}};
    };
    if (r == s) return attempt({});
    if (magnitude(q_) == 1) return attempt({}) ? attempt({}) : attempt(Int{1});
    if (!find_rotation(*circuit_, r, s, q_, h)) return std::nullopt;
    const std::optional<Int> j = find_rotation(*circuit_, exact_quotient(*circuit_, r, Int{p_}).value(),
                                               exact_quotient(*circuit_, s, Int{p_}).value(), q_, h);
    if (!j) return std::nullopt;
    for (const Int candidate : {*j, circuit_->subtract(*j, h)}) {
      try {
        return attempt(candidate).value();
      } catch (const Undecided&) {
        circuit_->budget().read_clock();
      }
    }
    throw Undecided("the residues match, but a conjugator has too many digits to write down and confirm");
  }

  SolitarArithmetic* solitar_;
  Circuit* circuit_;
  std::int64_t p_;
  std::int64_t q_;
};

}  // namespace

std::optional<Word> solitar_conjugator(SolitarArithmetic& solitar, const Word& u, const Word& v) {
  return Conjugacy(solitar).find(u, v);
}

}  // namespace britton::detail
