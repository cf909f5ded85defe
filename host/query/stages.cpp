#include "host/query/stages.hpp"

#include <fmt/format.h>

#include "host/query/form_stage.hpp"
#include "host/query/line_stages.hpp"
#include "host/query/word_stages.hpp"

namespace britton::detail {
namespace {

class OnWords final : public Stage {
 public:
  OnWords(std::string_view name, std::unique_ptr<WordStage> method)
      : Stage(name, method->least_bytes()), method_(std::move(method)) {}

  void decide(const Passage& passage) override { method_->decide(passage.open_words, passage.budget); }

 private:
  std::unique_ptr<WordStage> method_;
};

}  // namespace

StageList make_stages(const Job& job, Engine engine, const Engines& engines) {
  const GroupSpec& group = *job.group;
  if (!group.has(job.command->needs)) {
    throw UsageError(fmt::format("'{}' is not available for {}, which has: {}", job.command_name(),
                                 group.name, listed_commands(group)));
  }
  StageList list;
  const auto add = [&](std::string_view name, std::unique_ptr<WordStage> method) {
    list.stages.push_back(std::make_unique<OnWords>(name, std::move(method)));
  };

  // A second opinion needs the words on the host.
  if (job.word_problem() != nullptr && !job.cross_check) list.for_bytes = engines.devices();

  if (is_tree(engine)) {
    if (!group.shape) throw UsageError(group.name + " has only the stack algorithm; use --engine sequential");
    if (engine == Engine::tbb)
      list.own_tree = make_tree_engine(Launch::tbb, *group.shape, job.tree_options());
    TreeEngine& tree = engine == Engine::tbb ? *list.own_tree : *engines.devices();
    const std::string_view name = engine == Engine::tbb ? "tree" : device_stage;
    list.stages.push_back(together_on(name, tree));
    list.stages.push_back(one_by_one(name, &tree));
    return list;
  }

  if (job.word_problem() != nullptr) {
    const bool is_auto = engine == Engine::automatic;
    if (is_auto && group.stable_letter && group.alphabet.rank() <= most_lettered_generators)
      add("exponent sum", by_exponent_sum(*group.stable_letter));
    // A device is in the pool only if it has been faster than the stages behind it.
    if (is_auto && engines.devices() != nullptr) add(device_stage, on_a_free_device(*engines.devices()));
    for (const FamilyStage& stage : group.stages) add(stage.name, stage.make());
    if (is_auto && group.shape && !job.cross_check) add("tree", on_idle_cores(job, engines));
  }
  if (job.has_short_forms()) {
    list.stages.push_back(
        by_short_forms(group.presented ? "shortlex forms" : "machine words", group.make_short_forms()));
  }
  list.stages.push_back(one_by_one(group.presented     ? "search"
                                   : group.make_solver ? "stack"
                                   : job.is_survey()   ? "survey"
                                                       : "arithmetic",
                                   nullptr));
  return list;
}

}  // namespace britton::detail
