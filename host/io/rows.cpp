#include "host/io/rows.hpp"

#include <cstring>
#include <new>

#include "host/io/bytes.hpp"

namespace britton::detail {

bool RowReader::next() {
  if (lines_ > 0) begin_ = std::min(begin_ + size_ + 1, buffer_.size());
  lines_ = 1;
  for (is_lost_ = false; !find_line_end(0); is_lost_ = true) {
    buffer_.clear();
    buffer_.shrink_to_fit();
    buffer_.reserve(Source::buffer_bytes);
  }
  first_size_ = size_;
  return is_lost_ || begin_ < buffer_.size();
}

bool RowReader::extend() {
  const std::size_t before = size_;
  if (begin_ + size_ == buffer_.size() || !find_line_end(size_ + 1) ||
      begin_ + before + 1 == buffer_.size()) {
    size_ = before;
    return false;
  }
  ++lines_;
  return true;
}

void RowReader::keep_first_line() {
  size_ = first_size_;
  lines_ = 1;
}

/// Lets the row end at the first line end from its byte `from` on, or with the source. Returns false if there
/// is no room to read that far; the row then starts the buffer.
bool RowReader::find_line_end(std::size_t from) {
  while (begin_ + from >= whole_lines_ && !ended_) {
    const std::size_t held = buffer_.size() - begin_;
    if (begin_ > 0) std::memmove(buffer_.data(), buffer_.data() + begin_, held);
    buffer_.resize(held);
    begin_ = whole_lines_ = 0;
    if (held > longest_) return false;
    try {
      buffer_.reserve(held + Source::buffer_bytes);
    } catch (const std::bad_alloc&) {
      return false;
    }
    const std::size_t count = text_->read(buffer_.data() + held, Source::buffer_bytes);
    buffer_.resize(held + count);
    ended_ = count == 0;
    if (const void* last = memrchr(buffer_.data() + held, '\n', count))
      whole_lines_ = static_cast<std::size_t>(static_cast<const char*>(last) - buffer_.data()) + 1;
  }
  size_ = from + bytes_before("\n", {buffer_.data() + begin_ + from, buffer_.data() + buffer_.size()});
  return true;
}

}  // namespace britton::detail
