#include "host/families/baumslag/baumslag.hpp"

#include <fmt/format.h>

#include "host/base/errors.hpp"
#include "host/families/baumslag/affine_frames.hpp"
#include "host/families/baumslag/affine_powers.hpp"
#include "host/families/baumslag/central_powers.hpp"
#include "host/families/baumslag/conjugacy.hpp"
#include "host/families/baumslag/fractions.hpp"
#include "host/families/baumslag/normal_form.hpp"
#include "host/families/baumslag/ordinary_solver.hpp"
#include "host/families/baumslag/short_forms.hpp"
#include "host/families/baumslag/side_by_side.hpp"
#include "host/families/baumslag/solitar_lengths.hpp"
#include "host/families/baumslag/stack.hpp"
#include "host/families/baumslag/syllable_frames.hpp"
#include "host/families/baumslag/workloads.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {
namespace {

/// How many syllables of a Britton-reduced word, from the end that meets `other`, end in a power of b of
/// which not all can pinch with the b's of `other`; or else all of them.
template <class Iterator>
std::size_t within_reach(Iterator first, Iterator last, WordView other) {
  auto partner = other.begin();
  std::int64_t letters = 0;
  for (Iterator next = first; next != last; ++next) {
    if (next->symbol != gen_b) continue;
    for (; letters == 0 && partner != other.end(); ++partner) {
      if (partner->symbol == gen_b)
        letters = partner->exponent.is_small() ? magnitude(partner->exponent.low) : word_bound;
    }
    if (letters-- == 0) return static_cast<std::size_t>(next - first) + 1;
  }
  return static_cast<std::size_t>(last - first);
}

template <class Frames>
class BaumslagSolver final : public ReducingSolver {
 public:
  using Stack = BaumslagStack<Frames>;

  BaumslagSolver(Workspace& workspace, const BaumslagShape& shape)
      : ReducingSolver(workspace, std::make_unique<Stack>(workspace.circuit, shape),
                       std::make_unique<Stack>(workspace.circuit, shape)),
        solitar_(workspace.circuit, shape),
        fractions_(workspace, solitar_) {}

  using ReducingSolver::is_trivial;
  bool is_trivial(std::string_view letters) override {
    return static_cast<Stack&>(reducer()).is_trivial(letters);
  }

  // Only the part near the seam is reduced again, so that a long word costs no more than its copy.
  Word multiply(WordView u, WordView v) override {
    constexpr std::size_t short_word = 32;
    if (u.size() + v.size() <= short_word) return ReducingSolver::multiply(u, v);
    const std::size_t from_u = within_reach(u.rbegin(), u.rend(), v);
    const std::size_t from_v = within_reach(v.begin(), v.end(), u.last(from_u));
    const Word middle = ReducingSolver::multiply(u.last(from_u), v.first(from_v));
    workspace().budget.require(&Limits::reduced_length,
                               u.size() - from_u + middle.size() + v.size() - from_v);
    return concatenate({u.first(u.size() - from_u), middle, v.subspan(from_v)});
  }

  bool is_dense_power(Syllable power) override {
    if (is_central()) return !solitar_.shape.with_b;
    const std::optional<AffineElement> element =
        AffineElement::of(reducer(), solitar_, remembered_base(power));
    return element && element->outgrows(power.exponent.abs(), many_digits);
  }

  std::optional<bool> is_trivial_by_fractions(Syllable word) override {
    return is_central() && !solitar_.shape.with_b ? is_trivial_by_images(workspace(), solitar_.shape, word)
                                                  : fractions_.is_trivial(word);
  }

  void forget(Symbol first) override {
    ReducingSolver::forget(first);
    fractions_.forget(first);
  }

 private:
  static constexpr std::int64_t many_digits = 1 << 16;

  [[nodiscard]] bool is_central() const { return magnitude(solitar_.shape.q) == 1; }

  std::optional<Word> power_at_once(Reducer& group, const Word& word, Int n) override {
    if (n.is_small() && n.low <= many_digits) return std::nullopt;
    if (is_central()) return central_power(workspace().circuit, solitar_.shape, word, n);
    const std::optional<AffineElement> element = AffineElement::of(group, solitar_, word);
    std::optional<Word> power = element ? element->power(n) : std::nullopt;
    // Squaring would take seconds to reach the limit.
    if (element && !power && element->has_dense_powers())
      workspace().budget.require(&Limits::circuit,
                                 n.is_small() ? static_cast<std::uint64_t>(n.low) / 1024 : unheld);
    return power;
  }

  Word normal_form(Word word) override { return baumslag_normal_form(solitar_, word); }
  std::optional<Word> conjugator(const Word& u, const Word& v) override {
    return baumslag_conjugator(workspace(), reducer(), solitar_, u, v);
  }

  SolitarArithmetic solitar_;
  Fractions fractions_;
};

/// G(m,n) is G(n,m) with a and t inverted.
void mirror(GroupSpec& group) {
  Alphabet& alphabet = group.alphabet;
  alphabet.written = alphabet.generators();
  for (std::vector<Alphabet::Alias>* names : {&alphabet.written, &alphabet.aliases}) {
    for (Alphabet::Alias& name : *names) name.inverse = name.inverse != (name.generator != gen_b);
  }
  for (Workload& workload : group.workloads) {
    workload.make = [make = std::move(workload.make), alphabet](Random& random, std::size_t length,
                                                                bool spoil) {
      Sample sample = make(random, length, spoil);
      invert_as_written(alphabet, sample.text);
      return sample;
    };
  }
}

/// Nothing unless power circuits can hold its exponents.
std::optional<BaumslagShape> shape_of(std::int64_t m, std::int64_t n, bool with_b) {
  if (n % m != 0 || magnitude(m) > Circuit::max_base || magnitude(n / m) > Circuit::max_base)
    return std::nullopt;
  return BaumslagShape{magnitude(m), n / m, with_b};
}

std::unique_ptr<GroupSpec> make_family_member(std::int64_t m, std::int64_t n, bool with_b) {
  auto group = std::make_unique<GroupSpec>();
  group->name = fmt::format("{}({},{})", with_b ? "G" : "BS", m, n);
  if (m == 0 || n == 0) throw UsageError(group->name + ": both exponents must be non-zero");
  group->alphabet = Alphabet::with_capitals(with_b ? std::vector<std::string>{"a", "t", "b"}
                                                   : std::vector<std::string>{"a", "t"});
  group->relations = {fmt::format("t*a^{}*t^-1 = a^{}", m, n)};
  if (with_b) group->relations.emplace_back("b*a*b^-1 = t");
  // BS(m,n) is not mirrored, since its normal forms and its tower(n) are those of written-out exponents.
  const bool is_mirrored = with_b && n % m != 0 && m % n == 0;
  if (is_mirrored) std::swap(m, n);
  group->abilities = {Ability::word_problem, Ability::forms,    Ability::conjugacy,
                      Ability::orders,       Ability::drawings, Ability::lengths};
  if (!with_b && (magnitude(m) == 1 || magnitude(n) == 1))
    group->length_of_form = [m, n](Circuit& circuit, WordView form) {
      return solitar_length(circuit, m, n, form);
    };
  group->stable_letter = with_b ? gen_b : gen_t;
  group->is_torsion_free = true;
  group->workloads = baumslag_workloads(m, n, with_b);
  if (is_mirrored) mirror(*group);
  group->stages.push_back({"vector lanes", [=] { return side_by_side(m, n, with_b); }});
  group->shape = shape_of(m, n, with_b);
  group->make_short_forms = [=, has_shape = group->shape.has_value()] {
    return baumslag_short_forms(m, n, has_shape);
  };
  if (group->shape) {
    const BaumslagShape shape = *group->shape;
    group->base = shape.base();
    group->method = fmt::format("Britton reduction on power circuits in base {}", shape.base());
    if (is_mirrored)
      group->method = fmt::format("as G({},{}), by a -> a^-1, t -> t^-1: {}", m, n, group->method);
    group->make_solver = [shape](Workspace& workspace) -> std::unique_ptr<Solver> {
      if (shape.p == 1) return std::make_unique<BaumslagSolver<AffineFrames>>(workspace, shape);
      return std::make_unique<BaumslagSolver<SyllableFrames>>(workspace, shape);
    };
    return group;
  }
  if (magnitude(m) == magnitude(n)) {
    throw UsageError(
        fmt::format("{}: exponents of equal size may be at most {}", group->name, Circuit::max_base));
  }
  group->method = "Britton reduction with exponents written out";
  if (with_b) {
    group->method += ", which is exact up to --max-digits";
    if (n % m != 0) group->method += "; no efficient algorithm is known for this group";
    std::erase(group->abilities, Ability::conjugacy);
  }
  group->make_solver = [m, n](Workspace& workspace) { return ordinary_solver(workspace, m, n); };
  return group;
}

}  // namespace

std::unique_ptr<Reducer> solitar_reducer(Circuit& circuit, std::int64_t m, std::int64_t n) {
  const std::optional<BaumslagShape> shape = shape_of(m, n, false);
  if (!shape || shape->base() != circuit.base()) return ordinary_reducer(circuit, m, n);
  if (shape->p == 1) return std::make_unique<BaumslagStack<AffineFrames>>(circuit, *shape);
  return std::make_unique<BaumslagStack<SyllableFrames>>(circuit, *shape);
}

std::unique_ptr<GroupSpec> baumslag_group(std::int64_t m, std::int64_t n) {
  return make_family_member(m, n, true);
}
std::unique_ptr<GroupSpec> solitar_group(std::int64_t m, std::int64_t n) {
  return make_family_member(m, n, false);
}

}  // namespace britton::detail
