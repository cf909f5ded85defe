// Converts between numbers on a power circuit and ordinary numbers, which GMP writes out. It also has the
// operations that may need both kinds.
#pragma once

#include <gmpxx.h>

#include <cstdint>
#include <optional>

#include "host/numbers/circuit.hpp"

namespace britton::detail {

Int from_ordinary(Circuit& circuit, const mpz_class& n);

/// The value of x, unless it has more than about `decimal_digits` digits (a few more may pass).
std::optional<mpz_class> to_ordinary(Circuit& circuit, Int x, std::uint64_t decimal_digits);

/// The value of x. Throws QueryError past the limit on digits.
mpz_class to_ordinary(Circuit& circuit, Int x);

/// x * y, written out on the way if both are too dense to multiply digit by digit.
Int product(Circuit& circuit, Int x, Int y);

/// x^y. Throws QueryError if that is no integer, or is dense and past a limit.
Int power(Circuit& circuit, Int x, Int y);

/// tower(0) = 1 and tower(n + 1) = q^tower(n). Throws QueryError for n < 0 or past the limit.
Int tower(Circuit& circuit, Int n);

}  // namespace britton::detail
