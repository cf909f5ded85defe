#include "host/base/vectors.hpp"

#include <bit>
#include <utility>

#include "host/base/highway.hpp"

#define HWY_TARGET_INCLUDE "host/base/vectors.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "host/base/text_vectors.hpp"

HWY_BEFORE_NAMESPACE();
namespace britton::detail::HWY_NAMESPACE {
namespace {

constexpr std::size_t group = VectorLoops::group;
constexpr ByteTag tag;

std::size_t bytes_before(std::array<char, 4> stops, std::string_view text) {
  for (std::size_t place = 0; place < text.size(); place += hn::Lanes(tag)) {
    const Bytes v = load_text(tag, text, place, stops[0]);
    const auto found = hn::Or(hn::Or(hn::Eq(v, all_bytes(stops[0])), hn::Eq(v, all_bytes(stops[1]))),
                              hn::Or(hn::Eq(v, all_bytes(stops[2])), hn::Eq(v, all_bytes(stops[3]))));
    if (!hn::AllFalse(tag, found)) return place + hn::FindKnownFirstTrue(tag, found);
  }
  return text.size();
}

std::size_t count(char byte, std::string_view text) {
  std::size_t total = 0;
  for (std::size_t place = 0; place < text.size(); place += hn::Lanes(tag))
    total +=
        hn::CountTrue(tag, hn::Eq(load_text(tag, text, place, static_cast<char>(~byte)), all_bytes(byte)));
  return total;
}

/// One bit for each byte of the group at `begin`.
template <class Test>
HWY_INLINE std::uint64_t mask_of(std::string_view text, std::size_t begin, char filler, Test test) {
  std::uint64_t mask = 0;
  for (std::size_t i = 0; i < group; i += hn::Lanes(tag))
    mask |= bits_of(tag, test(load_text(tag, text, begin + i, filler))) << i;
  return mask;
}

HWY_INLINE std::uint64_t mask_of(std::string_view text, std::size_t begin, char byte) {
  return mask_of(text, begin, '\0', [byte](Bytes v) HWY_ATTR { return hn::Eq(v, all_bytes(byte)); });
}

HWY_INLINE hn::Mask<ByteTag> is_letter(Bytes v, std::array<char, 3> letters) {
  const Bytes small = hn::Or(v, all_bytes(0x20));
  return hn::Or(hn::Or(hn::Eq(small, all_bytes(letters[0])), hn::Eq(small, all_bytes(letters[1]))),
                hn::Eq(small, all_bytes(letters[2])));
}

std::int64_t balance(std::array<char, 3> letters, std::string_view text) {
  std::size_t total = 0;
  for (std::size_t place = 0; place < text.size(); place += hn::Lanes(tag)) {
    const Bytes v = load_text(tag, text, place, letters[0]);
    if (!hn::AllTrue(tag, is_letter(v, letters))) return VectorLoops::unbalanced;
    total += hn::CountTrue(tag, hn::Eq(v, all_bytes(letters[2]))) -
             hn::CountTrue(tag, hn::Eq(v, all_bytes(letters[2] ^ 0x20)));
  }
  return static_cast<std::int64_t>(total);
}

/// Counts a small letter against its capital, one group after the other.
class RunningSum {
 public:
  explicit RunningSum(char letter) : letter_(letter) {}

  HWY_INLINE void enter(std::string_view text, std::size_t begin) {
    before_group_ += std::popcount(small_) - std::popcount(capitals_);
    small_ = mask_of(text, begin, letter_);
    capitals_ = mask_of(text, begin, static_cast<char>(letter_ ^ 0x20));
  }

  /// Ends a part behind the bytes of a mask, and returns whether that part is balanced.
  HWY_INLINE bool cut(std::uint64_t before) {
    const std::int64_t sum =
        before_group_ + std::popcount(small_ & before) - std::popcount(capitals_ & before);
    return std::exchange(before_part_, sum) == sum;
  }

 private:
  char letter_;
  std::uint64_t small_ = 0;
  std::uint64_t capitals_ = 0;
  std::int64_t before_group_ = 0;
  std::int64_t before_part_ = 0;
};

/// `letters_at` gives the mask of the letters in a group, and `on_end` gets the mask up to each line end.
template <class Letters, class OnEnd>
HWY_INLINE std::size_t find_lines(std::string_view text, std::size_t offset, std::size_t* starts,
                                  Letters letters_at, OnEnd on_end) {
  const std::size_t* const first = starts;
  std::uint64_t after_end = 1;
  for (std::size_t begin = 0; begin < text.size(); begin += group) {
    std::uint64_t ends = mask_of(text, begin, '\n');
    const std::uint64_t others = ~(letters_at(begin) | ends) | (ends & (ends << 1 | after_end));
    after_end = ends >> 63;
    for (ends &= (others - 1) & ~others; ends != 0; ends &= ends - 1) {
      *starts++ = offset + begin + static_cast<std::size_t>(std::countr_zero(ends)) + 1;
      on_end(ends ^ (ends - 1));
    }
    if (others != 0) break;
  }
  return static_cast<std::size_t>(starts - first);
}

std::size_t plain_lines(std::array<char, 3> letters, std::string_view text, std::size_t offset,
                        std::size_t* starts, bool* balanced) {
  RunningSum sum(letters[2]);
  const auto letters_at = [&](std::size_t begin) HWY_ATTR {
    sum.enter(text, begin);
    return mask_of(text, begin, '\0', [letters](Bytes v) HWY_ATTR { return is_letter(v, letters); });
  };
  return find_lines(text, offset, starts, letters_at,
                    [&](std::uint64_t before) HWY_ATTR { *balanced++ = sum.cut(before); });
}

std::size_t named_lines(const LetterTable& table, std::string_view text, std::size_t offset,
                        std::size_t* starts, char* out) {
  const LetterTable own = table;  // What is written cannot change this copy.
  auto* next = reinterpret_cast<Byte*>(out);
  const auto letters_at = [&](std::size_t begin) HWY_ATTR {
    return mask_of(text, begin, '\0', [&](Bytes v) HWY_ATTR {
      const Bytes found = letters_of(own, v);
      hn::StoreU(found, tag, std::exchange(next, next + hn::Lanes(tag)));
      return hn::Ne(found, hn::Zero(tag));
    });
  };
  return find_lines(text, offset, starts, letters_at, [](std::uint64_t /*before*/) {});
}

void are_balanced(char letter, std::string_view text, std::span<const std::size_t> ends, bool* results) {
  RunningSum sum(letter);
  auto end = ends.begin();
  for (std::size_t begin = 0; end != ends.end(); begin += group) {
    sum.enter(text, begin);
    for (; end != ends.end() && *end < begin + group; ++end)
      *results++ = sum.cut((std::uint64_t{1} << (*end - begin)) - 1);
  }
}

HWY_INLINE hn::Mask<ByteTag> is_within(Bytes v, VectorLoops::Range range) {
  return hn::Eq(hn::SaturatedSub(hn::Sub(v, all_bytes(range.first)), all_bytes(range.last - range.first)),
                hn::Zero(tag));
}

void mark(std::array<VectorLoops::Range, 3> ranges, std::string_view text, std::uint64_t* masks) {
  const auto is_marked = [ranges](Bytes v) HWY_ATTR {
    return hn::Or(hn::Or(is_within(v, ranges[0]), is_within(v, ranges[1])), is_within(v, ranges[2]));
  };
  for (std::size_t begin = 0; begin < text.size(); begin += group)
    *masks++ = mask_of(text, begin, '\xff', is_marked);
}

constexpr VectorLoops loops{bytes_before, count, balance, plain_lines, named_lines, are_balanced, mark};

}  // namespace
}  // namespace britton::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace britton::detail {

std::span<const Instructions> supported_instructions() {
  using enum Instructions;
  static constexpr std::array all{avx512, avx2, ssse3, baseline};
#ifdef __x86_64__
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma")) {
    const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
    return std::span(all).last(has_avx512 ? 4 : 3);
  }
  if (__builtin_cpu_supports("ssse3")) return std::span(all).last(2);
#endif
  return std::span(all).last(1);
}

VectorLoops vector_loops_for(Instructions instructions) {
  return BRITTON_FOR_INSTRUCTIONS(instructions, loops);
}

}  // namespace britton::detail
#endif
