#include "host/query/word_stages.hpp"

#include "host/words/letters.hpp"
#include "kernels/launch/failures.hpp"

namespace britton::detail {
namespace {

class ExponentSum final : public WordStage {
 public:
  explicit ExponentSum(Generator generator) : generator_(generator) {}

  void decide(const OpenWords& words, Budget& /*budget*/) override {
    const WordArray& all = words.all;
    assert(words.size() == all.size());
    const std::span<const bool> known = all.known_balances(generator_);
    const bool* balanced = known.data();
    if (known.size() < all.size()) {
      balanced_.resize(all.size());
      balanced = balanced_.data();
      if (all.text().size() > all.size() * letters_for_one_thread) {
        for (std::size_t i = 0; i < all.size(); ++i)
          balanced_[i] = i < known.size() ? known[i] : exponent_sum(all[i], generator_) == 0;
      } else {
        vector_loops().are_balanced(to_letter(generator_, true), all.text(), all.ends(), balanced_.data());
      }
    }
    for (Triviality& verdict : words.verdicts)
      verdict = *balanced++ ? Triviality::open : Triviality::nontrivial;
  }

 private:
  Generator generator_;
  PlainArray<bool> balanced_;
};

class FreeDevice final : public WordStage {
 public:
  explicit FreeDevice(DevicePool& devices) : devices_(&devices) {}

  void decide(const OpenWords& words, Budget& budget) override {
    try {
      if (devices_->streams() > 0) decide_on_tree(*devices_, words, budget);
    } catch (const DeviceFailure&) {
    } catch (const Undecided&) {
    } catch (const std::bad_alloc&) {
    }
  }

 private:
  DevicePool* devices_;
};

class IdleCores final : public WordStage {
 public:
  IdleCores(const Job& job, const Engines& engines) : job_(&job), engines_(&engines) {}

  [[nodiscard]] std::size_t least_bytes() const override { return long_word; }

  void decide(const OpenWords& words, Budget& budget) override {
    constexpr std::size_t bytes_a_letter = 64;
    for (std::size_t i = 0; i < words.size(); ++i) {
      const std::size_t size = words[i].size();
      if (size < long_word || memory_ceiling() / bytes_a_letter < size ||
          2 * std::max(engines_->at_work.load(), 1U) > std::min(job_->thread_count(), core_count()))
        continue;
      budget.restart_clock();
      try {
        words.decide(i, is_trivial(words[i], budget));
      } catch (const Undecided&) {
      } catch (const UsageError&) {
      } catch (const std::bad_alloc&) {
      }
    }
  }

 private:
  // On a shorter word the stack is done before the threads have their memory (bench/ratios.py, long_word).
  static constexpr std::size_t long_word = std::size_t{1} << 22;

  bool is_trivial(std::string_view word, Budget& budget) const {
    const auto tree = make_tree_engine(Launch::tbb, *job_->group->shape, {.only_if_easy = true});
    constexpr std::size_t sample = 1 << 13;
    constexpr std::size_t samples = 12;
    for (std::size_t i = 0; i < samples; ++i) {
      const std::string_view part = word.substr(word.size() / samples * i, sample);
      tree->are_trivial({&part, 1}, budget);
    }
    return tree->are_trivial({&word, 1}, budget)[0];
  }

  const Job* job_;
  const Engines* engines_;
};

}  // namespace

std::unique_ptr<WordStage> by_exponent_sum(Generator generator) {
  return std::make_unique<ExponentSum>(generator);
}

std::unique_ptr<WordStage> on_a_free_device(DevicePool& devices) {
  return std::make_unique<FreeDevice>(devices);
}

std::unique_ptr<WordStage> on_idle_cores(const Job& job, const Engines& engines) {
  return std::make_unique<IdleCores>(job, engines);
}

void decide_on_tree(TreeEngine& tree, const OpenWords& words, Budget& budget) {
  budget.restart_clock();
  // A device takes nearly the whole array more cheaply as one text.
  const std::string_view text = words.all.text();
  if (words.size() > 1 && words.bytes() > text.size() / 4 * 3) {
    if (const std::optional<LineVerdicts> found =
            tree.are_trivial({text, &letters_and_separators()}, budget)) {
      for (const std::uint32_t place : words.places) words.verdicts[place] = found->verdicts[place];
      return;
    }
  }
  std::vector<std::string_view> views(words.size());
  for (std::size_t i = 0; i < words.size(); ++i) views[i] = words[i];
  const std::vector<bool> are_trivial = tree.are_trivial(views, budget);
  for (std::size_t i = 0; i < words.size(); ++i) words.decide(i, are_trivial[i]);
}

}  // namespace britton::detail
