#include "host/words/letters.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <array>
#include <atomic>

#include "kernels/launch/clones.hpp"

namespace britton::detail {
namespace {

/// The loops below keep their counts in bytes, which the compiler vectorises at full width.
constexpr std::size_t lanes = 32;

/// So many rows of `lanes` bytes that a lane's signed byte cannot wrap.
constexpr std::size_t most_rows = 127;

[[gnu::always_inline]] inline bool scan_rows(const char* text, std::size_t rows, char third,
                                             std::int64_t& sum) {
  std::array<std::uint8_t, lanes> strangers{};
  std::array<std::int8_t, lanes> balances{};
  for (; rows > 0; --rows, text += lanes) {
#pragma GCC unroll 1
    for (std::size_t i = 0; i < lanes; ++i) {
      const char c = text[i];
      const auto from = [c](char letter) { return static_cast<std::uint8_t>((c | 0x20) ^ letter); };
      strangers[i] |= std::min(std::min(from('a'), from('t')), from(third));
      balances[i] =
          static_cast<std::int8_t>(balances[i] + static_cast<int>(c == 'b') - static_cast<int>(c == 'B'));
    }
  }
  std::uint8_t any = 0;
  std::int16_t balance = 0;
  for (std::size_t i = 0; i < lanes; ++i) {
    any |= strangers[i];
    balance = static_cast<std::int16_t>(balance + balances[i]);
  }
  sum += balance;
  return any == 0;
}

BRITTON_CLONES std::optional<std::int64_t> scan_part(std::string_view text, bool with_b) {
  const char third = with_b ? 'b' : 'a';
  std::int64_t sum = 0;
  while (const std::size_t rows = std::min(most_rows, text.size() / lanes)) {
    if (!scan_rows(text.data(), rows, third, sum)) return std::nullopt;
    text.remove_prefix(rows * lanes);
  }
  std::array<char, lanes> tail{};
  tail.fill('a');
  std::ranges::copy(text, tail.begin());
  if (!scan_rows(tail.data(), 1, third, sum)) return std::nullopt;
  return sum;
}

}  // namespace

std::optional<std::int64_t> scan_letters(std::string_view text, bool with_b) {
#ifdef __SANITIZE_THREAD__
  // The sanitizer cannot see the joins of TBB's parallel_for, and reports TBB's own tasks.
  constexpr std::size_t part = std::string_view::npos;
#else
  constexpr std::size_t part = std::size_t{1} << 20;
#endif
  const std::optional<std::int64_t> first = scan_part(text.substr(0, part), with_b);
  if (!first || text.size() <= part) return first;
  std::atomic<std::int64_t> sum = *first;
  std::atomic<bool> plain = true;
  tbb::parallel_for(part, text.size(), part, [&](std::size_t begin) {
    const std::optional<std::int64_t> more = scan_part(text.substr(begin, part), with_b);
    sum += more.value_or(0);
    if (!more) plain = false;
  });
  return plain ? std::optional(sum.load()) : std::nullopt;
}

std::string inverse_letters(std::string_view word) {
  std::string inverse(word.rbegin(), word.rend());
  for (char& letter : inverse) letter ^= 'a' ^ 'A';
  return inverse;
}

}  // namespace britton::detail
