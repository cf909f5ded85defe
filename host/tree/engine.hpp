// Declares the tree algorithm (Theorem 61 of Mattes and Weiß) as the rest of the host sees it. The interface
// is the same whether it runs on TBB, on CUDA or on the strict launcher.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/groups/group.hpp"
#include "host/tree/devices.hpp"
#include "host/tree/snapshot.hpp"
#include "kernels/baumslag/line_layout.hpp"

namespace britton::detail {

enum class Launch : std::uint8_t { tbb, strict, cuda };

enum class Schedule : std::uint8_t {
  doubling,  ///< Teams take what is short, and the other positions are tested in strides that double.
  paper,     ///< All positions at once, and all arithmetic on markings in bulk: O(1) launches a level.
};

struct TreeCounts {
  bulk::Counters device;
  std::uint64_t levels = 0;
  std::uint64_t merges = 0;
  std::uint64_t split_leaves = 0;
  std::uint64_t bulk_rounds = 0;
  std::uint64_t long_sums = 0;  ///< Positions that needed Lemma 57.

  /// For engines that run side by side.
  TreeCounts& operator+=(const TreeCounts& other);
};

struct TreeOptions {
  /// 0 chooses what suits the launcher.
  std::uint32_t leaf_size = 0;
  Schedule schedule = Schedule::doubling;

  /// Called after the leaves and after every level, and may ask for a copy of the words, which is not
  /// counted.
  std::function<void(const TreeCounts&, const std::function<Snapshot()>&)> observer{};
  /// Whether threads may use window.hpp and path_window.hpp of kernels/baumslag. The stack shares the first,
  /// and the vector lanes have the step of the second.
  bool uses_window = true;
  /// So many runs and bricks that no word uses are not worth a collection.
  std::uint32_t garbage_slack = 1 << 16;
  /// The most digits of a marking that one team works through, under the doubling schedule. With 0 it takes
  /// no merge either.
  std::uint32_t short_digits = bulk::most_short_digits;
  /// Whether to throw Undecided for plain words on which the stack algorithm is likely to be faster: those
  /// whose leaves overflow or stay long, or whose merges need a round in bulk.
  bool only_if_easy = false;
  int device = 0;  ///< For CUDA.
};

/// Lines as they stand in a file, at which the host has not looked.
struct RawLines {
  std::string_view text;
  const bulk::ByteMeanings* meanings = nullptr;
  std::uint64_t longest = largest_limit;  ///< Of a word, in bytes.
  PlainArray<char>* home = nullptr;       ///< Where the text lies, if later ones will lie there too.
};

/// For text that has letters, and one byte of any other kind between two words.
const bulk::ByteMeanings& letters_and_separators();

struct LineVerdicts {
  /// For each line, and for what follows the last line end. The other lines count as trivial.
  std::vector<Triviality> verdicts;
  std::vector<bulk::OtherLine> others;
};

/// All words of a call go through the same launches. Calls throw TimeLimit, LimitError or std::bad_alloc for
/// the batch as a whole, and leave the engine usable; on CUDA also DeviceFailure. Not shared between threads.
class TreeEngine {
 public:
  virtual ~TreeEngine() = default;

  /// For words in the plain letters a t b.
  virtual std::vector<bool> are_trivial(std::span<const std::string_view> words, Budget& budget) = 0;
  virtual std::vector<Word> reduce(std::span<const std::string_view> words, Workspace& workspace) = 0;

  /// For the lines that are words. Nothing on TBB, where the host finds lines more quickly by itself.
  virtual std::optional<LineVerdicts> are_trivial(const RawLines& lines, Budget& budget) = 0;

  /// For words of the workspace's program.
  virtual std::vector<bool> are_trivial(WordView words, Workspace& workspace) = 0;
  virtual std::vector<Word> reduce(WordView words, Workspace& workspace) = 0;

  /// What it keeps from call to call.
  virtual void release_memory() = 0;

  /// Since the engine was made.
  [[nodiscard]] virtual TreeCounts counts() const = 0;
};

/// Throws UsageError with the reason if the launcher cannot run here, or the kernels not for this group.
std::unique_ptr<TreeEngine> make_tree_engine(Launch launch, const BaumslagShape& shape,
                                             TreeOptions options = {});

}  // namespace britton::detail
