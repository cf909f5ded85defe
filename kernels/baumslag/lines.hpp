// Finds the lines in the bytes of a file, checks them, and translates them into letters. It takes O(1)
// launches and linear work, so the host need not look at the bytes at all.
#pragma once

#include "kernels/baumslag/line_layout.hpp"
#include "kernels/launch/ragged.hpp"

namespace britton::detail::bulk::BRITTON_LAUNCHER {

struct Lines {
  View<Span> words;  ///< For each line. It is empty for the others.
  View<OtherLine> others;
};

/// Translates the text in place. Its last line is what follows the last line end, even if that is nothing. A
/// word is not empty, and has at most `longest` letters.
inline Lines find_lines(Device& device, View<char> text, View<ByteMeanings> meanings, Index longest) {
  constexpr Index group = 16;
  const Segments ends = lay_out(device, whole_parts(text.size, group), [=] BRITTON_HD(Index g) {
    Index count = 0;
    for (Index i = g * group; i < lesser(text.size, (g + 1) * group); ++i) {
      const char meaning = text[i] = meanings[0].of[static_cast<unsigned char>(text[i])];
      count += meaning == ByteMeanings::line_end ? 1 : 0;
    }
    return count;
  });
  const Index count = ends.items + 1;
  const View<Index> begins = filled(device, count, 0);
  const View<Index> has_only_letters = filled(device, count, 1);
  device.launch(ends.count(), [=] BRITTON_HD(Index g) {
    for (Index i = g * group, line = ends.starts[g]; i < lesser(text.size, (g + 1) * group); ++i) {
      const char meaning = text[i];
      if (meaning == ByteMeanings::line_end) begins[++line] = i + 1;
      if (meaning <= ByteMeanings::joining) lower_to(has_only_letters[line], 0);
    }
  });
  const View<Span> words = device.make<Span>(count);
  const View<Index> others = select(device, count, [=] BRITTON_HD(Index line) {
    const Index next = line + 1 < count ? begins[line + 1] : text.size + 1;
    const Index size = next - 1 - begins[line];
    const bool is_word = has_only_letters[line] != 0 && size <= longest &&
                         (next >= text.size || text[next] != ByteMeanings::joining);
    words[line] = {begins[line], is_word ? size : 0};
    return !is_word || size == 0;
  });
  return {words, tabulate<OtherLine>(device, others.size, [=] BRITTON_HD(Index i) {
            return OtherLine{others[i], begins[others[i]]};
          })};
}

}  // namespace britton::detail::bulk::BRITTON_LAUNCHER
