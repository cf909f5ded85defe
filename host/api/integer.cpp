// britton::Integer, as queries of `calc`.

#include "host/api/britton/britton.hpp"
#include "host/api/operands.hpp"

namespace britton {

Integer Integer::parse(std::string_view expression, int base) {
  Integer result(0, base);
  result.text_ = Group::numbers(base).ask("calc", expression).verdict;
  if (result.text_ == "true" || result.text_ == "false") throw Error("expected a number, found a comparison");
  return result;
}

Integer Integer::apply(std::string_view operation, const Integer& other) const {
  // A number in decimal means the same in every base.
  const auto is_decimal = [](const Integer& x) {
    return x.text_.find_first_not_of("-0123456789") == std::string::npos;
  };
  if (base_ != other.base_ && !is_decimal(*this) && !is_decimal(other))
    throw Error("the integers have different bases");
  return parse(detail::operands(text_, operation, other.text_), is_decimal(other) ? base_ : other.base_);
}

std::strong_ordering Integer::operator<=>(const Integer& other) const {
  const Integer difference = *this - other;
  if (difference.text_ == "0") return std::strong_ordering::equal;
  return difference.text_[difference.text_.rfind(';') + 1] == '-' ? std::strong_ordering::less
                                                                  : std::strong_ordering::greater;
}

}  // namespace britton
