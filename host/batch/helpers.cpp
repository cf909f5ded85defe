#include "host/batch/helpers.hpp"

#include <algorithm>

namespace britton::detail {

std::optional<bool> solve_on_idle_cores(const Job& job, const Helpers& helpers, std::string_view word,
                                        Budget& budget) {
  // On a shorter word the stack is done before the threads have their memory (bench/ratios.py, long_word).
  constexpr std::size_t long_word = std::size_t{1} << 22;
  constexpr std::size_t bytes_a_letter = 64;
  if (word.size() < long_word || !job.group->shape || job.cross_check) return std::nullopt;
  const unsigned cores =
      std::min(job.thread_count(), static_cast<unsigned>(tbb::info::default_concurrency()));
  if (2 * helpers.at_work > cores || memory_ceiling() / bytes_a_letter < word.size()) return std::nullopt;
  try {
    const auto tree = make_tree_engine(Launch::tbb, *job.group->shape, {.only_if_easy = true});
    constexpr std::size_t sample = 1 << 13;
    constexpr std::size_t samples = 12;
    for (std::size_t i = 0; i < samples; ++i) {
      const std::string_view part = word.substr(word.size() / samples * i, sample);
      tree->are_trivial({&part, 1}, budget);
    }
    return tree->are_trivial({&word, 1}, budget)[0];
  } catch (const Undecided&) {
  } catch (const UsageError&) {
  } catch (const std::bad_alloc&) {
  }
  return std::nullopt;
}

}  // namespace britton::detail
