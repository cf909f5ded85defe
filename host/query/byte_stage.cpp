#include "host/query/byte_stage.hpp"

#include "kernels/launch/failures.hpp"

namespace britton::detail {
namespace {

/// Judges by some bytes from the middle, since a file may begin with comments. Most must be letters, and most
/// must lie in lines that the exponent sum of `stable_letter`, if there is one, does not decide.
bool looks_worth_sending(std::string_view text, const bulk::ByteMeanings& meanings,
                         std::optional<Generator> stable_letter) {
  constexpr std::size_t size = 1024;
  const std::string_view sample = text.substr((std::max(text.size(), size) - size) / 2, size);
  const char counted = stable_letter ? to_letter(*stable_letter, true) : '\n';
  std::size_t others = 0;
  std::size_t refuted = 0;
  std::size_t line_begin = 0;
  std::int64_t sum = 0;
  for (std::size_t i = 0; i < sample.size(); ++i) {
    const char meaning = meanings.of[static_cast<unsigned char>(sample[i])];
    if (meaning == bulk::ByteMeanings::line_end) {
      if (std::exchange(sum, 0) != 0 && line_begin > 0) refuted += i - line_begin;
      line_begin = i + 1;
    } else if (meaning <= bulk::ByteMeanings::joining) {
      ++others;
    } else if (meaning == counted || meaning == inverse_of(counted)) {
      sum += exponent_of(meaning);
    }
  }
  return 4 * others < sample.size() && 2 * refuted < sample.size();
}

}  // namespace

std::optional<LineVerdicts> decide_bytes(const Job& job, DevicePool& devices, PlainArray<char>& text,
                                         const Queries& queries, Budget& budget) {
  const std::optional<bulk::ByteMeanings> meanings = queries.byte_meanings();
  const std::string_view bytes(text.data(), text.size());
  const bool is_auto = job.engine == Engine::automatic;
  if (devices.streams() == 0 || !meanings ||
      !looks_worth_sending(bytes, *meanings, is_auto ? job.group->stable_letter : std::nullopt))
    return std::nullopt;
  try {
    budget.restart_clock();
    return devices.are_trivial({bytes, &*meanings, queries.longest_word(), &text}, budget);
  } catch (const DeviceFailure&) {
    if (!is_auto) throw;
  } catch (const QueryError&) {
  } catch (const Undecided&) {
  } catch (const std::bad_alloc&) {
  }
  return std::nullopt;
}

}  // namespace britton::detail
