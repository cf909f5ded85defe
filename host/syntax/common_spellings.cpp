#include "host/syntax/common_spellings.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "host/base/highway.hpp"
#include "kernels/baumslag/generators.hpp"

#define HWY_TARGET_INCLUDE "host/syntax/common_spellings.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "host/base/text_vectors.hpp"

HWY_BEFORE_NAMESPACE();
namespace britton::detail::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_SCALAR

std::optional<std::size_t> refuse(const LetterTable& /*table*/, std::string_view /*text*/, char* /*out*/) {
  return std::nullopt;
}
constexpr CommonSpellings spellings{refuse, refuse, refuse, refuse};

#else

using Flags = hn::Mask<ByteTag>;
constexpr ByteTag tag;
constexpr std::size_t lanes = hn::MaxLanes(tag);

/// Marks a name that is to be inverted.
constexpr int inverted = 0x80;

HWY_INLINE Flags is(Bytes v, char byte) { return hn::Eq(v, all_bytes(byte)); }
HWY_INLINE Flags is_above(Bytes v, char byte) {
  const hn::RebindToSigned<ByteTag> with_sign;
  return hn::RebindMask(
      tag, hn::Gt(hn::BitCast(with_sign, v), hn::Set(with_sign, static_cast<std::int8_t>(byte))));
}

/// For each mask of eight bytes, the places of its ones.
constexpr std::array<std::array<Byte, 8>, 256> places_of_ones = [] {
  std::array<std::array<Byte, 8>, 256> places{};
  for (unsigned mask = 0; mask < 256; ++mask) {
    for (unsigned rest = mask, i = 0; rest != 0; rest &= rest - 1)
      places[mask][i++] = static_cast<Byte>(std::countr_zero(rest));
  }
  return places;
}();

/// Writes the bytes that have a bit in `kept`, eight at a time, and returns their end.
HWY_INLINE Byte* write_kept(Bytes v, std::uint64_t kept, Byte* out) {
  const hn::Full64<Byte> eight;
  std::array<Byte, lanes> bytes;
  hn::StoreU(v, tag, bytes.data());
  for (std::size_t i = 0; i < lanes; i += 8) {
    const auto mask = static_cast<Byte>(kept >> i);
    hn::StoreU(
        hn::TableLookupBytes(hn::LoadU(eight, &bytes[i]), hn::LoadU(eight, places_of_ones[mask].data())),
        eight, out);
    out += hwy::PopCount(mask);
  }
  return out;
}

std::optional<std::size_t> read_names(const LetterTable& table, std::string_view text, char* out) {
  auto* const first = reinterpret_cast<Byte*>(out);
  Byte* next = first;
  for (std::size_t place = 0; place < text.size(); place += lanes) {
    const Bytes v = load_text(tag, text, place, ' ');
    const Bytes found = letters_of(table, v);
    if (!hn::AllFalse(tag, hn::AndNot(is(v, ' '), is(found, 0)))) return std::nullopt;
    const std::uint64_t spaces = bits_of(tag, is(v, ' '));
    if (spaces == 0) {
      hn::StoreU(found, tag, std::exchange(next, next + lanes));
    } else if (spaces == 0xAAAAAAAAAAAAAAAAU >> (64 - lanes)) {  // One after each letter.
      const hn::Half<ByteTag> half;
      hn::StoreU(hn::TruncateTo(half, hn::BitCast(hn::Repartition<std::uint16_t, ByteTag>(), found)), half,
                 std::exchange(next, next + lanes / 2));
    } else {
      next = write_kept(found, ~spaces, next);
    }
  }
  return static_cast<std::size_t>(next - first);
}

/// A syntax that says only which kind of byte may follow which. Its marks differ in their four lowest bits,
/// and any other byte is taken for a name.
class Neighbours {
 public:
  struct Kind {
    std::string_view marks;
    std::string_view follows;  ///< One mark of each kind that may stand before it, with x for a name.
  };

  constexpr Neighbours(std::initializer_list<Kind> kinds, std::string_view names_follow) {
    marks_.fill(0x80);
    for (Byte bit = 2; const Kind& kind : kinds) {
      for (const char mark : kind.marks) {
        marks_[mark & 15] = static_cast<Byte>(mark);
        kinds_[mark & 15] = bit;
      }
      bit *= 2;
    }
    for (const Kind& kind : kinds) {
      for (const char mark : kind.marks) follows_[mark & 15] = kinds_of(kind.follows);
    }
    names_follow_ = kinds_of(names_follow);
  }

  /// The bytes that must not follow the ones before them.
  [[nodiscard]] HWY_INLINE Flags faults(Bytes before, Bytes v) const {
    return is(hn::And(by_mark(kinds_, before, name), by_mark(follows_, v, names_follow_)), 0);
  }

 private:
  using Table = std::array<Byte, 16>;
  static constexpr Byte name = 1;

  [[nodiscard]] constexpr Byte kinds_of(std::string_view marks) const {
    Byte bits = 0;
    for (const char mark : marks) bits |= mark == 'x' ? name : kinds_[mark & 15];
    return bits;
  }

  [[nodiscard]] HWY_INLINE Bytes by_mark(const Table& table, Bytes v, Byte for_name) const {
    const Bytes places = hn::And(v, all_bytes(15));
    return hn::IfThenElse(hn::Eq(look_up(marks_.data(), places), v), look_up(table.data(), places),
                          all_bytes(for_name));
  }

  Table marks_{};
  Table kinds_{};
  Table follows_{};
  Byte names_follow_ = 0;
};

constexpr std::string_view digits = "123456789";

/// The bytes of a text and its closing separator, from a place on.
HWY_INLINE Flags within(std::string_view text, std::size_t place) {
  return hn::FirstN(tag, std::min(lanes, text.size() + 1 - place));
}

/// Turns names, of which some are marked as inverted, into letters.
std::optional<std::size_t> to_letters(const LetterTable& table, Byte* first, const Byte* last) {
  for (Byte* next = first; next < last; next += lanes) {
    const Bytes v = hn::LoadU(tag, next);
    const Bytes found = letters_of(table, hn::AndNot(all_bytes(inverted), v));
    const Flags present = hn::FirstN(tag, std::min(lanes, static_cast<std::size_t>(last - next)));
    if (!hn::AllFalse(tag, hn::And(present, is(found, 0)))) return std::nullopt;
    hn::StoreU(
        hn::Xor(found, hn::IfThenElseZero(hn::TestBit(v, all_bytes(inverted)), all_bytes(positive_bit))), tag,
        next);
  }
  return static_cast<std::size_t>(last - first);
}

// The name of a power is written at its own place, once more at the ^ from the square on, and once more at
// the digit from the cube on. The rare higher powers are written byte by byte.
std::optional<std::size_t> read_product(const LetterTable& table, std::string_view text, char* out) {
  static constexpr Neighbours syntax({{"*", "x1"}, {"^", "x"}, {"-", "^"}, {digits, "^-"}}, "*x1");
  auto* const first = reinterpret_cast<Byte*>(out);
  Byte* next = first;
  for (std::size_t place = 0; place <= text.size(); place += lanes) {
    const Byte* const here = reinterpret_cast<const Byte*>(text.data()) + place;
    const auto at = [here](int offset) HWY_ATTR { return hn::LoadU(tag, here + offset); };
    const Bytes v = at(0);
    const Flags present = within(text, place);
    const Flags is_caret = is(v, '^');
    const Flags is_name = hn::AndNot(is_caret, is_above(v, '@'));
    const Flags is_digit = hn::AndNot(is_above(v, '9'), is_above(v, '0'));
    const Flags is_mark = hn::Or(hn::Or(is_caret, is_digit), hn::Or(is(v, '*'), is(v, '-')));
    if (!hn::AllFalse(tag,
                      hn::And(present, hn::Or(syntax.faults(at(-1), v), hn::Not(hn::Or(is_name, is_mark))))))
      return std::nullopt;

    // A - stands only after a ^, and that only after a name.
    const Flags negative_caret = is(at(1), '-');
    const Flags negative_digit = is(at(-1), '-');
    const Flags is_square = hn::And(is_caret, is_above(hn::IfThenElse(negative_caret, at(2), at(1)), '1'));
    const Flags is_cube = hn::And(is_digit, is_above(v, '2'));
    const Bytes names = hn::IfThenElse(is_digit, hn::IfThenElse(negative_digit, at(-3), at(-2)),
                                       hn::IfThenElse(is_caret, at(-1), v));
    const Flags negative =
        hn::Or(hn::Or(hn::And(is(at(1), '^'), is(at(2), '-')), negative_caret), negative_digit);
    const Bytes marked = hn::Or(names, hn::IfThenElseZero(negative, all_bytes(inverted)));
    const std::uint64_t kept = bits_of(tag, hn::And(present, hn::Or(is_name, hn::Or(is_square, is_cube))));
    const std::uint64_t higher = bits_of(tag, hn::And(is_digit, is_above(v, '3')));
    if (HWY_LIKELY((higher & kept) == 0)) {
      next = write_kept(marked, kept, next);
      continue;
    }
    std::array<Byte, lanes> bytes;
    hn::StoreU(marked, tag, bytes.data());
    for (std::uint64_t rest = kept; rest != 0; rest &= rest - 1) {
      const int i = std::countr_zero(rest);
      std::memset(next, bytes[static_cast<std::size_t>(i)], 8);
      next += (higher >> i & 1) != 0 ? here[i] - '2' : 1;
    }
  }
  return to_letters(table, first, next);
}

constexpr Neighbours with_commas({{",", "1"}, {" ", ", "}, {"-", ", "}, {digits, ", -"}}, "");
constexpr Neighbours with_spaces({{" ", " 1"}, {"-", " "}, {digits, " -"}}, "");

template <const Neighbours& syntax>
std::optional<std::size_t> read_list(const LetterTable& table, std::string_view text, char* out) {
  auto* const first = reinterpret_cast<Byte*>(out);
  Byte* next = first;
  for (std::size_t place = 0; place <= text.size(); place += lanes) {
    const Byte* const here = reinterpret_cast<const Byte*>(text.data()) + place;
    const Bytes v = hn::LoadU(tag, here);
    const Bytes before = hn::LoadU(tag, here - 1);
    const Flags present = within(text, place);
    if (!hn::AllFalse(tag, hn::And(present, syntax.faults(before, v)))) return std::nullopt;
    const Bytes marked =
        hn::Add(hn::Add(v, all_bytes(64 - '0')), hn::IfThenElseZero(is(before, '-'), all_bytes(inverted)));
    next = write_kept(marked, bits_of(tag, hn::And(present, is_above(v, '0'))), next);
  }
  return to_letters(table, first, next);
}

constexpr CommonSpellings spellings{read_names, read_product, read_list<with_commas>, read_list<with_spaces>};

#endif

}  // namespace
}  // namespace britton::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace britton::detail {

CommonSpellings common_spellings_for(Instructions instructions) {
  return BRITTON_FOR_INSTRUCTIONS(instructions, spellings);
}

}  // namespace britton::detail
#endif
