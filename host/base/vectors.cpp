#include "host/base/vectors.hpp"

#include "host/base/highway.hpp"

#define HWY_TARGET_INCLUDE "host/base/vectors.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "host/base/text_vectors.hpp"

HWY_BEFORE_NAMESPACE();
namespace britton::detail::HWY_NAMESPACE {
namespace {

constexpr std::size_t group = VectorLoops::group;
using Tag = hn::CappedTag<std::uint8_t, group>;
using Bytes = hn::Vec<Tag>;
constexpr Tag tag;

HWY_INLINE Bytes all(int byte) { return hn::Set(tag, static_cast<std::uint8_t>(byte)); }

std::size_t bytes_before(std::array<char, 4> stops, std::string_view text) {
  for (std::size_t place = 0; place < text.size(); place += hn::Lanes(tag)) {
    const Bytes v = load_text(tag, text, place, stops[0]);
    const auto found = hn::Or(hn::Or(hn::Eq(v, all(stops[0])), hn::Eq(v, all(stops[1]))),
                              hn::Or(hn::Eq(v, all(stops[2])), hn::Eq(v, all(stops[3]))));
    if (!hn::AllFalse(tag, found)) return place + hn::FindKnownFirstTrue(tag, found);
  }
  return text.size();
}

std::size_t count(char byte, std::string_view text) {
  std::size_t total = 0;
  for (std::size_t place = 0; place < text.size(); place += hn::Lanes(tag))
    total += hn::CountTrue(tag, hn::Eq(load_text(tag, text, place, static_cast<char>(~byte)), all(byte)));
  return total;
}

std::int64_t balance(std::array<char, 3> letters, std::string_view text) {
  std::size_t total = 0;
  for (std::size_t place = 0; place < text.size(); place += hn::Lanes(tag)) {
    const Bytes v = load_text(tag, text, place, letters[0]);
    const Bytes small = hn::Or(v, all(0x20));
    const auto known = hn::Or(hn::Or(hn::Eq(small, all(letters[0])), hn::Eq(small, all(letters[1]))),
                              hn::Eq(small, all(letters[2])));
    if (!hn::AllTrue(tag, known)) return VectorLoops::unbalanced;
    total += hn::CountTrue(tag, hn::Eq(v, all(letters[2]))) -
             hn::CountTrue(tag, hn::Eq(v, all(letters[2] ^ 0x20)));
  }
  return static_cast<std::int64_t>(total);
}

HWY_INLINE hn::Mask<Tag> is_within(Bytes v, VectorLoops::Range range) {
  return hn::Eq(hn::SaturatedSub(hn::Sub(v, all(range.first)), all(range.last - range.first)), hn::Zero(tag));
}

void mark(std::array<VectorLoops::Range, 3> ranges, std::string_view text, std::uint64_t* masks) {
  for (std::size_t begin = 0; begin < text.size(); begin += group) {
    std::uint64_t mask = 0;
    for (std::size_t i = 0; i < group && begin + i < text.size(); i += hn::Lanes(tag)) {
      const Bytes v = load_text(tag, text, begin + i, '\xff');
      mask |= bits_of(tag, hn::Or(hn::Or(is_within(v, ranges[0]), is_within(v, ranges[1])),
                                  is_within(v, ranges[2])))
              << i;
    }
    *masks++ = mask;
  }
}

constexpr VectorLoops loops{bytes_before, count, balance, mark};

}  // namespace
}  // namespace britton::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace britton::detail {

std::span<const Instructions> supported_instructions() {
  static constexpr std::array all{Instructions::avx2, Instructions::ssse3, Instructions::baseline};
#ifdef __x86_64__
  __builtin_cpu_init();
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma"))
    return all;
  if (__builtin_cpu_supports("ssse3")) return std::span(all).last(2);
#endif
  return std::span(all).last(1);
}

VectorLoops vector_loops_for(Instructions instructions) {
  return BRITTON_FOR_INSTRUCTIONS(instructions, loops);
}

}  // namespace britton::detail
#endif
