// Provides arithmetic on machine words that reports overflow. It compiles for both the host and the device.
#pragma once

#include <cstdint>
#include <type_traits>

// The second is for long and rare paths, whose copies would swell every kernel.
#ifdef __CUDACC__
#define BRITTON_HD __host__ __device__
#define BRITTON_OUTLINED __host__ __device__ __noinline__
#else
#define BRITTON_HD
#define BRITTON_OUTLINED __attribute__((noinline))
#endif

namespace britton::detail {

#ifdef __CUDA_ARCH__
constexpr bool in_device_code = true;
#else
constexpr bool in_device_code = false;
#endif

__extension__ using Wide = __int128;

template <class T>
BRITTON_HD constexpr T lesser(T x, T y) {
  return y < x ? y : x;
}

template <class T>
BRITTON_HD constexpr T greater(T x, T y) {
  return x < y ? y : x;
}

/// How many parts of a size it takes to cover `total`.
template <class T>
BRITTON_HD constexpr T whole_parts(T total, std::type_identity_t<T> size) {
  return total / size + (total % size == 0 ? 0 : 1);
}

template <class T>
BRITTON_HD constexpr T magnitude(T x) {
  return x < 0 ? -x : x;
}

template <class T>
BRITTON_HD constexpr int sign_of(T x) {
  return static_cast<int>(x > 0) - static_cast<int>(x < 0);
}

/// Of a word that is not zero.
BRITTON_HD inline unsigned trailing_zeros(std::uint64_t x) {
#ifdef __CUDA_ARCH__
  return static_cast<unsigned>(__ffsll(static_cast<long long>(x)) - 1);
#else
  return static_cast<unsigned>(__builtin_ctzll(x));
#endif
}

BRITTON_HD inline int count_ones(std::uint64_t x) {
#ifdef __CUDA_ARCH__
  return __popcll(x);
#else
  return __builtin_popcountll(x);
#endif
}

/// Two numbers within this bound can be added without a check.
constexpr int word_bits = 61;
constexpr std::int64_t word_bound = std::int64_t{1} << word_bits;

template <class T>
BRITTON_HD constexpr bool fits_word(T x) {
  return -word_bound < x && x < word_bound;
}

/// x *= q^e for e >= 0 and q != 0, unless |x| reaches 2^bits on the way, which is at most 2^100.
BRITTON_HD constexpr bool scale_wide(Wide& x, std::int64_t q, std::int64_t e, int bits) {
  if (x == 0 || e == 0) return true;
  if (q == 2) {
    if (e >= bits || magnitude(x) >> (bits - e) != 0) return false;
    x <<= e;
    return true;
  }
  for (e = magnitude(q) == 1 ? e & 1 : e; e > 0; --e) {
    x *= q;
    if (magnitude(x) >> bits != 0) return false;
  }
  return true;
}

/// x *= q^e for e >= 0 and q != 0. If that is past word_bound, returns false and leaves x.
BRITTON_HD constexpr bool scale_up(std::int64_t& x, std::int64_t q, std::int64_t e) {
  if (q == 2) {
    if (x != 0 && (e > word_bits || magnitude(x) >> (word_bits - e) != 0)) return false;
    x <<= e & 63;
    return true;
  }
  Wide product = x;
  if (!scale_wide(product, q, e, word_bits)) return false;
  x = static_cast<std::int64_t>(product);
  return true;
}

/// Spares the common divisors 1 and 2 a division.
BRITTON_HD constexpr bool divides(std::int64_t d, std::int64_t x) {
  return d == 1 || x == 0 || (d == 2 ? x % 2 == 0 : x % d == 0);
}

/// Divides x, which is not zero, by the base as often as possible, and returns how often.
BRITTON_HD inline std::int64_t remove_factors(std::int64_t& x, std::int64_t base) {
  std::int64_t count = 0;
  if (base == 2) {
    count = trailing_zeros(static_cast<std::uint64_t>(x));
    x >>= count;
  } else {
    for (; x % base == 0; ++count) x /= base;
  }
  return count;
}

/// Exact division by a constant, by multiplying with the inverse of its odd part modulo 2^64.
class Divisor {
 public:
  constexpr explicit Divisor(std::int64_t d = 1)
      : largest_quotient_(static_cast<std::uint64_t>(word_bound / magnitude(d))) {
    for (; d % 2 == 0; d /= 2) ++twos_;
    for (int i = 0; i < 6; ++i) odd_inverse_ *= 2 - static_cast<std::uint64_t>(d) * odd_inverse_;
  }

  [[nodiscard]] constexpr std::uint64_t odd_inverse() const { return odd_inverse_; }

  /// The low bits that are zero in every multiple.
  [[nodiscard]] BRITTON_HD constexpr std::int64_t even_mask() const { return (std::int64_t{1} << twos_) - 1; }

  /// Whether x is a multiple, for |x| <= word_bound. If so, `quotient` is exact. Has no branch.
  BRITTON_HD constexpr bool divide(std::int64_t x, std::int64_t& quotient) const {
    const std::uint64_t product = static_cast<std::uint64_t>(x >> twos_) * odd_inverse_;
    quotient = static_cast<std::int64_t>(product);
    return (static_cast<std::int64_t>(product + largest_quotient_ > 2 * largest_quotient_) |
            (x & even_mask())) == 0;
  }

 private:
  std::uint64_t largest_quotient_;
  std::uint64_t odd_inverse_ = 1;
  int twos_ = 0;
};

/// x mod m in [0, m)
BRITTON_HD constexpr std::int64_t floor_mod(std::int64_t x, std::int64_t m) {
  const std::int64_t r = x % m;
  return r < 0 ? r + m : r;
}

constexpr std::int64_t multiply_mod(std::int64_t x, std::int64_t y, std::int64_t m) {
  return floor_mod(static_cast<std::int64_t>(Wide{x} * y % m), m);
}

constexpr std::int64_t power_mod(std::int64_t x, std::int64_t e, std::int64_t m) {
  std::int64_t power = 1 % m;
  for (; e > 0; e /= 2) {
    if (e % 2 != 0) power = multiply_mod(power, x, m);
    x = multiply_mod(x, x, m);
  }
  return power;
}

/// q^e mod m for some e >= 64 of which only the residue modulo Euler's totient of m is known. Past
/// log2(m), powers have that period even where q and m share factors.
constexpr std::int64_t large_power_mod(std::int64_t q, std::int64_t residue, std::int64_t totient,
                                       std::int64_t m) {
  return power_mod(q, residue + 64 * totient, m);
}

constexpr std::int64_t totient(std::int64_t m) {
  std::int64_t count = m;
  for (std::int64_t prime = 2; prime * prime <= m; ++prime) {
    if (m % prime == 0) count -= count / prime;
    while (m % prime == 0) m /= prime;
  }
  return m > 1 ? count - count / m : count;
}

}  // namespace britton::detail
