// Makes the CUDA devices of a run look like one tree engine, which all threads share.
#pragma once

#include <condition_variable>
#include <list>
#include <map>
#include <mutex>
#include <tuple>

#include "host/tree/engine.hpp"

namespace britton::detail {

struct DeviceUse {
  int device = 0;
  std::uint64_t batches = 0;  ///< Those that it has answered.
  std::string failure;        ///< Empty unless it has failed.
};

/// Each call goes to a free stream of the device that is least busy. A batch that does not fit is tried on a
/// device with more memory, if there is one, before it is DeviceFull.
class DevicePool final : public TreeEngine {
 public:
  /// Enough for one's copies to overlap the other's kernels.
  static constexpr unsigned streams_a_device = 2;

  enum class Duty : std::uint8_t {
    required,  ///< A call waits for a stream.
    optional,  ///< With none free it throws DeviceFailure at once, and a device that fails is used no more.
  };

  DevicePool(const BaumslagShape& shape, TreeOptions options, Duty duty)
      : shape_(shape), options_(std::move(options)), duty_(duty) {}

  /// Throws UsageError with the reason if the device cannot run.
  void add(int device);

  /// Of the devices that are still in use.
  [[nodiscard]] unsigned streams() const { return streams_; }
  /// Of the device that has least.
  [[nodiscard]] std::size_t free_bytes() const;
  [[nodiscard]] std::vector<DeviceUse> uses() const;

  std::vector<bool> are_trivial(std::span<const std::string_view> words, Budget& budget) override;
  std::optional<LineVerdicts> are_trivial(const RawLines& lines, Budget& budget) override;
  std::vector<bool> are_trivial(WordView words, Workspace& workspace) override;
  std::vector<Word> reduce(std::span<const std::string_view> words, Workspace& workspace) override;
  std::vector<Word> reduce(WordView words, Workspace& workspace) override;
  /// That of the streams that are free.
  void release_memory() override;
  [[nodiscard]] TreeCounts counts() const override;

 private:
  struct Member;
  struct Lane {
    Member* member = nullptr;
    std::unique_ptr<TreeEngine> engine;
    TreeCounts counts{};  ///< The engine's, when it was last free.
    bool is_busy = false;
  };
  struct Member {
    DeviceUse use;
    CudaStatus status;
    std::vector<Lane> lanes{};
    unsigned busy = 0;
  };

  template <class Call>
  auto on_a_stream(Call call);
  Lane& take(std::size_t least_bytes);
  void give_back(Lane& lane);

  BaumslagShape shape_;
  TreeOptions options_;
  Duty duty_;
  mutable std::mutex mutex_;
  std::condition_variable freed_;
  std::list<Member> members_;
  std::atomic<unsigned> streams_ = 0;
};

/// Pools that outlive a run, so that a library's calls need not each set up streams and memory.
class DevicePools {
 public:
  /// A required one. Throws UsageError as DevicePool::add does.
  std::shared_ptr<DevicePool> get(const BaumslagShape& shape, const TreeOptions& options,
                                  const std::vector<int>& devices);

 private:
  using Key = std::tuple<std::int64_t, std::int64_t, std::uint32_t, Schedule, bool, std::vector<int>>;

  std::mutex mutex_;
  std::map<Key, std::shared_ptr<DevicePool>> pools_;
};

}  // namespace britton::detail
