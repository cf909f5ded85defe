// Provides the one stage that comes before a block is split into queries. It gives the bytes to a device,
// which finds and answers the lines that are plain words. The host then reads only the other lines.
#pragma once

#include "host/query/queries.hpp"

namespace britton::detail {

/// Nothing if the lines do not look worth it, or the device could not take them. The other stages then have
/// them all. Throws DeviceFailure only under the engine `cuda`.
std::optional<LineVerdicts> decide_bytes(const Job& job, DevicePool& devices, PlainArray<char>& text,
                                         const Queries& queries, Budget& budget);

}  // namespace britton::detail
