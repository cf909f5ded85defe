// The benchmark families of G(m,n), in plain letters.
#pragma once

#include <vector>

#include "host/groups/group.hpp"

namespace britton::detail {

/// Without b, only the families that need none.
std::vector<Workload> baumslag_workloads(std::int64_t m, std::int64_t n, bool with_b);

/// A trivial word: `relators` and cancelling pairs of `letters`, rotated and nested at random.
/// Inverse letters are capitals.
std::string scramble(Random& random, std::size_t length, std::string_view letters,
                     std::vector<std::string> relators);

/// Inserts a generator of infinite order into a trivial word, which makes it a conjugate of that generator.
std::string spoiled(Random& random, std::string word, char generator);

}  // namespace britton::detail
