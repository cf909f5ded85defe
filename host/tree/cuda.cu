#include <string>

#include "host/tree/driver.hpp"
#include "host/tree/launchers.hpp"

namespace britton::detail {

std::unique_ptr<TreeEngine> cuda_engine(const BaumslagShape& shape, TreeOptions options) {
  // A batch of some megabytes then gives every core of a large device a few leaves. Not measured on one.
  constexpr flat::Index leaf_size = 256;
  return std::make_unique<flat::on_cuda::Driver>(shape, std::move(options), leaf_size);
}

CudaStatus find_cuda_device() {
  int devices = 0;
  cudaDeviceProp properties{};
  std::size_t free_bytes = 0;
  std::size_t total_bytes = 0;
  cudaError_t status = cudaGetDeviceCount(&devices);
  if (status == cudaSuccess && devices == 0) status = cudaErrorNoDevice;
  if (status == cudaSuccess) status = cudaGetDeviceProperties(&properties, 0);
  if (status == cudaSuccess) status = cudaMemGetInfo(&free_bytes, &total_bytes);
  if (status == cudaErrorInsufficientDriver)
    return {false, "no NVIDIA driver was found, or it is older than this build's CUDA runtime"};
  if (status != cudaSuccess) return {false, cudaGetErrorString(status)};
  return {true, std::string(properties.name) + ", " + std::to_string(total_bytes >> 20) + " MiB", free_bytes};
}

}  // namespace britton::detail
