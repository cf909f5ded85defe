// Takes high powers in BS(p,±p), where t centralises or inverts a^p.
//
// An element is known by two images. One is in BS(1,±1), where it is just two numbers. The other is in the
// free product of Z/p and Z, which is the quotient by a^p.
#pragma once

#include "host/groups/group.hpp"

namespace britton::detail {

/// The n-th power of a word in a^p and t. Nothing for any other word.
std::optional<Word> central_power(Circuit& circuit, const BaumslagShape& shape, WordView word, Int n);

/// For a word without b. Nothing if high powers are left in the free product.
std::optional<bool> is_trivial_by_images(Workspace& workspace, const BaumslagShape& shape, Syllable word);

}  // namespace britton::detail
