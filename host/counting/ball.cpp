#include "host/counting/ball.hpp"

#include <tbb/parallel_for.h>
#include <xxhash.h>

#include <bit>

namespace britton::detail {
namespace {

// Enough to keep many threads busy, and to keep a round's products in the cache.
constexpr std::size_t most_shards = 64;
constexpr std::size_t tasks_a_round = 64;
constexpr std::size_t products_a_task = 3072;

std::uint64_t hash_of(std::string_view key) { return XXH3_64bits(key.data(), key.size()); }

}  // namespace

std::size_t Ball::Shard::find(std::string_view key, std::uint32_t hash) const {
  for (std::size_t slot = hash;; ++slot) {
    const std::uint64_t entry = slots[slot &= slots.size() - 1];
    if (entry == 0 || (entry >> 32 == hash && (*this)[static_cast<std::uint32_t>(entry) - 1] == key))
      return slot;
  }
}

std::uint32_t Ball::Shard::enter(std::string_view key, std::uint32_t hash) {
  std::uint64_t& entry = slots[find(key, hash)];
  if (entry != 0) return static_cast<std::uint32_t>(entry) - 1;
  if ((keys.size() + key.size()) >> 32 != 0) throw std::bad_alloc();
  keys.resize(keys.size() + key.size());
  key.copy(keys.data() + starts.back(), key.size());
  starts.push_back(static_cast<std::uint32_t>(keys.size()));
  entry = std::uint64_t{hash} << 32 | size();
  if (4 * std::size_t{size()} > 3 * slots.size()) rehash(2 * slots.size(), 0);
  return size() - 1;
}

void Ball::Shard::rehash(std::size_t count, std::uint32_t dropped) {
  for (const std::uint64_t entry : std::exchange(slots, std::vector<std::uint64_t>(count))) {
    if (static_cast<std::uint32_t>(entry) <= dropped) continue;
    std::size_t slot = entry >> 32;
    while (slots[slot &= count - 1] != 0) ++slot;
    slots[slot] = entry - dropped;
  }
}

/// Only when they are half of all, which keeps the cost linear.
void Ball::Shard::forget_inner_spheres() {
  if (spheres.size() < 4) return;
  spheres.erase(spheres.begin(), spheres.end() - 3);
  const std::uint32_t dropped = spheres[0];
  if (dropped <= size() / 2) return;
  rehash(slots.size(), dropped);
  const std::uint32_t first_byte = starts[dropped];
  std::copy(keys.data() + first_byte, keys.data() + keys.size(), keys.data());
  keys.resize(keys.size() - first_byte);
  for (std::size_t i = dropped; i < starts.size(); ++i) starts[i - dropped] = starts[i] - first_byte;
  starts.resize(starts.size() - dropped);
  for (std::uint32_t& first : spheres) first -= dropped;
}

Ball::Ball(const GroupSpec& group, Shelf<Multiplier>& multipliers, std::string_view centre, Plan plan)
    : group_(&group),
      multipliers_(&multipliers),
      plan_(std::move(plan)),
      letters_(2 * group.alphabet.generator_count()),
      shards_(plan_.is_parallel ? most_shards : 1),
      tasks_(plan_.is_parallel ? tasks_a_round : 1) {
  for (Shard& shard : shards_) {
    shard.starts.push_back(0);
    shard.slots.resize(8);
    shard.spheres.push_back(0);
  }
  const std::uint64_t hash = hash_of(centre);
  shards_[shard_of(hash)].enter(centre, static_cast<std::uint32_t>(hash));
  close_sphere();
}

std::size_t Ball::bytes() const {
  std::size_t total = 0;
  for (const Shard& shard : shards_)
    total += shard.keys.capacity() + 4 * shard.starts.capacity() + 8 * shard.slots.size();
  return total;
}

std::uint64_t Ball::held() const {
  std::uint64_t total = 0;
  for (const Shard& shard : shards_) total += shard.size();
  return total;
}

void Ball::close_sphere() {
  const std::uint64_t before = total_;
  for (Shard& shard : shards_) {
    if (plan_.keeps_all) shard.numbers.push_back(total_);
    total_ += shard.size() - shard.spheres.back();
    shard.spheres.push_back(shard.size());
  }
  sizes_.push_back(total_ - before);
}

void Ball::for_each_index(std::size_t count, const std::function<void(std::size_t)>& body) const {
  if (plan_.is_parallel && sizes_.back() * letters_ > products_a_task)
    return tbb::parallel_for(std::size_t{0}, count, body);
  for (std::size_t i = 0; i < count; ++i) body(i);
}

void Ball::multiply(Task& task, const Budget& budget) {
  std::unique_ptr<Multiplier> multiplier = multipliers_->take_or_make(*group_);
  multiplier->set_budget(budget);
  budget.require_running();
  task.keys.clear();
  task.starts.clear();
  task.starts.push_back(0);
  task.by_shard.resize(shards_.size());
  for (std::vector<Task::Product>& products : task.by_shard) products.clear();
  for (std::uint32_t i = task.begin; i < task.end; ++i) {
    multiplier->load(shards_[task.shard][i]);
    for (std::size_t letter = 0; letter < letters_; ++letter) {
      multiplier->append_product(letter, task.keys);
      const std::uint64_t hash =
          hash_of({task.keys.data() + task.starts.back(), task.keys.size() - task.starts.back()});
      task.by_shard[shard_of(hash)].push_back(
          {static_cast<std::uint32_t>(hash), static_cast<std::uint32_t>(task.starts.size() - 1)});
      task.starts.push_back(task.keys.size());
    }
  }
  multipliers_->give_back(std::move(multiplier));
}

/// An edge is at first an index in a shard, with that shard.
void Ball::enter(std::size_t shard, std::span<const Task> tasks, bool adds,
                 PlainArray<std::uint32_t>* edges) {
  Shard& own = shards_[shard];
  for (const Task& task : tasks) {
    for (const auto [hash, i] : task.by_shard[shard]) {
      __builtin_prefetch(&own.slots[hash & (own.slots.size() - 1)]);
      __builtin_prefetch(task.keys.data() + task.starts[i]);
    }
    for (const auto [hash, i] : task.by_shard[shard]) {
      const std::string_view key(task.keys.data() + task.starts[i], task.starts[i + 1] - task.starts[i]);
      const std::uint32_t index =
          adds ? own.enter(key, hash) : static_cast<std::uint32_t>(own.slots[own.find(key, hash)]) - 1;
      if (edges == nullptr) continue;
      const std::uint64_t edge = index == outside ? outside : std::uint64_t{index} * shards_.size() + shard;
      if (index != outside && edge >= outside) throw std::bad_alloc();
      (*edges)[task.first_edge + i] = static_cast<std::uint32_t>(edge);
    }
  }
}

/// Returns false as soon as there are too many elements.
bool Ball::multiply_rim(const Budget& budget, bool adds, PlainArray<std::uint32_t>* edges) {
  const std::uint64_t first_edge = edges != nullptr ? edges->size() : 0;
  if (edges != nullptr) edges->resize(first_edge + sizes_.back() * letters_);
  const auto at_once = static_cast<std::uint32_t>(products_a_task / (letters_ + 1) + 1);
  std::uint64_t done = 0;
  std::size_t count = 0;
  for (std::size_t shard = 0; shard < shards_.size(); ++shard) {
    const std::vector<std::uint32_t>& spheres = shards_[shard].spheres;
    for (std::uint32_t begin = spheres[spheres.size() - 2]; begin < spheres.back(); begin += at_once) {
      Task& task = tasks_[count++];
      task.shard = shard;
      task.begin = begin;
      task.end = std::min(spheres.back(), begin + at_once);
      task.first_edge = first_edge + done * letters_;
      done += task.end - begin;
      if (count < tasks_.size() && done < sizes_.back()) continue;
      const std::span<Task> round(tasks_.data(), std::exchange(count, 0));
      for_each_index(round.size(), [&](std::size_t i) { multiply(round[i], budget); });
      for_each_index(shards_.size(), [&](std::size_t i) { enter(i, round, adds, edges); });
      if (held() > plan_.most_elements) return false;
      if (plan_.progress) plan_.progress(static_cast<double>(done) / static_cast<double>(sizes_.back()));
    }
  }
  return true;
}

void Ball::number(std::span<std::uint32_t> edges) const {
  for (std::uint32_t& edge : edges) {
    if (edge == outside) continue;
    const Shard& shard = shards_[edge & (shards_.size() - 1)];
    const std::uint32_t index = edge >> std::countr_zero(shards_.size());
    std::size_t sphere = shard.numbers.size() - 1;
    while (index < shard.spheres[sphere]) --sphere;
    edge = static_cast<std::uint32_t>(shard.numbers[sphere] + index - shard.spheres[sphere]);
  }
}

bool Ball::grow(const Budget& budget, PlainArray<std::uint32_t>* edges) {
  for (Shard& shard : shards_) {
    if (!plan_.keeps_all) shard.forget_inner_spheres();
  }
  const std::size_t first = edges != nullptr ? edges->size() : 0;
  is_full_ = is_full_ || !multiply_rim(budget, true, edges);
  if (is_full_) return false;
  close_sphere();
  if (edges != nullptr) number({edges->data() + first, edges->size() - first});
  return true;
}

void Ball::trace_rim(const Budget& budget, PlainArray<std::uint32_t>& edges) {
  const std::size_t first = edges.size();
  multiply_rim(budget, false, &edges);
  number({edges.data() + first, edges.size() - first});
}

std::optional<std::size_t> Ball::distance(std::string_view key) const {
  const std::uint64_t hash = hash_of(key);
  const Shard& shard = shards_[shard_of(hash)];
  const std::uint32_t index =
      static_cast<std::uint32_t>(shard.slots[shard.find(key, static_cast<std::uint32_t>(hash))]) - 1;
  if (index >= shard.spheres.back()) return std::nullopt;
  return std::ranges::upper_bound(shard.spheres, index) - shard.spheres.begin() - 1;
}

void Ball::for_each_on_rim(const std::function<void(std::string_view)>& visit) const {
  for (const Shard& shard : shards_) {
    for (std::uint32_t i = shard.spheres[shard.spheres.size() - 2]; i < shard.spheres.back(); ++i)
      visit(shard[i]);
  }
}

}  // namespace britton::detail
