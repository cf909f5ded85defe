// Makes the list of stages that answers a job. This is the only place that chooses a way for a query.
#pragma once

#include "host/query/engines.hpp"
#include "host/query/stage.hpp"

namespace britton::detail {

/// Of the stages that run on a CUDA device.
inline constexpr std::string_view device_stage = "device";

struct StageList {
  std::unique_ptr<TreeEngine> own_tree;  ///< That of `tbb`. The devices belong to the Engines.
  DevicePool* for_bytes = nullptr;       ///< If set, whole blocks are first offered to it (byte_stage.hpp).
  std::vector<std::unique_ptr<Stage>> stages;
};

/// Throws UsageError if the engine or the command cannot run for the group.
StageList make_stages(const Job& job, Engine engine, const Engines& engines);

}  // namespace britton::detail
