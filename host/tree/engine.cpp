#include "host/tree/engine.hpp"

#include <fmt/core.h>

#include "host/base/errors.hpp"
#include "host/tree/launchers.hpp"
#include "host/words/letters.hpp"
#include "kernels/baumslag/relation.hpp"

namespace britton::detail {
namespace {

CudaStatus probe_cuda() {
#ifdef BRITTON_HAS_CUDA
  CudaStatus status = find_cuda_device();
  if (!status.usable) return status;
  try {
    if (passes_known_answers(cuda_engine)) return status;
    return {false, status.description + " gave a wrong answer in the known-answer test"};
  } catch (const std::exception& error) {
    return {false, fmt::format("{} failed the known-answer test: {}", status.description, error.what())};
  }
#else
  return {false, "this program was built without CUDA; configure it with -DBRITTON_CUDA=ON"};
#endif
}

}  // namespace

bool passes_known_answers(const MakeTreeEngine& make) {
  std::string tower = "t";
  for (int i = 0; i < 6; ++i) tower = fmt::format("b{}aa{}B", tower, inverse_letters(tower));
  std::string layers;
  for (int i = 0; i < 8; ++i) layers += "BatATAtaTbTaaTatta";
  const auto passes = [&](TreeEngine& engine, const std::string& relator) {
    std::vector<std::string> words;
    for (const std::string& u : {tower + "aa" + inverse_letters(tower), layers + "b"}) {
      words.push_back(around(u, relator));
      words.push_back(around(u, relator + "a"));
    }
    const std::vector<std::string_view> views(words.begin(), words.end());
    Budget budget;
    return engine.are_trivial(views, budget) == std::vector{true, false, true, false};
  };
  return passes(*make({2, 3, true}, {1, Schedule::paper, {}}), "taaTAAAAAA") &&
         passes(*make({1, 2, true}, {100, Schedule::doubling, {}}), "taTAA");
}

TreeCounts& TreeCounts::operator+=(const TreeCounts& other) {
  device.launches += other.device.launches;
  device.round_trips += other.device.round_trips;
  device.work += other.device.work;
  device.depth = greater(device.depth, other.device.depth);
  device.peak_bytes += other.device.peak_bytes;
  levels += other.levels;
  merges += other.merges;
  split_leaves += other.split_leaves;
  long_sums += other.long_sums;
  return *this;
}

const CudaStatus& cuda_status() {
  static const CudaStatus status = probe_cuda();
  return status;
}

std::unique_ptr<TreeEngine> make_tree_engine(Launch launch, const BaumslagShape& shape, TreeOptions options) {
  if (flat::Relation(shape.p, shape.q).cofactor == 0) {
    throw UsageError(
        "the tree algorithm cannot run: m and n/m share too high a prime power; use --engine sequential");
  }
  if (launch == Launch::tbb) return tbb_engine(shape, std::move(options));
  if (launch == Launch::strict) return strict_engine(shape, std::move(options));
#ifdef BRITTON_HAS_CUDA
  if (cuda_status().usable) return cuda_engine(shape, std::move(options));
#endif
  throw UsageError("the CUDA engine cannot run: " + cuda_status().description);
}

}  // namespace britton::detail
