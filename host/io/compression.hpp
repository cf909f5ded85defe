// Reads files that are compressed with gzip, xz or zstd. The first bytes of a file say which it is, so its
// name does not matter.
#pragma once

#include <cstdint>
#include <optional>

#include "host/io/source.hpp"

namespace britton::detail {

enum class Compression : std::uint8_t { gzip, xz, zstd };

/// Needs the first six bytes of a file.
std::optional<Compression> compression_of(std::string_view start);

/// Reads all the streams that follow each other in `packed`, and passes over zeros between and after them.
/// `name` is for messages.
std::unique_ptr<Source> unpacked(Compression method, std::unique_ptr<Source> packed, const std::string& name);

}  // namespace britton::detail
