// From a source to blocks of whole logical lines, in bounded memory.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "host/base/flat_stack.hpp"
#include "host/io/lines.hpp"
#include "host/io/source.hpp"

namespace britton::detail {

/// Where a block ends, among the ends of logical lines.
enum class Cuts : std::uint8_t {
  fixed,  ///< As in every release: the records of Dask runs count blocks.
  free,   ///< Wherever is best. A long line is read on all threads, and has its block to itself.
  eager,  ///< The same, and at the first line end that has arrived, even if a `*` may follow.
};

class BlockReader {
 public:
  /// A line past `max_line_length` is cut short, though not below that limit, so it is never held whole.
  BlockReader(Source& source, std::uint64_t max_line_length, Cuts cuts)
      : source_(&source), max_line_length_(max_line_length), cuts_(cuts) {}

  /// Fills `block` with about `bytes` or more, unless the source ends. Returns how many physical lines that
  /// was, and 0 at the end. With `room`, the memory is shared: if it runs out, or a long line passes so many
  /// bytes, the reader pauses and returns 0. The next call goes on.
  std::uint64_t read(FlatStack<char>& block, std::size_t bytes, std::optional<std::size_t> room = {});
  [[nodiscard]] bool is_paused() const { return paused_; }
  /// Of the last block.
  [[nodiscard]] BlockFacts facts() const { return facts_; }

 private:
  [[nodiscard]] std::size_t last_boundary(std::string_view text, std::size_t end) const;
  [[nodiscard]] bool is_in_long_line() const;
  bool read_bare(FlatStack<char>& block);
  bool carry_past_last_line(FlatStack<char>& block, bool first_only);

  Source* source_;
  std::uint64_t max_line_length_;
  Cuts cuts_;
  bool ended_ = false;
  bool paused_ = false;
  BlockFacts facts_;
  std::size_t searched_ = 0;  ///< No logical line ends in so many first bytes of the block.
  FlatStack<char> carried_;   ///< What was read past the last block.
};

}  // namespace britton::detail
