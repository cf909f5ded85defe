// Declares small kernels that test the interpreter. Some do arithmetic that the host can repeat, and others
// have planted faults that it must find.
#pragma once

#include <cstdint>
#include <vector>

namespace britton::test {

__extension__ using Bits = unsigned __int128;

/// The results of many operations on x[i] and y[i] at every width, signed and unsigned. One source is
/// compiled for both sides.
std::vector<Bits> arithmetic_on_the_device(const std::vector<Bits>& x, const std::vector<Bits>& y);
std::vector<Bits> arithmetic_on_the_host(const std::vector<Bits>& x, const std::vector<Bits>& y);

enum class Specimen : std::uint8_t {
  sound,  ///< Reverses each block's cells through shared memory, and counts by an atomic addition.
  two_writers,
  reader_and_writer,
  atomic_and_plain,
  missing_barrier,
  host_pointer,
  past_the_end,
  past_shared_memory,
  misaligned,
  freed,
  other_device,
  unknown_instruction,
  early_start,  ///< A programmatic dependent launch.
  host_reads_device,
};

inline constexpr unsigned specimen_cells = 256;

/// Runs on cells that hold their own numbers, and one more that is 0. Returns them.
std::vector<unsigned> run_specimen(Specimen specimen);

/// Uploads the numbers, launches twice in blocks of 64 threads, and downloads them. Each thread takes as many
/// turns as its number says, which is at least 1, in a loop of three instructions.
void count_down(const std::vector<unsigned>& turns);

}  // namespace britton::test
