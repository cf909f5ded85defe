#include "host/io/source.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <iconv.h>
#include <sys/stat.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <string_view>
#include <system_error>
#include <utility>

#include "host/base/errors.hpp"
#include "host/io/bytes.hpp"
#include "kernels/launch/host_memory.hpp"

namespace britton::detail {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t buffer_bytes = 1 << 16;

class File final : public Source {
 public:
  explicit File(std::string path)
      : path_(std::move(path)),
        descriptor_(path_ == "-" ? STDIN_FILENO : ::open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) fail();
  }
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File() override {
    if (path_ != "-") ::close(descriptor_);
  }

  std::size_t read(char* bytes, std::size_t capacity) override {
    while (true) {
      const ssize_t count = ::read(descriptor_, bytes, capacity);
      if (count >= 0) return static_cast<std::size_t>(count);
      if (errno != EINTR) fail();
    }
  }

  std::size_t read_before(std::string_view stops, std::span<char> room) override {
    constexpr std::size_t piece = 1 << 17;  // Small enough to be searched while it is in the cache.
    struct stat status {};
    if (fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode)) return 0;
    const off_t start = lseek(descriptor_, 0, SEEK_CUR);
    if (start < 0 || start >= status.st_size) return 0;
    const std::size_t most = std::min(room.size(), static_cast<std::size_t>(status.st_size - start));
    std::size_t end = most;
    const auto read_piece = [&](std::size_t begin) {
      if (begin >= std::atomic_ref(end).load()) return;
      const std::size_t wanted = std::min(piece, most - begin);
      // A failure only ends the run: `read` will meet it again, and report it.
      const ssize_t count = pread(descriptor_, &room[begin], wanted, start + static_cast<off_t>(begin));
      const std::size_t found =
          bytes_before(stops, {&room[begin], count < 0 ? 0 : static_cast<std::size_t>(count)});
      if (found < wanted) flat::host_atomics::lower_to(end, begin + found);
    };
    try {
      // A thread that waits here must not pick up a block of queries meanwhile.
      tbb::this_task_arena::isolate([&] { tbb::parallel_for(std::size_t{0}, most, piece, read_piece); });
    } catch (const std::bad_alloc&) {
      return 0;  // `read` needs no memory.
    }
    if (lseek(descriptor_, start + static_cast<off_t>(end), SEEK_SET) < 0) fail();
    return end;
  }

 private:
  [[noreturn]] void fail() const {
    throw UsageError(fmt::format("cannot read {}: {}", path_, std::generic_category().message(errno)));
  }

  std::string path_;
  int descriptor_;
};

/// Some bytes, then those of another source, if there is one.
class Prefixed final : public Source {
 public:
  Prefixed(std::string prefix, std::unique_ptr<Source> rest)
      : prefix_(std::move(prefix)), rest_(std::move(rest)) {}

  std::size_t read(char* bytes, std::size_t capacity) override {
    if (used_ == prefix_.size()) return rest_ ? rest_->read(bytes, capacity) : 0;
    const std::size_t count = prefix_.copy(bytes, capacity, used_);
    used_ += count;
    return count;
  }

  std::size_t read_before(std::string_view stops, std::span<char> room) override {
    return used_ == prefix_.size() && rest_ ? rest_->read_before(stops, room) : 0;
  }

 private:
  std::string prefix_;
  std::size_t used_ = 0;
  std::unique_ptr<Source> rest_;
};

class Gunzip final : public Source {
 public:
  Gunzip(std::unique_ptr<Source> packed, std::string name)
      : packed_(std::move(packed)), name_(std::move(name)) {
    constexpr int gzip_header = 16;
    if (inflateInit2(&stream_, MAX_WBITS + gzip_header) != Z_OK) throw std::bad_alloc();
  }
  Gunzip(const Gunzip&) = delete;
  Gunzip& operator=(const Gunzip&) = delete;
  ~Gunzip() override { inflateEnd(&stream_); }

  std::size_t read(char* bytes, std::size_t capacity) override {
    const auto room = static_cast<uInt>(std::min<std::size_t>(capacity, 1U << 30));
    stream_.next_out = reinterpret_cast<Bytef*>(bytes);
    stream_.avail_out = room;
    while (stream_.avail_out == room) {
      bool exhausted = false;
      if (stream_.avail_in == 0) {
        stream_.next_in = reinterpret_cast<Bytef*>(buffer_.data());
        stream_.avail_in = static_cast<uInt>(packed_->read(buffer_.data(), buffer_.size()));
        exhausted = stream_.avail_in == 0;
        if (exhausted && between_members_) return 0;
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      between_members_ = status == Z_STREAM_END;
      if (between_members_) {
        inflateReset(&stream_);
      } else if (status != Z_OK) {
        throw UsageError(
            fmt::format("cannot read {}: the gzip data {}", name_, exhausted ? "ends early" : "is damaged"));
      }
    }
    return room - stream_.avail_out;
  }

 private:
  std::unique_ptr<Source> packed_;
  std::string name_;
  z_stream stream_{};
  bool between_members_ = false;
  std::array<char, buffer_bytes> buffer_{};
};

/// A unit that is not valid becomes the byte 0xFF, which is no UTF-8: only its own query fails.
class Transcoder final : public Source {
 public:
  Transcoder(std::unique_ptr<Source> wide, const char* encoding, std::size_t unit)
      : wide_(std::move(wide)), converter_(iconv_open("UTF-8", encoding)), unit_(unit) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1)
      throw UsageError(fmt::format("cannot decode {}", encoding));
  }
  Transcoder(const Transcoder&) = delete;
  Transcoder& operator=(const Transcoder&) = delete;
  ~Transcoder() override { iconv_close(converter_); }

  std::size_t read(char* bytes, std::size_t capacity) override {
    while (true) {
      char* out = bytes;
      std::size_t room = capacity;
      const bool invalid =
          iconv(converter_, &next_, &left_, &out, &room) == static_cast<std::size_t>(-1) && errno == EILSEQ;
      if (room < capacity) return capacity - room;
      if (!invalid) {
        std::memmove(buffer_.data(), next_, left_);
        next_ = buffer_.data();
        const std::size_t count = wide_->read(next_ + left_, buffer_.size() - left_);
        left_ += count;
        if (count > 0) continue;
        if (left_ == 0) return 0;
      }
      const std::size_t skipped = std::min(unit_, left_);
      next_ += skipped;
      left_ -= skipped;
      *bytes = '\xff';
      return 1;
    }
  }

 private:
  std::unique_ptr<Source> wide_;
  iconv_t converter_;
  std::size_t unit_;
  std::array<char, buffer_bytes> buffer_{};
  char* next_ = buffer_.data();
  std::size_t left_ = 0;
};

class UnixNewlines final : public Source {
 public:
  explicit UnixNewlines(std::unique_ptr<Source> text) : text_(std::move(text)) {}

  std::size_t read(char* bytes, std::size_t capacity) override {
    while (const std::size_t count = text_->read(bytes, capacity)) {
      if (!after_return_ && std::memchr(bytes, '\r', count) == nullptr) return count;
      std::size_t kept = 0;
      for (std::size_t i = 0; i < count; ++i) {
        const char c = bytes[i];
        if (c != '\n' || !after_return_) bytes[kept++] = c == '\r' ? '\n' : c;
        after_return_ = c == '\r';
      }
      if (kept > 0) return kept;
    }
    return 0;
  }

  std::size_t read_before(std::string_view stops, std::span<char> room) override {
    return after_return_ ? 0 : text_->read_before(std::string(stops) + '\r', room);
  }

 private:
  std::unique_ptr<Source> text_;
  bool after_return_ = false;
};

/// The first bytes, enough to tell the encoding, but never waiting past a line that is typed.
std::string head(Source& source) {
  std::string bytes;
  std::array<char, 8> buffer{};
  while (bytes.size() < buffer.size() && bytes.find_first_of("\r\n") == std::string::npos) {
    const std::size_t count = source.read(buffer.data(), buffer.size());
    if (count == 0) break;
    bytes.append(buffer.data(), count);
  }
  return bytes;
}

struct Encoding {
  std::string_view mark;
  const char* name;
  std::size_t unit;
};

constexpr std::array encodings{
    Encoding{"\xff\xfe\0\0"sv, "UTF-32LE", 4}, Encoding{"\0\0\xfe\xff"sv, "UTF-32BE", 4},
    Encoding{"\xff\xfe"sv, "UTF-16LE", 2},     Encoding{"\xfe\xff"sv, "UTF-16BE", 2},
    Encoding{"\xef\xbb\xbf"sv, "UTF-8", 1},
};

/// Text without a mark is UTF-16 if it starts with two ASCII characters of that width.
Encoding detect(std::string_view start) {
  for (const Encoding& encoding : encodings) {
    if (start.starts_with(encoding.mark)) return encoding;
  }
  const auto ascii_at = [&](std::size_t i) { return start[i] > 0 && start[i ^ 1] == 0; };
  if (start.size() >= 4 && ascii_at(0) && ascii_at(2)) return {"", "UTF-16LE", 2};
  if (start.size() >= 4 && ascii_at(1) && ascii_at(3)) return {"", "UTF-16BE", 2};
  return {"", "UTF-8", 1};
}

}  // namespace

std::unique_ptr<Source> file_source(const std::string& path) { return std::make_unique<File>(path); }

std::unique_ptr<Source> string_source(std::string text) {
  return std::make_unique<Prefixed>(std::move(text), nullptr);
}

std::unique_ptr<Source> decoded(std::unique_ptr<Source> stored, const std::string& name) {
  std::string start = head(*stored);
  if (start.starts_with("\x1f\x8b")) {
    stored = std::make_unique<Gunzip>(std::make_unique<Prefixed>(start, std::move(stored)), name);
    start = head(*stored);
  }
  if (start.empty()) return string_source("");
  const Encoding encoding = detect(start);
  stored = std::make_unique<Prefixed>(start.substr(encoding.mark.size()), std::move(stored));
  if (encoding.unit > 1)
    stored = std::make_unique<Transcoder>(std::move(stored), encoding.name, encoding.unit);
  return std::make_unique<UnixNewlines>(std::move(stored));
}

std::string read_text_file(const std::string& path, std::size_t max_bytes) {
  const std::unique_ptr<Source> source = decoded(file_source(path), path);
  std::string text;
  std::array<char, buffer_bytes> buffer{};
  while (const std::size_t count = source->read(buffer.data(), buffer.size())) {
    text.append(buffer.data(), count);
    if (text.size() > max_bytes) throw UsageError(fmt::format("{} is longer than {} bytes", path, max_bytes));
  }
  return text;
}

}  // namespace britton::detail
