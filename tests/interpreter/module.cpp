#include "tests/interpreter/module.hpp"

#include <lz4.h>
#include <zstd.h>

#include <cstring>
#include <sstream>

#include "tests/interpreter/kernel.hpp"

namespace britton::interpreter {
namespace {

// NVIDIA does not document these two headers. They are as nvcc 13 writes them.
struct FatHeader {
  std::uint32_t magic;
  std::uint16_t version;
  std::uint16_t header_bytes;
  std::uint64_t bytes;
};

struct ImageHeader {
  std::uint16_t kind;  ///< 1 is PTX, and 2 machine code.
  std::uint16_t version;
  std::uint32_t header_bytes;
  std::uint64_t bytes;
  std::uint32_t packed_bytes;
  std::array<std::uint32_t, 2> unused;
  std::uint32_t architecture;
  std::array<std::uint64_t, 3> also_unused;
  std::uint64_t unpacked_bytes;  ///< 0 if the image is not packed.
};

template <class Header>
Header header_at(const char* bytes) {
  Header header{};
  std::memcpy(&header, bytes, sizeof header);
  return header;
}

std::string unpack(const char* image) {
  const auto header = header_at<ImageHeader>(image);
  const char* data = image + header.header_bytes;
  if (header.unpacked_bytes == 0) return {data, header.bytes};
  std::string text(header.unpacked_bytes, '\0');
  const bool is_whole =
      header_at<std::uint32_t>(data) == ZSTD_MAGICNUMBER
          ? ZSTD_decompress(text.data(), text.size(), data, header.packed_bytes) == text.size()
          : LZ4_decompress_safe(data, text.data(), static_cast<int>(header.packed_bytes),
                                static_cast<int>(text.size())) == static_cast<int>(text.size());
  if (!is_whole) throw Fault("the PTX is packed in an unknown way");
  return text;
}

/// A routine begins `.entry name(` or `.func (result) name`, with or without the result.
std::map<std::string, Routine> split_routines(const std::string& ptx) {
  std::map<std::string, Routine> routines;
  Routine* open = nullptr;
  int depth = 0;
  std::istringstream lines(ptx);
  std::uint32_t number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    line.erase(std::min(line.find("//"), line.size()));
    if (const std::size_t at = std::min(line.find(".entry "), line.find(".func ")); at != std::string::npos) {
      const std::size_t name = line.rfind(' ') + 1;
      const std::size_t result = std::min(line.find('('), name);
      // This replaces what a declaration of it has left.
      open = &routines[line.substr(name, line.find('(', name) - name)];
      *open = {line.substr(result, name - result) + '\n', number};
    } else if (open != nullptr) {
      open->ptx += line + '\n';
      for (const char c : line) {
        if (c == '{') ++depth;
        if (c == '}' && --depth == 0) open = nullptr;
      }
    }
  }
  return routines;
}

}  // namespace

Module read_module(const void* fat_binary) {
  const char* start = static_cast<const char*>(fat_binary);
  const auto fat = header_at<FatHeader>(start);
  if (fat.magic != 0xBA55ED50) throw Fault("the fat binary has an unknown format");
  const char* oldest = nullptr;
  for (const char* image = start + fat.header_bytes; image < start + fat.header_bytes + fat.bytes;) {
    const auto header = header_at<ImageHeader>(image);
    if (header.kind == 1 &&
        (oldest == nullptr || header.architecture < header_at<ImageHeader>(oldest).architecture))
      oldest = image;
    image += header.header_bytes + header.bytes;
  }
  if (oldest == nullptr) throw Fault("the build has no PTX; CUDAARCHS must name a virtual architecture");
  return {static_cast<int>(header_at<ImageHeader>(oldest).architecture), split_routines(unpack(oldest))};
}

}  // namespace britton::interpreter
