#include "host/query/form_stage.hpp"

#include "host/syntax/printer.hpp"

namespace britton::detail {
namespace {

class ShortFormStage final : public Stage {
 public:
  ShortFormStage(std::string_view name, std::unique_ptr<ShortForms> method)
      : Stage(name, 0), method_(std::move(method)) {}

  void decide(const Passage& passage) override {
    const Limits& limits = passage.job.limits;
    if (!limits.hold_machine_words()) return;
    passage.budget.require_running();
    Desk& desk = passage.desk.for_many(0);
    Printer printer(desk.workspace, desk.group.alphabet, "");
    const OpenWords& words = passage.open_words;
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (ShortForms::most_syllables(words[i].size()) > limits.reduced_length || !find(words[i])) continue;
      if (passage.job.form.value) {
        passage.answers.outcomes[words.places[i]].answer = {.value = Value{{desk.workspace, form_}, {}}};
      } else {
        passage.answers.forms.add_copy(printer.written(form_));
        words.decide(i, form_.empty());
      }
    }
  }

 private:
  /// A batch tends to be of one kind, so after words that were out of reach, ever more are not tried.
  bool find(std::string_view letters) {
    if (pause_ > 0) return --pause_, false;
    const bool is_found = method_->find(letters, form_);
    pause_ = is_found ? 0 : next_pause_;
    next_pause_ = is_found ? 0 : std::min(2 * next_pause_ + 1, 63U);
    return is_found;
  }

  std::unique_ptr<ShortForms> method_;
  unsigned pause_ = 0;
  unsigned next_pause_ = 0;
  Word form_;
};

}  // namespace

std::unique_ptr<Stage> by_short_forms(std::string_view name, std::unique_ptr<ShortForms> method) {
  return std::make_unique<ShortFormStage>(name, std::move(method));
}

}  // namespace britton::detail
