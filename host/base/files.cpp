#include "host/base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <xxhash.h>

#include <cerrno>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>
#include <vector>

namespace britton::detail {
namespace {

std::string hexadecimal(XXH128_hash_t hash) { return fmt::format("{:016x}{:016x}", hash.high64, hash.low64); }

}  // namespace

Output::Output(std::string path, std::uint64_t kept)
    : path_(std::move(path)),
      descriptor_(path_ == "-"
                      ? STDOUT_FILENO
                      : ::open(path_.c_str(),
                               O_WRONLY | O_CREAT | O_CLOEXEC | (kept > 0 ? O_APPEND : O_TRUNC), 0666)) {
  if (descriptor_ < 0 || (kept > 0 && ftruncate(descriptor_, static_cast<off_t>(kept)) != 0)) fail(errno);
}

Output::~Output() {
  if (path_ != "-" && descriptor_ >= 0) ::close(descriptor_);
}

void Output::fail(int error) const {
  throw OutputError(fmt::format("cannot write {}: {}", path_ == "-" ? "standard output" : path_,
                                std::generic_category().message(error)),
                    error == EPIPE);
}

void Output::write(std::string_view lines) {
  for (std::size_t done = 0; done < lines.size();) {
    const ssize_t count = ::write(descriptor_, lines.data() + done, lines.size() - done);
    if (count >= 0) {
      done += static_cast<std::size_t>(count);
    } else if (const int error = errno; error != EINTR) {
      const auto torn = static_cast<off_t>(done - (lines.substr(0, done).rfind('\n') + 1));
      const off_t end = lseek(descriptor_, 0, SEEK_CUR);
      [[maybe_unused]] const bool mended = torn > 0 && end >= torn && ftruncate(descriptor_, end - torn) == 0;
      fail(error);
    }
  }
}

void Output::close() {
  if (path_ != "-" && ::close(std::exchange(descriptor_, -1)) != 0) fail(errno);
}

void replace_file(const std::string& path, std::string_view contents) {
  const std::string draft = fmt::format("{}.{}.tmp", path, getpid());
  std::error_code error;
  try {
    Output output(draft);
    output.write(contents);
    output.close();
    std::filesystem::rename(draft, path, error);
    if (error) throw OutputError(fmt::format("cannot write {}: {}", path, error.message()), false);
  } catch (const OutputError&) {
    std::filesystem::remove(draft, error);
    throw;
  }
}

std::string digest(std::string_view bytes) { return hexadecimal(XXH3_128bits(bytes.data(), bytes.size())); }

std::string digest(const std::function<std::size_t(char*, std::size_t)>& read) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_128bits_reset(state.get());
  std::vector<char> buffer(1 << 17);
  while (const std::size_t count = read(buffer.data(), buffer.size()))
    XXH3_128bits_update(state.get(), buffer.data(), count);
  return hexadecimal(XXH3_128bits_digest(state.get()));
}

}  // namespace britton::detail
