#include "host/batch/output.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>
#include <xxhash.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

#include "host/batch/records.hpp"

namespace britton::detail {
namespace {

constexpr std::string_view record_format = "britton resume 1\n";

std::string digest(Source& source) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
  if (!state) throw std::bad_alloc();
  XXH3_128bits_reset(state.get());
  std::vector<char> buffer(1 << 17);
  while (const std::size_t count = source.read(buffer.data(), buffer.size()))
    XXH3_128bits_update(state.get(), buffer.data(), count);
  const XXH128_hash_t hash = XXH3_128bits_digest(state.get());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

/// The line of a record that starts with `key`.
std::string_view field(std::string_view record, std::string_view key) {
  record.remove_prefix(std::min(record.find(key), record.size()));
  return record.substr(0, record.find('\n'));
}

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

Resumption::Resumption(std::string output, const Job& job, std::span<const Input> inputs)
    : output_(std::move(output)), format_(job.format) {
  std::error_code ignored;
  if (output_ == "-" ||
      (std::filesystem::exists(output_, ignored) && !std::filesystem::is_regular_file(output_, ignored)))
    return;
  std::string contents;
  std::string options;
  for (const Input& input : inputs) {
    if (input.name == "-" || !input.bytes) return;
    contents += " " + digest(*input.open());
    if (job.format != Format::text) options += "\n" + input.name;
  }
  const Group& group = *job.group;
  const std::string presentation = fmt::format("{}|{}|{}", group.base, fmt::join(group.alphabet.names, ","),
                                               fmt::join(group.relations, ","));
  options +=
      fmt::format("\n{} {} {} {} {} {}/{}", job.command->name, job.explain, static_cast<int>(job.format),
                  job.tietze, job.blank_is_identity, job.shard.index % job.shard.count, job.shard.count);
  fingerprint_ = fmt::format("{}input{}\ngroup {}\noptions {}\n", record_format, contents,
                             digest(*string_source(presentation)), digest(*string_source(options)));
}

Resumption::Progress Resumption::recover() const {
  if (!fingerprint_) throw UsageError("--resume needs -o FILE, and input from files that can be read twice");
  std::ifstream answers(output_, std::ios::binary);
  if (!answers || answers.peek() == std::ifstream::traits_type::eof()) return {};
  const auto refuse = [this](std::string_view reason) {
    throw UsageError(fmt::format("cannot resume {}: {}", output_, reason));
  };
  std::error_code ignored;
  if (!std::filesystem::exists(output_ + ".resume", ignored)) {
    refuse(fmt::format("there is no {}.resume, so its run has finished or was not one that can be resumed",
                       output_));
  }
  const std::string record = read_text_file(output_ + ".resume", std::size_t{1} << 26);
  if (!record.starts_with(record_format)) refuse("its record is damaged, or from a later version");
  if (field(record, "input") != field(*fingerprint_, "input")) refuse("the input has changed");
  if (field(record, "group") != field(*fingerprint_, "group")) refuse("the group has changed");
  if (record != *fingerprint_) refuse("the command, the format or the shard has changed");

  Progress progress;
  for (std::string line; std::getline(answers, line) && !answers.eof();) {
    if (progress.bytes > 0 || RecordWriter::header(format_).empty()) ++progress.answered;
    progress.bytes += line.size() + 1;
    progress.had_errors = progress.had_errors || RecordWriter::is_error(format_, line);
  }
  if (answers.bad()) refuse("it cannot be read");
  return progress;
}

void Resumption::record() const {
  if (fingerprint_) {
    replace_file(output_ + ".resume", *fingerprint_);
  } else if (output_ != "-") {
    remove();
  }
}

void Resumption::remove() const {
  std::error_code ignored;
  if (output_ != "-") std::filesystem::remove(output_ + ".resume", ignored);
}

}  // namespace britton::detail
