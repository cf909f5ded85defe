// Arithmetic modulo q^h - 1, where multiplying by q rotates the digits. This is conjugacy in BS(1,q) (Lemma
// 69).
#pragma once

#include <cstdint>
#include <optional>

#include "host/numbers/circuit.hpp"

namespace britton::detail {

/// x q^e for the signed q, whose size is the circuit's base or 1. The result must be an integer.
Int times_power(Circuit& circuit, Int x, std::int64_t q, Int e);

/// A j in [0, h) such that r q^j = s modulo q^h - 1, for |q| >= 2 and h > 0. The cost follows the numbers of
/// digits. Throws Undecided where the exponents of the digits cannot be reduced modulo h.
std::optional<Int> find_rotation(Circuit& circuit, Int r, Int s, std::int64_t q, Int h);

/// x / d, or nothing if d does not divide x. Throws Undecided if the quotient is neither sparse nor ordinary.
std::optional<Int> exact_quotient(Circuit& circuit, Int x, Int d);

}  // namespace britton::detail
