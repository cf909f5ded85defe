#include "host/tree/driver.hpp"
#include "host/tree/launchers.hpp"

namespace britton::detail {

std::unique_ptr<TreeEngine> tbb_engine(const BaumslagShape& shape, TreeOptions options) {
  // A CPU has few threads, and a letter costs far less in a leaf than in the tree (bench: leaf_size).
  constexpr flat::Index leaf_size = 1 << 16;
  return std::make_unique<flat::on_tbb::Driver>(shape, std::move(options), leaf_size);
}

}  // namespace britton::detail
