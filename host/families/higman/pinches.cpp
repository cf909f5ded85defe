#include "host/families/higman/pinches.hpp"

#include "host/words/letters.hpp"

namespace britton::detail {

std::span<const HigmanPinches::Power> HigmanPinches::shortened(std::string_view letters) {
  // No sum of `piece` such exponents overflows.
  constexpr std::int64_t greatest = (std::int64_t{1} << 30) / piece;
  // Two powers of no generator lie below the word.
  Power* const bottom = &stack_[1];
  bottom[-1] = bottom[0] = {rank_, 1};
  Power* top = bottom;
  for (const char letter : letters) {
    const Generator generator = from_letter(letter).symbol.generator();
    const int sign = exponent_of(letter);
    const Generator inner = (generator == 0 ? rank_ : generator) - 1;
    if (((top->generator ^ inner) | (top[-1].generator ^ generator) |
         ((top[-1].exponent ^ sign) >= 0 ? 1U : 0U)) == 0) {
      std::int64_t k = top->exponent * q_;
      if (sign < 0 ? magnitude(k) <= greatest : by_q_.divide(top->exponent, k)) {
        const Power pinched{inner, static_cast<std::int32_t>(k)};
        top -= (top[-1].exponent += sign) == 0 ? 2 : 1;
        top = appended(top, pinched);
        continue;
      }
    }
    top = appended(top, {generator, sign});
  }
  return {bottom + 1, top + 1};
}

void HigmanPinches::push_shortened(std::string_view letters, Reducer& reducer, Budget& budget) {
  for (std::size_t begin = 0; begin < letters.size(); begin += piece) {
    for (const auto [generator, exponent] : shortened(letters.substr(begin, piece))) {
      budget.poll();
      reducer.push({generator, Int{exponent}});
    }
    budget.poll();
  }
}

}  // namespace britton::detail
