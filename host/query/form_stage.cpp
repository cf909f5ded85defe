#include "host/query/form_stage.hpp"

#include "host/base/backoff.hpp"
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
      if (ShortForms::most_syllables(words[i].size()) > limits.reduced_length || !backoff_.is_due()) continue;
      const bool is_found = method_->find(words[i], form_);
      backoff_.note(is_found);
      if (!is_found) continue;
      if (passage.job.form.value) {
        passage.answers.outcomes[words.places[i]].answer = {.value = Value{{desk.workspace, form_}, {}}};
      } else {
        printer.append_small(passage.answers.forms, form_);
        words.decide(i, form_.empty());
      }
    }
  }

 private:
  std::unique_ptr<ShortForms> method_;
  Backoff backoff_;
  Word form_;
};

}  // namespace

std::unique_ptr<Stage> by_short_forms(std::string_view name, std::unique_ptr<ShortForms> method) {
  return std::make_unique<ShortFormStage>(name, std::move(method));
}

}  // namespace britton::detail
