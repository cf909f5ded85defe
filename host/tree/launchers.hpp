// What each build of the driver exports. Each is defined in the file of its name.
#pragma once

#include "host/tree/engine.hpp"

namespace britton::detail {

std::unique_ptr<TreeEngine> tbb_engine(const BaumslagShape& shape, TreeOptions options);
std::unique_ptr<TreeEngine> strict_engine(const BaumslagShape& shape, TreeOptions options);

/// These two exist only in a build with CUDA.
std::unique_ptr<TreeEngine> cuda_engine(const BaumslagShape& shape, TreeOptions options);
CudaStatus find_cuda_device();

using MakeTreeEngine = std::function<std::unique_ptr<TreeEngine>(const BaumslagShape&, TreeOptions)>;

/// Whether a launcher decides some words with known answers, which between them launch every kernel.
bool passes_known_answers(const MakeTreeEngine& make);

}  // namespace britton::detail
