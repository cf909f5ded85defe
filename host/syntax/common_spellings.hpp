// Turns words in the commonest spellings into letters, with vector instructions. Each function knows only a
// small part of the syntax. It refuses anything else, which is then read token by token.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "host/base/vectors.hpp"

namespace britton::detail {

/// Each function returns how many letters it wrote, or nothing. `out` needs room_for(text.size()) bytes.
struct CommonSpellings {
  /// All but the first look at so many bytes before and after their text. Its separator must stand on both
  /// sides of it.
  static constexpr std::size_t margin = VectorLoops::group;
  static constexpr std::size_t room_for(std::size_t bytes) { return 3 * bytes + 2 * margin; }

  using Read = std::optional<std::size_t> (*)(const LetterTable& table, std::string_view text, char* out);

  Read names;        ///< `atA` or `a t A`. Needs only one group more room than the text has.
  Read product;      ///< `a*t^2*b^-1`, with exponents of one digit.
  Read list;         ///< `1, 2, -3`, with numbers of one digit.
  Read spaced_list;  ///< `1 2 -3`, likewise.
};

CommonSpellings common_spellings_for(Instructions instructions);

}  // namespace britton::detail
