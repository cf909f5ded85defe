// Lists the elements of a group by their distance from a centre, one sphere at a time.
//
// The keys are spread over shards by their hash, and compared in full. A sphere grows in rounds: the threads
// first multiply some elements of the last sphere, and then each enters the products of whole shards. They
// are entered in the order of their factors, so the order of the elements does not depend on the threads.
#pragma once

#include "host/base/shelf.hpp"
#include "host/counting/multiplier.hpp"

namespace britton::detail {

/// The methods throw as a Multiplier does, and the ball is then of no further use.
class Ball {
 public:
  struct Plan {
    bool is_parallel = false;
    /// If not, it may forget all spheres but the last two, which are enough to find the next.
    bool keeps_all = true;
    std::uint64_t most_elements = ~std::uint64_t{0};
    /// Told now and then what share of a sphere has been multiplied.
    std::function<void(double)> progress{};
  };

  /// The multipliers are for the group, and may serve other balls too.
  Ball(const GroupSpec& group, Shelf<Multiplier>& multipliers, std::string_view centre, Plan plan);

  [[nodiscard]] std::size_t radius() const { return sizes_.size() - 1; }
  /// Of each sphere.
  [[nodiscard]] const std::vector<std::uint64_t>& sizes() const { return sizes_; }
  /// Of the elements that it holds, and how many those are.
  [[nodiscard]] std::size_t bytes() const;
  [[nodiscard]] std::uint64_t held() const;

  /// Adds a sphere. Returns false if it would then have too many elements, and from then on stays as it was.
  ///
  /// `edges` gets the number of each product of the old last sphere with a letter. The elements are numbered
  /// as `for_each_on_rim` shows them, from the centre on. Only a ball that keeps all has numbers.
  bool grow(const Budget& budget, PlainArray<std::uint32_t>* edges = nullptr);
  /// The same edges, but those that lead outside are `outside`.
  void trace_rim(const Budget& budget, PlainArray<std::uint32_t>& edges);
  static constexpr std::uint32_t outside = ~std::uint32_t{0};

  /// For a ball that keeps all. Nothing if the element lies outside.
  [[nodiscard]] std::optional<std::size_t> distance(std::string_view key) const;

  /// Shows the keys of the last sphere.
  void for_each_on_rim(const std::function<void(std::string_view)>& visit) const;

 private:
  /// Some elements, in the order in which they came.
  struct Shard {
    PlainArray<char> keys;
    PlainArray<std::uint32_t> starts;    ///< Of each key, and of the next.
    std::vector<std::uint64_t> slots;    ///< A hash above an element's index plus one, or 0. Linear probing.
    std::vector<std::uint32_t> spheres;  ///< Where each begins that it still has, and where the last ends.
    std::vector<std::uint64_t> numbers;  ///< Of the first element of each.

    [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(starts.size() - 1); }
    std::string_view operator[](std::uint32_t i) const {
      return {keys.data() + starts[i], starts[i + 1] - starts[i]};
    }
    /// The slot that has the key, or the empty one at which its search ends.
    [[nodiscard]] std::size_t find(std::string_view key, std::uint32_t hash) const;
    /// The index of the key, which is added if it is new.
    std::uint32_t enter(std::string_view key, std::uint32_t hash);
    /// Rebuilds the slots, without the first elements.
    void rehash(std::size_t count, std::uint32_t dropped);
    void forget_inner_spheres();
  };

  /// Some neighbouring elements of the last sphere, and their products.
  struct Task {
    struct Product {
      std::uint32_t hash;
      std::uint32_t index;
    };

    std::size_t shard = 0;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
    std::uint64_t first_edge = 0;
    PlainArray<char> keys;
    PlainArray<std::size_t> starts;
    std::vector<std::vector<Product>> by_shard;
  };

  [[nodiscard]] std::size_t shard_of(std::uint64_t hash) const { return hash >> 32 & (shards_.size() - 1); }
  void for_each_index(std::size_t count, const std::function<void(std::size_t)>& body) const;
  bool multiply_rim(const Budget& budget, bool adds, PlainArray<std::uint32_t>* edges);
  void multiply(Task& task, const Budget& budget);
  void enter(std::size_t shard, std::span<const Task> tasks, bool adds, PlainArray<std::uint32_t>* edges);
  void close_sphere();
  void number(std::span<std::uint32_t> edges) const;

  const GroupSpec* group_;
  Shelf<Multiplier>* multipliers_;
  Plan plan_;
  std::size_t letters_;
  std::vector<Shard> shards_;
  std::vector<Task> tasks_;
  std::vector<std::uint64_t> sizes_;
  std::uint64_t total_ = 0;  ///< Of those.
  bool is_full_ = false;
};

}  // namespace britton::detail
