// Counts the elements of a group by their length, and its trivial words by theirs. Each row is handed over as
// soon as it is known.
#pragma once

#include <gmpxx.h>

#include "host/groups/group.hpp"

namespace britton::detail {

/// How the next row is coming on.
struct Outlook {
  std::uint64_t length = 0;
  double done = 0;  ///< The share of its work.
  /// What it is likely to need, if the spheres go on growing as they have.
  double elements = 0;
  double bytes = 0;
};

struct CountingTerms {
  unsigned threads = 1;
  Budget budget = Budget();
  std::function<void(const Outlook&)> progress{};
};

// These throw UsageError if the group has no unique forms, and pass on what its solver throws, and
// std::bad_alloc. The radius may be left out only if the group is found to be finite.

void count_elements(const GroupSpec& group, std::optional<std::uint64_t> radius, const CountingTerms& terms,
                    const std::function<void(std::uint64_t length, const mpz_class& elements)>& visit);

/// Gives what `reduce` prints, in an order that does not depend on the threads.
void list_elements(const GroupSpec& group, std::optional<std::uint64_t> radius, const CountingTerms& terms,
                   const std::function<void(std::uint64_t length, std::string_view element)>& visit);

/// A generator and its inverse are two letters, even if they are one element.
void count_trivial_words(const GroupSpec& group, std::uint64_t longest, const CountingTerms& terms,
                         const std::function<void(std::uint64_t length, const mpz_class& words,
                                                  const mpz_class& reduced_words)>& visit);

}  // namespace britton::detail
