#include "host/words/letters.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <atomic>

#include "kernels/launch/clones.hpp"

namespace britton::detail {

Syllable add_letters(Program& program, std::string_view letters) {
  Word word(letters.size());
  std::ranges::transform(letters, word.begin(), from_letter);
  return {program.add(word), Int{1}};
}

bool write_letters(const Program& program, Syllable word, std::size_t most, FlatStack<char>& out) {
  const std::size_t limit = out.size() + most;
  const auto write = [&](Syllable power) {
    const std::size_t begin = out.size();
    const auto count = static_cast<std::size_t>(magnitude(power.exponent.low));
    if (!power.exponent.is_small() || count > limit - begin) return false;
    out.resize(begin + count);
    std::fill_n(out.data() + begin, count, to_letter(power.symbol, power.exponent.low > 0));
    return true;
  };
  return for_each_generator(program, word, write, most);
}

std::int64_t balance_on_all_threads(std::array<char, 3> letters, std::string_view text) {
#ifdef __SANITIZE_THREAD__
  // The sanitizer cannot see the joins of TBB's parallel_for, and reports TBB's own tasks.
  return vector_loops().balance(letters, text);
#else
  constexpr std::size_t part = letters_for_one_thread;
  const std::int64_t first = vector_loops().balance(letters, text.substr(0, part));
  if (first == VectorLoops::unbalanced) return first;
  std::atomic<std::int64_t> sum = first;
  std::atomic<bool> plain = true;
  tbb::parallel_for(part, text.size(), part, [&](std::size_t begin) {
    const std::int64_t more = vector_loops().balance(letters, text.substr(begin, part));
    if (more == VectorLoops::unbalanced) plain = false;
    if (more != VectorLoops::unbalanced) sum += more;
  });
  return plain ? sum.load() : VectorLoops::unbalanced;
#endif
}

void invert_as_written(const Alphabet& alphabet, std::string& letters) {
  for (const Alphabet::Alias& name : alphabet.written) {
    if (!name.inverse) continue;
    for (char& letter : letters)
      letter = generator_of(letter) == name.generator ? static_cast<char>(letter ^ positive_bit) : letter;
  }
}

BRITTON_CLONES void invert_letters(std::span<char> word) {
  constexpr std::uint64_t signs = 0x0101010101010101U * positive_bit;
  char* front = word.data();
  char* back = front + word.size();
  for (; back - front >= 16; front += 8, back -= 8) {
    std::array<std::uint64_t, 2> ends{};
    std::memcpy(ends.data(), front, 8);
    std::memcpy(&ends[1], back - 8, 8);
    for (std::uint64_t& bytes : ends) bytes = __builtin_bswap64(bytes) ^ signs;
    std::memcpy(front, &ends[1], 8);
    std::memcpy(back - 8, ends.data(), 8);
  }
  for (; front < back; ++front) {
    const auto first = static_cast<char>(*front ^ positive_bit);
    *front = static_cast<char>(*--back ^ positive_bit);
    *back = first;
  }
}

std::string inverse_letters(std::string_view word) {
  std::string inverse(word);
  invert_letters(inverse);
  return inverse;
}

}  // namespace britton::detail
