// Loads a text into vectors without reading past its end. Included once for each set of instructions, in
// Highway's way, after <hwy/highway.h>.
#if defined(BRITTON_TEXT_VECTORS) == defined(HWY_TARGET_TOGGLE)
#ifdef BRITTON_TEXT_VECTORS
#undef BRITTON_TEXT_VECTORS
#else
#define BRITTON_TEXT_VECTORS
#endif

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

HWY_BEFORE_NAMESPACE();
namespace britton::detail::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Byte = std::uint8_t;
using ByteTag = hn::CappedTag<Byte, VectorLoops::group>;
using Bytes = hn::Vec<ByteTag>;

HWY_INLINE Bytes all_bytes(int byte) { return hn::Set(ByteTag(), static_cast<Byte>(byte)); }

#if HWY_TARGET == HWY_SCALAR
HWY_INLINE Bytes letters_of(const LetterTable& table, Bytes names) {
  const Byte name = hn::GetLane(names);
  return all_bytes(name / 64 == 1 ? table[name % 64] : 0);
}
#else
HWY_INLINE Bytes look_up(const Byte* sixteen, Bytes places) {
  return hn::TableLookupBytesOr0(hn::LoadDup128(ByteTag(), sixteen), places);
}

/// Zero for a byte that is no name.
HWY_INLINE Bytes letters_of(const LetterTable& table, Bytes names) {
  Bytes found = hn::Zero(ByteTag());
  for (int row = 0; row < 64; row += 16) {
    // A place with its top bit set gives zero, and only the bytes of this row stay below that.
    const Bytes places = hn::SaturatedAdd(hn::Sub(names, all_bytes(64 + row)), all_bytes(0x70));
    found = hn::Or(
        found, look_up(reinterpret_cast<const Byte*>(table.data()) + row, hn::And(places, all_bytes(0x8f))));
  }
  return found;
}
#endif

/// One bit for each lane.
template <class Tag>
HWY_INLINE std::uint64_t bits_of(Tag tag, hn::Mask<Tag> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(tag, mask, bytes.data());
  std::uint64_t bits = 0;
  std::memcpy(&bits, bytes.data(), (hn::MaxLanes(Tag()) + 7) / 8);
  return bits;
}

/// Copies up to 2 * size bytes. Two copies of a fixed size that overlap are much quicker than one of any
/// size.
template <std::size_t size>
HWY_INLINE void copy_few(const std::uint8_t* from, std::size_t count, std::uint8_t* to) {
  if (count >= size) {
    std::memcpy(to, from, size);
    std::memcpy(to + count - size, from + count - size, size);
  } else if constexpr (size > 1) {
    copy_few<size / 2>(from, count, to);
  }
}

/// The bytes from `place` on, and then the filler.
template <class Tag>
HWY_INLINE hn::Vec<Tag> load_text(Tag tag, std::string_view text, std::size_t place, char filler) {
  const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
  if (HWY_LIKELY(place + hn::Lanes(tag) <= text.size())) return hn::LoadU(tag, bytes + place);
  const auto fillers = hn::Set(tag, static_cast<std::uint8_t>(filler));
  if (place >= text.size()) return fillers;
#if HWY_TARGET == HWY_AVX3  // Its loads touch no byte outside their mask.
  const auto present = hn::FirstN(tag, text.size() - place);
  return hn::IfThenElse(present, hn::MaskedLoad(present, tag, bytes + place), fillers);
#else
  std::array<std::uint8_t, hn::MaxLanes(Tag())> last;
  hn::StoreU(fillers, tag, last.data());
  copy_few<(last.size() + 1) / 2>(bytes + place, text.size() - place, last.data());
  return hn::LoadU(tag, last.data());
#endif
}

}  // namespace britton::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
