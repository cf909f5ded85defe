#include "host/query/audition.hpp"

#include <chrono>

#include "host/query/evaluator.hpp"
#include "host/words/letters.hpp"

namespace britton::detail {
namespace {

template <class Work>
double seconds_for(Work work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// The quicker of two runs, since the first also allocates, and lets the stages see what the words are like.
template <class Work>
double least_seconds_for(Work work) {
  const double first = seconds_for(work);
  return std::min(first, seconds_for(work));
}

/// As a run without a device would take them: from their bytes, in blocks that stay in the cache.
void answer_on_the_host(Evaluator& evaluator, Queries& queries, std::string_view text,
                        std::vector<Triviality>& verdicts) {
  verdicts.clear();
  while (!text.empty()) {
    LineSplitter lines(text.substr(0, text.find('\n', std::min(bytes_for_the_cache, text.size() - 1)) + 1),
                       1);
    text.remove_prefix(lines.rest().size());
    queries.begin({}, 0, Content::letters);
    for (Line line; queries.add_plain_lines(lines, 0, 1), lines.next(line);) queries.add_query(line);
    const PlainArray<Triviality>& found = evaluator.evaluate(queries).verdicts;
    verdicts.insert(verdicts.end(), found.data(), found.data() + found.size());
  }
}

bool wins(const Job& job, int device, PlainArray<char>& text, std::span<const Triviality> verdicts,
          double allowed_seconds) {
  TreeOptions options = job.tree_options();
  options.device = device;
  const auto engine = make_tree_engine(Launch::cuda, *job.group->shape, options);
  // A hopeless device is stopped at its next level.
  constexpr double patience = 20;
  Budget budget(job.limits, patience * allowed_seconds, job.stop);
  std::optional<LineVerdicts> found;
  const double seconds = least_seconds_for([&] {
    budget.restart_clock();
    found = engine->are_trivial(
        {{text.data(), text.size() - 1}, &letters_and_separators(), largest_limit, &text}, budget);
  });
  return found && std::ranges::equal(found->verdicts, verdicts) && seconds < allowed_seconds;
}

}  // namespace

void Audition::observe(const LineSplitter& lines) {
  const std::size_t enough = job_->device_terms.block_bytes;
  if (seen_ >= enough) return;
  try {
    collect(lines);
    if (seen_ < enough) return;
    if (2 * collected_ >= seen_) judge();
  } catch (const std::exception&) {
    seen_ = enough;
  }
  words_ = {};
}

void Audition::collect(LineSplitter lines) {
  const std::size_t enough = job_->device_terms.block_bytes;
  const std::optional<Generator> stable_letter = job_->group->stable_letter;
  Queries one(*job_);
  for (Line line; seen_ < enough && lines.next(line);) {
    seen_ += line.stored.size() + 1;
    if (line.text.size() > enough) continue;
    one.begin();
    one.add_query(line);
    const std::string_view word = one.words().text();
    if (word.empty()) continue;
    words_.resize(words_.size() + word.size() + 1);
    *std::ranges::copy(word, words_.data() + words_.size() - word.size() - 1).out = '\n';
    if (!stable_letter || exponent_sum(word, *stable_letter) == 0) collected_ += line.text.size();
  }
}

void Audition::judge() {
  Job on_one_core = *job_;
  on_one_core.threads = 1;
  Engines none(on_one_core);
  Evaluator evaluator(on_one_core, none);
  Queries queries(on_one_core);
  std::vector<Triviality> verdicts;
  const double seconds = least_seconds_for([&] {
    answer_on_the_host(evaluator, queries, {words_.data(), words_.size()}, verdicts);
  });
  for (const int device : job_->devices.numbers()) {
    try {
      if (wins(*job_, device, words_, verdicts, seconds / job_->device_terms.speed_up)) pool_->add(device);
    } catch (const std::exception&) {
    }
  }
}

}  // namespace britton::detail
