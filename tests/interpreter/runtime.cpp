// The calls of the CUDA runtime that the engine and Thrust make. One that is missing here fails the link.
#include <cuda_runtime_api.h>
#include <fatbinary_section.h>

#include <bit>
#include <cstdio>
#include <cstring>
#include <span>
#include <utility>

#include "tests/interpreter/machine.hpp"

namespace britton::interpreter {
namespace {

thread_local int current_device = 0;
thread_local cudaError_t last_error = cudaSuccess;

struct Configuration {
  dim3 grid;
  dim3 block;
  std::size_t shared_bytes = 0;
  cudaStream_t stream = nullptr;
  std::span<const cudaLaunchAttribute> attributes{};
};
thread_local std::vector<Configuration> configurations;

struct Event {
  Stream* stream = nullptr;
  std::shared_ptr<bool> has_happened;
};

/// A Fault ends the process. As an error code the program would recover from it, and the test would pass.
template <class Body>
cudaError_t call(Body body) {
  try {
    const std::lock_guard lock(machine().mutex);
    const cudaError_t status = body(machine());
    if (status != cudaSuccess) last_error = status;
    return status;
  } catch (const Fault& fault) {
    std::fprintf(stderr, "PTX interpreter: %s\n", fault.what());
    std::abort();
  } catch (const std::bad_alloc&) {
    return last_error = cudaErrorMemoryAllocation;
  }
}

cudaError_t health(const Machine& all, int device) {
  return all.lost_devices.contains(device) ? cudaErrorLaunchTimeout : cudaSuccess;
}

cudaError_t existence(const Machine& all, int device) {
  return device >= 0 && std::cmp_less(device, all.settings.devices) ? cudaSuccess : cudaErrorInvalidDevice;
}

std::uint64_t capacity(const Machine& all) {
  return current_device == 0 ? all.settings.memory : usual_memory;
}

std::uint64_t unused_bytes(Machine& all) {
  const std::uint64_t taken = all.memory.bytes_in_use(current_device) +
                              all.local_bytes[current_device] * all.settings.resident_threads;
  return capacity(all) - std::min(taken, capacity(all));
}

Stream& stream_of(const Machine& all, cudaStream_t handle) {
  auto* stream = reinterpret_cast<Stream*>(handle);
  if (!all.streams.contains(stream)) throw Fault("a stream that was not created, such as the default one");
  return *stream;
}

Function& function_of(Machine& all, const void* stub) {
  if (!all.functions.contains(stub)) throw Fault("a kernel that was not registered");
  return all.functions.at(stub);
}

std::uint64_t address_of(const void* pointer) { return reinterpret_cast<std::uint64_t>(pointer); }

cudaError_t launch_kernel(const void* stub, const Configuration& given, void** arguments) {
  return call([&](Machine& all) {
    Stream& stream = stream_of(all, given.stream);
    Function& function = function_of(all, stub);
    if (stream.device != current_device) throw Fault("a launch on the stream of another device");
    if (given.grid.y * given.grid.z * given.block.y * given.block.z != 1 || given.shared_bytes > 0)
      throw Fault("a launch with several dimensions, or with dynamic shared memory");
    // Each of them changes when or where blocks run, and none is modelled.
    if (!given.attributes.empty())
      throw Fault("a launch with the attribute " + std::to_string(given.attributes[0].id));
    if (given.grid.x == 0 || given.block.x == 0 || given.block.x > 1024) return cudaErrorInvalidConfiguration;
    if (function.is_library && ++all.counts.library_launches == all.settings.failing_library_launch)
      return cudaErrorMemoryAllocation;
    all.enqueue_launch(stream, function, given.grid.x, given.block.x, arguments);
    return health(all, stream.device);
  });
}

}  // namespace
}  // namespace britton::interpreter

using namespace britton::interpreter;

extern "C" {

// What the code that nvcc generates calls; see crt/host_runtime.h in the toolkit. Each is defined with the
// first parameters that it has there.

void** __cudaRegisterFatBinary(void* wrapper) {
  Module* module = nullptr;
  call([&](Machine& all) {
    module = &all.modules.emplace_back(read_module(static_cast<__fatBinC_Wrapper_t*>(wrapper)->data));
    return cudaSuccess;
  });
  return reinterpret_cast<void**>(module);
}
void __cudaRegisterFatBinaryEnd() {}
void __cudaUnregisterFatBinary() {}
// A kernel that uses such a variable fails to decode.
void __cudaRegisterVar() {}

void __cudaRegisterFunction(void** module, const char* stub, char* /*device_function*/, const char* name) {
  call([&](Machine& all) {
    all.add_function(*reinterpret_cast<Module*>(module), stub, name);
    return cudaSuccess;
  });
}

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, std::size_t shared_bytes, cudaStream_t stream) {
  configurations.push_back({grid, block, shared_bytes, stream});
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, std::size_t* shared_bytes,
                                       cudaStream_t* stream) {
  *grid = configurations.back().grid;
  *block = configurations.back().block;
  *shared_bytes = configurations.back().shared_bytes;
  *stream = configurations.back().stream;
  configurations.pop_back();
  return cudaSuccess;
}

cudaError_t __cudaGetKernel(const void** kernel, const void* stub) {
  *kernel = stub;
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(const void* kernel, dim3 grid, dim3 block, void** arguments,
                               std::size_t shared_bytes, cudaStream_t stream) {
  return launch_kernel(kernel, {grid, block, shared_bytes, stream}, arguments);
}

cudaError_t cudaLaunchKernel(const void* stub, dim3 grid, dim3 block, void** arguments,
                             std::size_t shared_bytes, cudaStream_t stream) {
  return launch_kernel(stub, {grid, block, shared_bytes, stream}, arguments);
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* given, const void* stub, void** arguments) {
  return launch_kernel(stub,
                       {given->gridDim,
                        given->blockDim,
                        given->dynamicSmemBytes,
                        given->stream,
                        {given->attrs, given->numAttrs}},
                       arguments);
}

// Errors.

cudaError_t cudaPeekAtLastError() { return last_error; }
cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }
const char* cudaGetErrorName(cudaError_t /*error*/) { return "cudaError"; }

const char* cudaGetErrorString(cudaError_t error) {
  switch (error) {
    case cudaErrorMemoryAllocation: return "out of memory";
    case cudaErrorLaunchTimeout: return "the launch timed out and was terminated";
    case cudaErrorNoDevice: return "no CUDA-capable device is detected";
    case cudaErrorInvalidDevice: return "invalid device ordinal";
    default: return "invalid configuration argument";
  }
}

// Devices.

cudaError_t cudaGetDeviceCount(int* count) {
  return call([&](Machine& all) {
    *count = static_cast<int>(all.settings.devices);
    return *count > 0 ? cudaSuccess : cudaErrorNoDevice;
  });
}

cudaError_t cudaGetDevice(int* device) {
  *device = current_device;
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int device) {
  return call([&](Machine& all) {
    if (existence(all, device) == cudaSuccess) current_device = device;
    return existence(all, device);
  });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int device) {
  return call([&](Machine& all) {
    *properties = {};
    std::snprintf(properties->name, sizeof properties->name, "PTX interpreter");
    return existence(all, device);
  });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int device) {
  return call([&](Machine& all) {
    switch (attribute) {
      case cudaDevAttrMaxGridDimX: *value = 0x7fffffff; break;
      case cudaDevAttrMultiProcessorCount: *value = 40; break;
      case cudaDevAttrMaxSharedMemoryPerBlock: *value = 48 << 10; break;
      case cudaDevAttrComputeCapabilityMajor: *value = all.modules.at(0).architecture / 10; break;
      case cudaDevAttrComputeCapabilityMinor: *value = all.modules.at(0).architecture % 10; break;
      default: throw Fault("unknown attribute " + std::to_string(attribute));
    }
    return existence(all, device);
  });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* stub) {
  return call([&](Machine& all) {
    *attributes = {};
    attributes->ptxVersion = attributes->binaryVersion = function_of(all, stub).module->architecture;
    return cudaSuccess;
  });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* /*stub*/,
                                                                   int /*threads*/,
                                                                   std::size_t /*shared_bytes*/,
                                                                   unsigned /*flags*/) {
  *blocks = 4;
  return cudaSuccess;
}

// Memory.

cudaError_t cudaMemGetInfo(std::size_t* free_bytes, std::size_t* total_bytes) {
  return call([&](Machine& all) {
    *total_bytes = capacity(all);
    *free_bytes = unused_bytes(all);
    return health(all, current_device);
  });
}

cudaError_t cudaMalloc(void** pointer, std::size_t bytes) {
  return call([&](Machine& all) {
    if (health(all, current_device) != cudaSuccess) return health(all, current_device);
    if (++all.counts.allocations == all.settings.failing_allocation || bytes > unused_bytes(all))
      return cudaErrorMemoryAllocation;
    *pointer = std::bit_cast<void*>(all.memory.allocate(current_device, bytes));
    return cudaSuccess;
  });
}

// It need not wait for work that uses the memory, so here it does not.
cudaError_t cudaFree(void* pointer) {
  return call([&](Machine& all) {
    if (pointer != nullptr) all.memory.release(address_of(pointer));
    return health(all, current_device);
  });
}

cudaError_t cudaMallocHost(void** pointer, std::size_t bytes) {
  return call([&](Machine& all) {
    std::vector<char> buffer(bytes);
    *pointer = buffer.data();
    all.pinned.emplace(static_cast<const char*>(*pointer), std::move(buffer));
    return cudaSuccess;
  });
}

cudaError_t cudaFreeHost(void* pointer) {
  return call([&](Machine& all) {
    if (pointer != nullptr && all.pinned.erase(static_cast<const char*>(pointer)) == 0)
      throw Fault("the host memory that is freed is not pinned");
    return cudaSuccess;
  });
}

cudaError_t cudaHostRegister(void* pointer, std::size_t bytes, unsigned flags) {
  return call([&](Machine& all) {
    if (flags != cudaHostRegisterPortable) throw Fault("host memory that is not registered for all devices");
    if (all.settings.refuses_host_memory) return cudaErrorNotSupported;
    if (!all.registered.emplace(static_cast<const char*>(pointer), bytes).second)
      throw Fault("host memory that is registered twice");
    ++all.counts.registrations;
    return cudaSuccess;
  });
}

cudaError_t cudaHostUnregister(void* pointer) {
  return call([&](Machine& all) {
    if (all.registered.erase(static_cast<const char*>(pointer)) == 0)
      throw Fault("the host memory is not registered");
    return cudaSuccess;
  });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t handle) {
  return call([&](Machine& all) {
    Stream& stream = stream_of(all, handle);
    switch (kind) {
      case cudaMemcpyHostToDevice:
        all.enqueue_upload(stream, address_of(to), static_cast<const char*>(from), bytes);
        break;
      case cudaMemcpyDeviceToHost:
        all.enqueue_download(stream, static_cast<char*>(to), address_of(from), bytes);
        break;
      case cudaMemcpyDeviceToDevice: all.enqueue_copy(stream, address_of(to), address_of(from), bytes); break;
      default: throw Fault("unknown kind of copy");
    }
    return health(all, stream.device);
  });
}

// Streams and events.

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* handle, unsigned /*flags*/) {
  return call([&](Machine& all) {
    if (health(all, current_device) == cudaSuccess)
      *handle = reinterpret_cast<cudaStream_t>(*all.streams.insert(new Stream{current_device}).first);
    return health(all, current_device);
  });
}

cudaError_t cudaStreamSynchronize(cudaStream_t handle) {
  return call([&](Machine& all) {
    Stream& stream = stream_of(all, handle);
    ++all.counts.waits;
    all.drain(stream);
    return health(all, stream.device);
  });
}

cudaError_t cudaStreamDestroy(cudaStream_t handle) {
  return call([&](Machine& all) {
    const std::unique_ptr<Stream> stream(&stream_of(all, handle));
    all.drain(*stream);
    all.streams.erase(stream.get());
    return health(all, stream->device);
  });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* handle, unsigned /*flags*/) {
  *handle = reinterpret_cast<cudaEvent_t>(new Event);
  return cudaSuccess;
}

cudaError_t cudaEventRecord(cudaEvent_t handle, cudaStream_t stream) {
  return call([&](Machine& all) {
    Event& event = *reinterpret_cast<Event*>(handle) = {&stream_of(all, stream), std::make_shared<bool>()};
    event.stream->pending.emplace_back([flag = event.has_happened] { *flag = true; });
    return health(all, event.stream->device);
  });
}

cudaError_t cudaEventSynchronize(cudaEvent_t handle) {
  return call([&](Machine& all) {
    const Event& event = *reinterpret_cast<Event*>(handle);
    if (event.stream == nullptr) return cudaSuccess;
    ++all.counts.waits;
    all.drain(*event.stream, [&] { return *event.has_happened; });
    return health(all, event.stream->device);
  });
}

cudaError_t cudaEventDestroy(cudaEvent_t handle) {
  delete reinterpret_cast<Event*>(handle);
  return cudaSuccess;
}

}  // extern "C"
