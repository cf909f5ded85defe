#include "host/io/bytes.hpp"

#include <algorithm>
#include <cstdint>

#include "kernels/launch/clones.hpp"

namespace britton::detail {

std::size_t bytes_before(std::string_view stops, std::string_view text) {
  // One memchr for each is many times as fast as find_first_of.
  for (const char stop : stops) text = text.substr(0, text.find(stop));
  return text.size();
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
