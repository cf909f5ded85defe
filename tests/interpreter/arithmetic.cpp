// The instructions that work on one lane's registers alone, after NVIDIA's "Parallel Thread Execution ISA".
#include <algorithm>
#include <bit>
#include <utility>

#include "tests/interpreter/opcodes.hpp"
#include "tests/interpreter/warp.hpp"

namespace britton::interpreter {
namespace {

using std::uint32_t;
using std::uint64_t;
__extension__ using Signed128 = __int128;
__extension__ using Unsigned128 = unsigned __int128;

/// The opcode that applies a lambda in each lane. Its parameters' types say how the operands are read.
template <class Function, class Result, class... Arguments>
Opcode lanewise_as(Result (Function::* /*signature*/)(Arguments...) const) {
  const Effect effect = [](const Instruction& instruction, Warp& warp, Lanes lanes) {
    [&]<std::size_t... i>(std::index_sequence<i...>) {
      Row& result = warp.output(instruction.operands[0]);
      const std::array<const Row*, sizeof...(i)> inputs{&warp.input(instruction.operands[i + 1])...};
      for_each_lane(lanes, [&](unsigned lane) {
        result[lane] = static_cast<uint64_t>(+Function{}(static_cast<Arguments>((*inputs[i])[lane])...));
      });
    }
    (std::index_sequence_for<Arguments...>{});
  };
  return {effect, 1 + sizeof...(Arguments)};
}

template <class Function>
Opcode lanewise(Function /*function*/) {
  return lanewise_as(&Function::operator());
}

template <class T>
constexpr unsigned width = 8 * sizeof(T);

/// Holds every product of two T.
template <class T>
using Product =
    std::conditional_t<sizeof(T) == 8, std::conditional_t<std::is_signed_v<T>, Signed128, Unsigned128>,
                       std::conditional_t<std::is_signed_v<T>, std::int64_t, uint64_t>>;

template <class T>
T high_half(T x, T y) {
  return static_cast<T>(Product<T>{x} * y >> width<T>);
}

/// A device gives garbage for a zero divisor, and nvcc may divide before it knows that it needs the result.
template <class T>
T quotient(T x, T y) {
  if (y == 0) return static_cast<T>(0xDEADBEEFDEADBEEF);
  return std::is_signed_v<T> && y == static_cast<T>(-1) ? static_cast<T>(-static_cast<uint64_t>(x))
                                                        : static_cast<T>(x / y);
}

/// Sums and products are taken in uint64_t, which wraps, and then cut to T.
template <class T>
void add_integer(Opcodes& table) {
  const auto add = [&](const char* name, const Opcode& opcode) { table[name + type_suffix<T>()] = opcode; };
  add("mov", lanewise([](T x) { return x; }));
  add("selp", lanewise([](T x, T y, bool first) { return first ? x : y; }));
  add("add", lanewise([](uint64_t x, uint64_t y) { return static_cast<T>(x + y); }));
  add("sub", lanewise([](uint64_t x, uint64_t y) { return static_cast<T>(x - y); }));
  add("mul.lo", lanewise([](uint64_t x, uint64_t y) { return static_cast<T>(x * y); }));
  add("mul.hi", lanewise([](T x, T y) { return high_half(x, y); }));
  add("mad.lo", lanewise([](uint64_t x, uint64_t y, uint64_t z) { return static_cast<T>(x * y + z); }));
  add("div", lanewise([](T x, T y) { return quotient(x, y); }));
  add("rem", lanewise([](T x, T y) {
        return static_cast<T>(y == 0 ? 0xDEADBEEF
                                     : static_cast<uint64_t>(x) -
                                           static_cast<uint64_t>(quotient(x, y)) * static_cast<uint64_t>(y));
      }));
  add("min", lanewise([](T x, T y) { return std::min(x, y); }));
  add("max", lanewise([](T x, T y) { return std::max(x, y); }));
  add("setp.eq", lanewise([](T x, T y) { return x == y; }));
  add("setp.ne", lanewise([](T x, T y) { return x != y; }));
  add("setp.lt", lanewise([](T x, T y) { return x < y; }));
  add("setp.le", lanewise([](T x, T y) { return x <= y; }));
  add("setp.gt", lanewise([](T x, T y) { return x > y; }));
  add("setp.ge", lanewise([](T x, T y) { return x >= y; }));
  if constexpr (sizeof(T) < 8) add("mul.wide", lanewise([](T x, T y) { return Product<T>{x} * y; }));
  if constexpr (std::is_signed_v<T>) {
    add("neg", lanewise([](uint64_t x) { return static_cast<T>(-x); }));
    add("abs", lanewise([](T x) { return x < 0 ? static_cast<T>(-static_cast<uint64_t>(x)) : x; }));
    add("shr", lanewise([](T x, uint32_t by) { return static_cast<T>(x >> std::min(by, width<T> - 1)); }));
  } else {
    add("and", lanewise([](T x, T y) { return static_cast<T>(x & y); }));
    add("or", lanewise([](T x, T y) { return static_cast<T>(x | y); }));
    add("xor", lanewise([](T x, T y) { return static_cast<T>(x ^ y); }));
    add("not", lanewise([](T x) { return static_cast<T>(~x); }));
    add("shl", lanewise([](uint64_t x, uint32_t by) { return static_cast<T>(by < width<T> ? x << by : 0); }));
    add("shr", lanewise([](T x, uint32_t by) { return static_cast<T>(by < width<T> ? x >> by : 0); }));
  }
}

template <class T>
T low_bits(uint32_t count) {
  return count < width<T> ? (T{1} << count) - 1 : ~T{0};
}

template <class T>
void add_bit_fields(Opcodes& table) {
  const auto add = [&](const char* name, const Opcode& opcode) { table[name + type_suffix<T>()] = opcode; };
  add("clz", lanewise([](T x) { return std::countl_zero(x); }));
  add("popc", lanewise([](T x) { return std::popcount(x); }));
  add("brev", lanewise([](T x) {
        T reversed = 0;
        for (unsigned i = 0; i < width<T>; ++i) reversed = reversed << 1 | (x >> i & 1);
        return reversed;
      }));
  add("bfe", lanewise([](T x, std::uint8_t place, std::uint8_t length) {
        return place < width<T> ? x >> place & low_bits<T>(length) : 0;
      }));
  add("bfi", lanewise([](T field, T x, std::uint8_t place, std::uint8_t length) {
        return place < width<T> ? x ^ ((x ^ field << place) & low_bits<T>(length) << place) : x;
      }));
}

/// The parts of a long sum, difference or product. As in the hardware, a subtraction adds the complement, so
/// its carry is set if it does not borrow.
enum class Part : std::uint8_t { sum, difference, low_product, high_product };

template <class T, Part part, bool takes_carry, bool gives_carry>
void with_carry(const Instruction& instruction, Warp& warp, Lanes lanes) {
  for_each_lane(lanes, [&](unsigned lane) {
    const auto input = [&](std::size_t i) {
      return static_cast<T>(warp.input(instruction.operands[i])[lane]);
    };
    Unsigned128 total = takes_carry ? warp.carries >> lane & 1 : part == Part::difference ? 1 : 0;
    if (part == Part::sum || part == Part::difference) {
      total += Unsigned128{input(1)} + (part == Part::sum ? input(2) : ~input(2));
    } else {
      total += Unsigned128{input(3)} +
               (part == Part::low_product ? input(1) * input(2) : high_half(input(1), input(2)));
    }
    warp.output(instruction.operands[0])[lane] = static_cast<T>(total);
    if (gives_carry)
      warp.carries = (warp.carries & ~(1U << lane)) | static_cast<Lanes>(total >> width<T>) << lane;
  });
}

template <class T, Part part>
void add_part(Opcodes& table, const std::string& name, const std::string& half, const std::string& type) {
  const unsigned operands = half.empty() ? 3 : 4;
  table[name + half + ".cc" + type] = {with_carry<T, part, false, true>, operands};
  table[name + "c" + half + ".cc" + type] = {with_carry<T, part, true, true>, operands};
  table[name + "c" + half + type] = {with_carry<T, part, true, false>, operands};
}

template <class T>
void add_long_arithmetic(Opcodes& table) {
  for (const std::string& type : {type_suffix<T>(), type_suffix<std::make_signed_t<T>>()}) {
    add_part<T, Part::sum>(table, "add", "", type);
    add_part<T, Part::difference>(table, "sub", "", type);
  }
  add_part<T, Part::low_product>(table, "mad", ".lo", type_suffix<T>());
  add_part<T, Part::high_product>(table, "mad", ".hi", type_suffix<T>());
  table["mad.hi" + type_suffix<T>()] = {with_carry<T, Part::high_product, false, false>, 4};
}

template <class From, class To>
void add_conversion(Opcodes& table) {
  table["cvt" + type_suffix<To>() + type_suffix<From>()] =
      lanewise([](From x) { return static_cast<To>(x); });
}

template <class... Types>
void add_conversions(Opcodes& table) {
  const auto add_from = [&]<class From>(From /*type*/) { (add_conversion<From, Types>(table), ...); };
  (add_from(Types{}), ...);
}

uint64_t joined(uint32_t low, uint32_t high) { return uint64_t{high} << 32 | low; }

/// Each nibble of `choice` picks one of eight bytes, or with its top bit that byte's sign.
uint32_t permute_bytes(uint64_t bytes, uint32_t choice) {
  uint32_t result = 0;
  for (unsigned i = 0; i < 4; ++i, choice >>= 4) {
    const auto byte = static_cast<uint32_t>(bytes >> 8 * (choice & 7) & 0xff);
    result |= ((choice & 8) == 0 ? byte : (byte >> 7) * 0xff) << 8 * i;
  }
  return result;
}

template <class Half>
void unpack_halves(const Instruction& instruction, Warp& warp, Lanes lanes) {
  for_each_lane(lanes, [&](unsigned lane) {
    const uint64_t whole = warp.input(instruction.operands[2])[lane];
    warp.output(instruction.operands[0])[lane] = static_cast<Half>(whole);
    warp.output(instruction.operands[1])[lane] = static_cast<Half>(whole >> width<Half>);
  });
}

}  // namespace

void add_arithmetic(Opcodes& table) {
  add_integer<std::uint16_t>(table);
  add_integer<std::int16_t>(table);
  add_integer<uint32_t>(table);
  add_integer<std::int32_t>(table);
  add_integer<uint64_t>(table);
  add_integer<std::int64_t>(table);
  add_bit_fields<uint32_t>(table);
  add_bit_fields<uint64_t>(table);
  add_long_arithmetic<uint32_t>(table);
  add_long_arithmetic<uint64_t>(table);
  add_conversions<std::uint8_t, std::int8_t, std::uint16_t, std::int16_t, uint32_t, std::int32_t, uint64_t,
                  std::int64_t>(table);

  table["mov.pred"] = lanewise([](bool x) { return x; });
  table["not.pred"] = lanewise([](bool x) { return !x; });
  table["and.pred"] = lanewise([](bool x, bool y) { return x && y; });
  table["or.pred"] = lanewise([](bool x, bool y) { return x || y; });
  table["xor.pred"] = lanewise([](bool x, bool y) { return x != y; });

  // The decoder gives these two names to a mov with braces.
  table["pack.u64"] = lanewise([](uint32_t low, uint32_t high) { return joined(low, high); });
  table["pack.u32"] =
      lanewise([](std::uint16_t low, std::uint16_t high) { return uint32_t{high} << 16 | low; });
  table["unpack.u64"] = {unpack_halves<uint32_t>, 3};
  table["unpack.u32"] = {unpack_halves<std::uint16_t>, 3};

  table["shf.l.wrap.u32"] =
      lanewise([](uint32_t low, uint32_t high, uint32_t by) { return joined(low, high) << by % 32 >> 32; });
  table["shf.r.wrap.u32"] = lanewise([](uint32_t low, uint32_t high, uint32_t by) {
    return static_cast<uint32_t>(joined(low, high) >> by % 32);
  });
  table["prmt.u32"] = lanewise(
      [](uint32_t low, uint32_t high, uint32_t choice) { return permute_bytes(joined(low, high), choice); });
  // The first guess of a 128-bit division.
  table["rcp.approx.f32"] =
      lanewise([](uint32_t x) { return std::bit_cast<uint32_t>(1 / std::bit_cast<float>(x)); });

  table["cvta.global.u64"] = table["cvta.to.global.u64"] = table["mov.u64"];
  table["cvta.local.u64"] = lanewise([](uint64_t address) { return address + local_window; });
  table["cvta.shared.u64"] = lanewise([](uint32_t address) { return address + shared_window; });
  table["cvta.param.u64"] = lanewise([](uint64_t address) { return address + param_window; });
  table["cvta.to.local.u64"] = lanewise([](uint64_t address) { return address - local_window; });
}

}  // namespace britton::interpreter
