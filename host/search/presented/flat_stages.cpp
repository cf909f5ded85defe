#include "host/search/presented/flat_stages.hpp"

#include "host/search/hyperbolic/spelling.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {
namespace {

/// A longer word is left to the solver, which keeps the limits on time and on the length of a form.
bool is_short_enough(std::string_view word, const Budget& budget) {
  return word.size() <= std::min(budget.limits().reduced_length, Limits{}.reduced_length);
}

/// Cuts a word into u v, and shows the letters of u to `front` and those of v^-1 to `back`. Each step waits
/// for the last one of its own side only, so the processor works on both sides at once.
template <class Front, class Back>
void read_from_both_ends(std::string_view word, Front front, Back back) {
  const std::size_t half = word.size() / 2;
  for (std::size_t i = 0; i < half; ++i) {
    front(word[i]);
    back(inverse_of(word[word.size() - 1 - i]));
  }
  if (word.size() % 2 != 0) front(word[half]);
}

class FreeReduction final : public WordStage {
 public:
  void decide(const OpenWords& words, Budget& budget) override {
    budget.require_running();
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (is_short_enough(words[i], budget)) words.decide(i, is_trivial(words[i]));
    }
  }

 private:
  /// Reduces without a branch on a letter, which could not be foreseen.
  struct Stack {
    explicit Stack(char* room) : bottom(room), top(room) { *bottom = '\0'; }  // The inverse of no letter.

    void push(char letter) {
      const std::ptrdiff_t stays = *top != inverse_of(letter) ? 1 : 0;
      top[1] = letter;
      top += 2 * stays - 1;
    }
    [[nodiscard]] std::string_view word() const { return {bottom + 1, top + 1}; }

    char* bottom;
    char* top;
  };

  bool is_trivial(std::string_view word) {
    room_.resize(word.size() + 2);
    Stack back(room_.data());
    Stack front(room_.data() + word.size() / 2 + 1);
    read_from_both_ends(
        word, [&](char letter) { front.push(letter); }, [&](char letter) { back.push(letter); });
    return front.word() == back.word();
  }

  PlainArray<char> room_;
};

class CosetWalk final : public WordStage {
 public:
  explicit CosetWalk(const PresentedGroup& group) : group_(&group) {}

  void decide(const OpenWords& words, Budget& budget) override {
    note_findings();
    // With shortlex forms the solver answers every short word too. So no answer depends on how far the
    // searches have come.
    if (points_ == 0 || (facts_ & Finding::has_shortlex) == 0) return;
    budget.require_running();
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (!is_short_enough(words[i], budget)) continue;
      const bool is_fixed = fixes_first_point(words[i]);
      if (!is_fixed || has_all_elements_) words.decide(i, is_fixed);
    }
  }

 private:
  /// Keeps the table with the most points, as that lets the fewest words through.
  void note_findings() {
    std::size_t noted = entries_.size();
    group_->catch_up(Route::elements, entries_);
    for (; noted < entries_.size(); ++noted) {
      const Finding* finding = entries_[noted].finding;
      if (finding == nullptr || has_all_elements_) continue;
      facts_ |= finding->facts;
      if (!finding->elements.empty()) {
        has_all_elements_ = true;
        use([&](std::uint32_t g) { return ListView(finding->elements[finding->lettering->images[g][0]]); });
      } else if (finding->action() != nullptr &&
                 finding->action()->points() > std::max<std::size_t>(points_, 1)) {
        action_ = finding->action()->permutations();
        use([&](std::uint32_t g) { return ListView(action_[g]); });
      }
    }
  }

  /// `permutation_of` takes a signed generator.
  template <class Find>
  void use(Find permutation_of) {
    points_ = permutation_of(0).size();
    for (Generator g = 0; g < group_->subject().presentation.alphabet.rank(); ++g) {
      for (const char letter : {to_letter(g, true), to_letter(g, false)})
        moves_[static_cast<std::uint8_t>(letter)] =
            permutation_of(signed_generator(from_letter(letter))).data();
    }
  }

  [[nodiscard]] bool fixes_first_point(std::string_view word) const {
    const auto move = [this](std::size_t& point) {
      return [this, &point](char letter) { point = moves_[static_cast<std::uint8_t>(letter)][point]; };
    };
    std::size_t front = 0;
    std::size_t back = 0;
    read_from_both_ends(word, move(front), move(back));
    return front == back;
  }

  const PresentedGroup* group_;
  std::vector<PresentedGroup::Entry> entries_;
  unsigned facts_ = 0;
  std::vector<List> action_;
  std::size_t points_ = 0;
  bool has_all_elements_ = false;
  std::array<const std::uint32_t*, 256> moves_{};  ///< By letter: a permutation in action_, or in a finding.
};

class ShortlexForms final : public ShortForms {
 public:
  explicit ShortlexForms(const PresentedGroup& group) : group_(&group) {}

  bool find(std::string_view letters, Word& form) override {
    word_.clear();
    for (const char letter : letters.substr(0, short_form + 1)) lettering().spell(from_letter(letter), word_);
    return reduce(form);
  }

  bool multiply(WordView form, Syllable letter, Word& product) override {
    word_.clear();
    for (const Syllable& s : form) {
      if (word_.size() + static_cast<std::size_t>(std::abs(s.exponent.low)) > short_form) return false;
      lettering().spell(s, word_);
    }
    lettering().spell(letter, word_);
    return reduce(product);
  }

 private:
  [[nodiscard]] const Lettering& lettering() const { return group_->subject().lettering; }

  bool reduce(Word& form) {
    note_findings();
    // A longer form may be printed with definitions.
    if (!simplifier_ || word_.size() > short_form) return false;
    try {
      Effort effort(1000 * most_syllables(word_.size()), 0);
      simplifier_->simplify(word_, most_syllables(word_.size()), effort);
      simplifier_->make_unique(word_, effort);
    } catch (const Exhausted&) {
      return false;
    }
    form.clear();
    for (const std::uint32_t x : word_) {
      const Syllable& letter = lettering().meanings[x][0];
      if (form.empty() || form.back().symbol != letter.symbol) form.push_back({letter.symbol, Int{}});
      form.back().exponent.low += letter.exponent.low;
    }
    return true;
  }

  /// All shortlex methods give the same forms, and one of higher rank is quicker.
  void note_findings() {
    std::size_t noted = entries_.size();
    for (group_->catch_up(Route::forms, entries_); noted < entries_.size(); ++noted) {
      const Finding* finding = entries_[noted].finding;
      if (finding == nullptr || finding->strength != Finding::Strength::shortlex || finding->rank <= rank_)
        continue;
      simplifier_ = finding->make_simplifier();
      rank_ = finding->rank;
    }
  }

  const PresentedGroup* group_;
  std::vector<PresentedGroup::Entry> entries_;
  std::unique_ptr<Simplifier> simplifier_;
  int rank_ = 0;
  List word_;
};

}  // namespace

std::unique_ptr<ShortForms> shortlex_forms(const PresentedGroup& group) {
  return std::make_unique<ShortlexForms>(group);
}

std::unique_ptr<WordStage> by_free_reduction() { return std::make_unique<FreeReduction>(); }

std::unique_ptr<WordStage> by_coset_table(const PresentedGroup& group) {
  return std::make_unique<CosetWalk>(group);
}

}  // namespace britton::detail
