// Tests a device on words with known answers. A device must pass this before it answers any query.
#pragma once

#include <functional>

#include "host/tree/engine.hpp"

namespace britton::detail {

using MakeTreeEngine = std::function<std::unique_ptr<TreeEngine>(const BaumslagShape&, TreeOptions)>;

/// Whether a launcher agrees with the stack algorithm on a few words, which between them launch every kernel.
bool passes_known_answers(const MakeTreeEngine& make);

}  // namespace britton::detail
