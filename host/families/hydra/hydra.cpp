#include "host/families/hydra/hydra.hpp"

#include <fmt/format.h>

#include "host/families/hydra/cosets.hpp"
#include "host/groups/reducer.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

Word syllables(Circuit& circuit, FreeView letters) {
  Word word;
  for (const std::int8_t letter : letters) {
    append(circuit, word, {static_cast<Generator>(magnitude(letter) - 1), Int{sign_of(letter)}});
    circuit.budget().require(&Limits::reduced_length, word.size());
  }
  return word;
}

std::string spell(Circuit& circuit, FreeView letters) {
  std::string text;
  for (const Syllable& s : syllables(circuit, letters)) {
    text += fmt::format("{}a{}", text.empty() ? "" : "*", s.symbol.generator() + 1);
    if (s.exponent != Int{1}) text += fmt::format("^{}", s.exponent.low);
  }
  return text;
}

/// A word is its letters a(i), each shifted by theta to the number of t^-1 before it, times a power of t.
/// That count goes on across the letters p, where Britton's lemma needs membership in H.
class HydraStack final : public Reducer {
 public:
  HydraStack(Circuit& circuit, Generator rank) : circuit_(&circuit), rank_(rank), cosets_(circuit.budget()) {}

  void clear() override {
    letters_.clear();
    frames_.clear();
    height_ = {};
  }

  void push(Syllable syllable) override {
    if (syllable.symbol < rank_) {
      append_shifted(*circuit_, letters_, begin(),
                     {static_cast<int>(syllable.symbol.generator()) + 1, height_, syllable.exponent});
    } else if (syllable.symbol == rank_) {
      height_ = circuit_->subtract(height_, syllable.exponent);
    } else {
      push_p(syllable.exponent);
    }
  }

  bool is_identity() override {
    if (!frames_.empty() || !height_.is_zero()) return false;
    // Writing out is linear where it is short; the other way may test one part many times.
    const bool is_short = written_length(*circuit_, letters_, {}) <= 8 * static_cast<double>(letters_.size());
    return is_short ? write_out(*circuit_, letters_, {}).empty() : cancels_by_rank(*circuit_, letters_);
  }

  Word take() override {
    Word word;
    if (is_identity()) return word;
    Int height;
    const auto append_at = [&](Int target, Syllable syllable) {
      append(*circuit_, word, {rank_, circuit_->subtract(std::exchange(height, target), target)});
      append(*circuit_, word, syllable);
    };
    auto frame = frames_.begin();
    for (std::size_t i = 0; i <= letters_.size(); ++i) {
      for (; frame != frames_.end() && frame->begin == i; ++frame)
        append_at(frame->height, {rank_ + 1, frame->exponent});
      if (i == letters_.size()) break;
      const Shifted& letter = letters_[i];
      append_at(letter.rank == 1 ? height : letter.height,
                {static_cast<Generator>(letter.rank - 1), letter.exponent});
    }
    append_at(height_, {});
    return word;
  }

  /// v t^r, with v freely reduced.
  Word normal_form() {
    Word word = syllables(*circuit_, write_out(*circuit_, letters_, {}));
    append(*circuit_, word, {rank_, -height_});
    return word;
  }

  /// Whether the word since the last p is in H. To explain, it is written t^r v, as in the paper.
  bool is_member(std::string* explanation = nullptr) {
    const ShiftedView word = ShiftedView(letters_).subspan(begin());
    const Int start = frames_.empty() ? Int{} : frames_.back().height;
    const bool t_first = explanation != nullptr ||
                         written_length(*circuit_, word, height_) < written_length(*circuit_, word, start);
    const FreeWord v = write_out(*circuit_, word, t_first ? height_ : start);
    const Int r = circuit_->subtract(start, height_);
    if (!r.is_small() || magnitude(r.low) >= AckermannNumbers::max_shift)
      throw LimitError("the exponent sum of t must be less than 2^57 in size");
    HydraCosets::Observer observer;
    if (explanation != nullptr) {
      *explanation = fmt::format("t^{}", r.low);
      observer = [&](FreeView piece, std::optional<Huge> after) {
        *explanation += fmt::format(" | {} -> {}", spell(*circuit_, piece),
                                    after ? "t^" + cosets_.numbers.describe(*after) : "no power of t");
      };
    }
    const std::optional<Huge> reached = cosets_.carry(t_first ? r.low : 0, v, observer);
    return reached && reached->equals(t_first ? 0 : r.low);
  }

 private:
  struct Frame {
    Int exponent;  ///< Of p.
    Int height;
    std::size_t begin = 0;
  };

  [[nodiscard]] std::size_t begin() const { return frames_.empty() ? 0 : frames_.back().begin; }

  /// p^i g p^j = g p^(i + j) for g in H, which is used only where it cancels.
  void push_p(Int exponent) {
    while (!frames_.empty() && frames_.back().exponent.sign() == -exponent.sign() && is_member()) {
      Frame& frame = frames_.back();
      exponent = circuit_->add(frame.exponent, exponent);
      if (exponent.sign() == frame.exponent.sign()) {
        frame.exponent = exponent;
        return;
      }
      frames_.pop_back();
    }
    if (!exponent.is_zero()) frames_.push_back({exponent, height_, letters_.size()});
  }

  Circuit* circuit_;
  Generator rank_;
  HydraCosets cosets_;
  std::vector<Shifted> letters_;
  std::vector<Frame> frames_;
  Int height_;
};

class HydraSolver final : public ReducingSolver {
 public:
  HydraSolver(Workspace& workspace, Generator rank)
      : ReducingSolver(workspace, std::make_unique<HydraStack>(workspace.circuit, rank),
                       std::make_unique<HydraStack>(workspace.circuit, rank)) {}

  // Only the normal form shows whether letters cancel.
  Word multiply(WordView u, WordView v) override { return normal_form(ReducingSolver::multiply(u, v)); }

  bool is_member(Syllable word, std::string* explanation) override {
    evaluate(word);
    return stack().is_member(explanation);
  }

 private:
  HydraStack& stack() { return static_cast<HydraStack&>(reducer()); }

  Word normal_form(Word word) override {
    stack().clear();
    stack().push_word(word);
    return stack().normal_form();
  }
};

}  // namespace

std::unique_ptr<GroupSpec> hydra_group(std::int64_t k, bool with_p) {
  auto group = std::make_unique<GroupSpec>();
  group->name = fmt::format("Hydra{}({})", with_p ? "HNN" : "", k);
  if (k < 1 || k > max_hydra_rank)
    throw UsageError(fmt::format("{}: k must be from 1 to {}", group->name, max_hydra_rank));
  std::vector<std::string> names = numbered_names("a", static_cast<std::size_t>(k));
  names.emplace_back("t");
  if (with_p) names.emplace_back("p");
  group->alphabet = Alphabet::with_capitals(names);
  for (std::int64_t i = 1; i <= k; ++i)
    group->relations.push_back(
        fmt::format("t^-1*a{0}*t = a{0}{1}", i, i > 1 ? fmt::format("*a{}", i - 1) : ""));
  for (std::int64_t i = 1; i <= k && with_p; ++i)
    group->relations.push_back(fmt::format("p*a{0}*t = a{0}*t*p", i));
  group->method = with_p ? "Britton reduction, with membership in H on Ackermann numbers"
                         : "free-by-cyclic reduction, with membership in H on Ackermann numbers";
  group->stable_letter = static_cast<Generator>(k);
  group->is_torsion_free = true;
  group->abilities = {Ability::word_problem, Ability::orders};
  if (!with_p)
    group->abilities.insert(group->abilities.end(),
                            {Ability::forms, Ability::membership, Ability::drawings, Ability::lengths});
  group->make_solver = [rank = static_cast<Generator>(k)](Workspace& workspace) {
    return std::make_unique<HydraSolver>(workspace, rank);
  };
  return group;
}

}  // namespace britton::detail
