#include "host/words/letters.hpp"

#include <algorithm>
#include <array>

#include "host/base/clones.hpp"

namespace britton::detail {
namespace {

/// The loops below keep their counts in bytes, which the compiler vectorises at full width. A block is
/// short enough that a signed byte cannot wrap, and long enough to hide the horizontal sum.
constexpr std::size_t scan_width = 96;

[[gnu::always_inline]] inline bool scan_block(const char* text, char third, std::int64_t& sum) {
  std::uint8_t strangers = 0;
  std::uint8_t balance = 0;
  for (std::size_t i = 0; i < scan_width; ++i) {
    const char c = text[i];
    const auto lower = static_cast<char>(c | 0x20);
    strangers |= static_cast<std::uint8_t>((lower != 'a') & (lower != 't') & (lower != third));
    balance = static_cast<std::uint8_t>(balance + static_cast<int>(c == 'b') - static_cast<int>(c == 'B'));
  }
  sum += static_cast<std::int8_t>(balance);
  return strangers == 0;
}

}  // namespace

BRITTON_CLONES std::optional<std::int64_t> scan_letters(std::string_view text, bool with_b) {
  const char third = with_b ? 'b' : 'a';
  std::int64_t sum = 0;
  for (; text.size() >= scan_width; text.remove_prefix(scan_width)) {
    if (!scan_block(text.data(), third, sum)) return std::nullopt;
  }
  std::array<char, scan_width> tail{};
  tail.fill('a');
  std::ranges::copy(text, tail.begin());
  if (!scan_block(tail.data(), third, sum)) return std::nullopt;
  return sum;
}

std::string inverse_letters(std::string_view word) {
  std::string inverse(word.rbegin(), word.rend());
  for (char& letter : inverse) letter ^= 'a' ^ 'A';
  return inverse;
}

BRITTON_CLONES std::size_t count_newlines(std::string_view text) {
  constexpr std::size_t stride = 224;
  std::size_t total = 0;
  for (; text.size() >= stride; text.remove_prefix(stride)) {
    std::uint8_t count = 0;
    for (std::size_t i = 0; i < stride; ++i)
      count = static_cast<std::uint8_t>(count + (text[i] == '\n' ? 1 : 0));
    total += count;
  }
  return total + static_cast<std::size_t>(std::ranges::count(text, '\n'));
}

}  // namespace britton::detail
