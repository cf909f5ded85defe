// Finds the rotations that take one cyclic sequence to another, by the string matching of Knuth, Morris and
// Pratt.
#pragma once

#include <cstddef>
#include <vector>

namespace britton::detail {

/// Every r, ascending, such that u from item r round to item r - 1 is v. Linear time.
template <class Item>
std::vector<std::size_t> matching_rotations(const std::vector<Item>& u, const std::vector<Item>& v) {
  const std::size_t n = v.size();
  if (u.size() != n || n == 0) return {};
  std::vector<std::size_t> borders(n + 1);
  const auto extend = [&](std::size_t matched, const Item& item) {
    while (matched == n || (matched > 0 && v[matched] != item)) matched = borders[matched];
    return v[matched] == item ? matched + 1 : 0;
  };
  for (std::size_t i = 1; i < n; ++i) borders[i + 1] = extend(borders[i], v[i]);
  std::vector<std::size_t> rotations;
  for (std::size_t i = 0, matched = 0; i + 1 < 2 * n; ++i) {
    matched = extend(matched, u[i < n ? i : i - n]);
    if (matched == n) rotations.push_back(i + 1 - n);
  }
  return rotations;
}

}  // namespace britton::detail
