#include "host/words/word_array.hpp"

#include <algorithm>

namespace britton::detail {
namespace {

void append(PlainArray<char>& letters, std::string_view more) {
  const std::size_t begin = letters.size();
  letters.resize(begin + more.size());
  std::ranges::copy(more, letters.data() + begin);
}

}  // namespace

void WordArray::clear() {
  balanced_.clear();
  constexpr std::size_t kept_bytes = std::size_t{1} << 23;
  if (own_.capacity() > kept_bytes) own_ = {};
  borrowed_ = nullptr;
  starts_.resize(1);
}

/// Whether the next words can stay in place, as they are the first or follow the others.
bool WordArray::may_borrow(const char* next) {
  if (size() == 0) borrowed_ = next;
  return borrowed_ != nullptr &&
         reinterpret_cast<std::uintptr_t>(next) - reinterpret_cast<std::uintptr_t>(borrowed_) ==
             starts_.back();
}

void WordArray::take_copy() {
  own_.clear();
  append(own_, text());
  own_.push_back('\n');
  borrowed_ = nullptr;
}

void WordArray::add(std::string_view word, std::optional<std::int64_t> sum) {
  if (sum && balanced_.size() == size()) balanced_.push_back(*sum == 0);
  if (may_borrow(word.data())) return starts_.push_back(starts_.back() + word.size() + 1);
  add_copy(word);
}

void WordArray::add_copy(std::string_view word) {
  add_written([word](PlainArray<char>& letters) { return append(letters, word), true; });
}

/// `find` is one of the loops for lines. Returns their bytes.
template <class Find>
std::size_t WordArray::note_lines(std::string_view text, std::uint64_t longest, Find find) {
  const std::size_t offset = starts_.back();
  // In pieces, so that the room for the starts stays near what is used. No longer line fits into one.
  constexpr std::size_t piece = 1 << 16;
  for (std::size_t found = 1; found > 0;) {
    const std::string_view part =
        text.substr(starts_.back() - offset, std::min<std::uint64_t>(piece, longest + 1));
    starts_.reserve(starts_.size() + part.size() / 2);
    found = find(part, starts_.back(), starts_.data() + starts_.size());
    starts_.resize(starts_.size() + found);
  }
  return starts_.back() - offset;
}

std::size_t WordArray::add_plain_lines(std::string_view text, std::uint64_t longest) {
  const std::size_t offset = starts_.back();
  const bool is_in_place = may_borrow(text.data());
  if (!is_in_place && borrowed_ != nullptr) take_copy();
  const bool knows_all = balanced_.size() == size();
  const std::size_t bytes =
      note_lines(text, longest, [&](std::string_view part, std::size_t place, std::size_t* starts) {
        balanced_.reserve(size() + part.size() / 2);
        return vector_loops().plain_lines(plain_letters(with_b_), part, place, starts,
                                          balanced_.data() + size());
      });
  if (knows_all) balanced_.resize(size());
  if (!is_in_place) {
    own_.resize(offset);
    append(own_, text.substr(0, bytes));
  }
  return bytes;
}

std::size_t WordArray::add_named_lines(std::string_view text, const LetterTable& table,
                                       std::uint64_t longest) {
  if (borrowed_ != nullptr) take_copy();
  const std::size_t bytes =
      note_lines(text, longest, [&](std::string_view part, std::size_t offset, std::size_t* starts) {
        own_.reserve(offset + part.size() + VectorLoops::group);
        return vector_loops().named_lines(table, part, offset, starts, own_.data() + offset);
      });
  own_.resize(starts_.back());
  return bytes;
}

}  // namespace britton::detail
