#include <numeric>
#include <type_traits>

#include "kernels/launch/cuda_stream.hpp"
#include "tests/device/interpreted/specimens.hpp"

namespace britton::test {
namespace {

using detail::bulk::on_cuda::check;
using detail::bulk::on_cuda::Stream;

/// Nothing here overflows a signed type or divides by zero.
template <class T, class Unsigned>
BRITTON_OUTLINED void operate(Bits wide_x, Bits wide_y, Bits*& results) {
  const auto x = static_cast<T>(wide_x);
  const auto y = static_cast<T>(wide_y);
  using Wrapping = std::conditional_t<sizeof(T) < sizeof(unsigned), unsigned, Unsigned>;
  const Wrapping u = static_cast<Unsigned>(x);
  const Wrapping v = static_cast<Unsigned>(y);
  const T divisor = y == 0 || y == static_cast<T>(-1) ? T{3} : y;
  const auto shift = static_cast<unsigned>(v % (8 * sizeof(T)));
  const auto give = [&](auto result) { *results++ = static_cast<Bits>(static_cast<T>(result)); };
  give(u + v);
  give(u - v);
  give(u * v + u);
  give(x / divisor);
  give(x % divisor);
  give(x / 7 + x % 10);
  give((u & v) ^ (~u | v >> 1));
  give(u << shift);
  give(x >> shift);
  give(x < y ? x : y);
  give(x < y ? y : x);
  give(x < 1 ? -u : u);
  give((x < y) + 2 * (x <= y) + 4 * (x == y) + 8 * (x > 5 && y >= 5));
}

constexpr std::size_t results_a_pair = 10 * 13 + 1;

BRITTON_HD void operate_at_all_widths(Bits x, Bits y, Bits* results) {
  operate<std::uint8_t, std::uint8_t>(x, y, results);
  operate<std::int8_t, std::uint8_t>(x, y, results);
  operate<std::uint16_t, std::uint16_t>(x, y, results);
  operate<std::int16_t, std::uint16_t>(x, y, results);
  operate<std::uint32_t, std::uint32_t>(x, y, results);
  operate<std::int32_t, std::uint32_t>(x, y, results);
  operate<std::uint64_t, std::uint64_t>(x, y, results);
  operate<std::int64_t, std::uint64_t>(x, y, results);
  operate<Bits, Bits>(x, y, results);
  operate<detail::Wide, Bits>(x, y, results);
  *results = detail::trailing_zeros(static_cast<std::uint64_t>(x) | std::uint64_t{1} << 63);
}

__global__ void arithmetic(const Bits* x, const Bits* y, Bits* results, std::size_t count) {
  const std::size_t i = blockIdx.x * blockDim.x + threadIdx.x;
  if (i < count) operate_at_all_widths(x[i], y[i], results + i * results_a_pair);
}

constexpr unsigned block_threads = 64;

__global__ void reverse(unsigned* cells, Specimen specimen) {
  __shared__ unsigned tile[block_threads];
  const unsigned i = blockIdx.x * block_threads + threadIdx.x;
  tile[threadIdx.x + (specimen == Specimen::past_shared_memory ? 1 : 0)] = cells[i];
  if (specimen != Specimen::missing_barrier) __syncthreads();
  cells[i] = tile[block_threads - 1 - threadIdx.x];
  atomicAdd(&cells[specimen_cells], 1);
  if (i != 200) return;
  if (specimen == Specimen::two_writers) cells[7] = 0;
  if (specimen == Specimen::reader_and_writer) cells[i] = cells[i + 1];
  if (specimen == Specimen::atomic_and_plain) cells[i] = cells[specimen_cells];
  if (specimen == Specimen::past_the_end) cells[specimen_cells + 1] = 0;
}

__global__ void take_turns(const unsigned* turns) {
  unsigned left = turns[blockIdx.x * block_threads + threadIdx.x];
  asm volatile("{\n.reg .pred more;\nturn:\nsub.u32 %0, %0, 1;\nsetp.ne.u32 more, %0, 0;\n@more bra turn;\n}"
               : "+r"(left));
}

__global__ void take_sine(unsigned* cells) { cells[0] = __float_as_uint(__sinf(__uint_as_float(cells[0]))); }

template <class T>
T* upload(Stream& stream, const std::vector<T>& items) {
  char* copy = nullptr;
  check(cudaMalloc(&copy, items.size() * sizeof(T)));
  stream.upload(copy, reinterpret_cast<const char*>(items.data()), items.size() * sizeof(T));
  return reinterpret_cast<T*>(copy);
}

template <class T>
std::vector<T> download(Stream& stream, T* copy, std::size_t count) {
  std::vector<T> items(count);
  check(cudaMemcpyAsync(items.data(), copy, count * sizeof(T), cudaMemcpyDeviceToHost, stream.next()));
  stream.wait();
  check(cudaFree(copy));
  return items;
}

}  // namespace

std::vector<Bits> arithmetic_on_the_device(const std::vector<Bits>& x, const std::vector<Bits>& y) {
  Stream stream;
  Bits* const xs = upload(stream, x);
  Bits* const ys = upload(stream, y);
  Bits* const results = upload(stream, std::vector<Bits>(x.size() * results_a_pair));
  arithmetic<<<x.size() / 100 + 1, 100, 0, stream.next()>>>(xs, ys, results, x.size());
  download(stream, xs, 0);
  download(stream, ys, 0);
  return download(stream, results, x.size() * results_a_pair);
}

std::vector<Bits> arithmetic_on_the_host(const std::vector<Bits>& x, const std::vector<Bits>& y) {
  std::vector<Bits> results(x.size() * results_a_pair);
  for (std::size_t i = 0; i < x.size(); ++i) operate_at_all_widths(x[i], y[i], &results[i * results_a_pair]);
  return results;
}

void count_down(const std::vector<unsigned>& turns) {
  Stream stream;
  unsigned* const numbers = upload(stream, turns);
  for (int i = 0; i < 2; ++i)
    take_turns<<<turns.size() / block_threads, block_threads, 0, stream.next()>>>(numbers);
  download(stream, numbers, turns.size());
}

std::vector<unsigned> run_specimen(Specimen specimen) {
  check(cudaSetDevice(0));
  Stream stream;
  std::vector<unsigned> numbers(specimen_cells + 1);
  std::iota(numbers.begin(), numbers.end() - 1, 0);
  unsigned* const cells = upload(stream, numbers);
  stream.wait();
  unsigned* given = cells;
  if (specimen == Specimen::host_pointer) given = numbers.data();
  if (specimen == Specimen::misaligned)
    given = reinterpret_cast<unsigned*>(reinterpret_cast<char*>(cells) + 2);
  if (specimen == Specimen::freed) check(cudaFree(cells));
  if (specimen == Specimen::other_device) {
    check(cudaSetDevice(1));
    check(cudaMalloc(&given, numbers.size() * sizeof(unsigned)));
  }
  if (specimen == Specimen::unknown_instruction) take_sine<<<1, 1, 0, stream.next()>>>(cells);
  if (specimen == Specimen::early_start) {
    cudaLaunchAttribute attribute{cudaLaunchAttributeProgrammaticStreamSerialization};
    attribute.val.programmaticStreamSerializationAllowed = 1;
    const cudaLaunchConfig_t launch{1, block_threads, 0, stream.next(), &attribute, 1};
    check(cudaLaunchKernelEx(&launch, reverse, given, specimen));
  }
  if (specimen == Specimen::host_reads_device) return {cells[0]};
  reverse<<<specimen_cells / block_threads, block_threads, 0, stream.next()>>>(given, specimen);
  return download(stream, cells, numbers.size());
}

}  // namespace britton::test
