#include "host/tree/engine.hpp"

#include "host/base/errors.hpp"
#include "host/tree/launchers.hpp"
#include "kernels/baumslag/relation.hpp"
#include "kernels/launch/failures.hpp"

namespace britton::detail {

TreeCounts& TreeCounts::operator+=(const TreeCounts& other) {
  device.layers += other.device.layers;
  device.launches += other.device.launches;
  device.round_trips += other.device.round_trips;
  device.work += other.device.work;
  device.depth = greater(device.depth, other.device.depth);
  device.peak_bytes += other.device.peak_bytes;
  levels += other.levels;
  merges += other.merges;
  split_leaves += other.split_leaves;
  bulk_rounds += other.bulk_rounds;
  long_sums += other.long_sums;
  return *this;
}

const bulk::ByteMeanings& letters_and_separators() {
  static constexpr bulk::ByteMeanings meanings = [] {
    bulk::ByteMeanings all;
    std::ranges::fill(all.of, bulk::ByteMeanings::line_end);
    for (const char letter : std::string_view("atbATB")) all.of[static_cast<unsigned char>(letter)] = letter;
    return all;
  }();
  return meanings;
}

std::unique_ptr<TreeEngine> make_tree_engine(Launch launch, const BaumslagShape& shape, TreeOptions options) {
  if (bulk::Relation(shape.p, shape.q).cofactor == 0) {
    throw UsageError(
        "the tree algorithm cannot run: m and n/m share too high a prime power; use --engine sequential");
  }
  if (launch == Launch::tbb) return tbb_engine(shape, std::move(options));
  if (launch == Launch::strict) return strict_engine(shape, std::move(options));
  const auto refusal = [](const std::string& why) {
    return UsageError("the CUDA engine cannot run: " + why);
  };
  if (const CudaStatus status = cuda_status(options.device); !status.usable)
    throw refusal(status.description);
  try {
    return cuda_engine(shape, std::move(options));
  } catch (const DeviceFull& error) {
    throw refusal(error.what());
  } catch (const DeviceFailure& error) {
    throw refusal(error.what());
  }
}

}  // namespace britton::detail
