// Defines what the public classes Group, Word and Integer hold inside. To calculate, they borrow a Desk from
// their group: one thread's circuit, parser and solver.
#pragma once

#include <atomic>
#include <memory>

#include "host/api/britton/britton.hpp"
#include "host/api/forks.hpp"
#include "host/base/shelf.hpp"
#include "host/query/catalogue.hpp"
#include "host/query/evaluator.hpp"
#include "host/words/portable.hpp"

namespace britton::detail {

/// The one way into the engine, and the place where its exceptions become the public ones.
template <class Call>
auto translating(Call call) {
  const LibraryCall inside;
  try {
    return call();
  } catch (const Error&) {
    throw;
  } catch (const Undecided& error) {
    throw Unknown(error.what());
  } catch (const std::runtime_error& error) {
    throw Error(error.what());
  }
}

/// Made when it is first asked for. Two threads may both make it, and then one result stays.
template <class T>
class Lazy {
 public:
  Lazy() = default;
  Lazy(const Lazy&) = delete;
  Lazy& operator=(const Lazy&) = delete;
  ~Lazy() { delete value_.load(std::memory_order_relaxed); }

  [[nodiscard]] const T* known() const { return value_.load(std::memory_order_acquire); }

  template <class Make>
  const T& get(Make make) const {
    const T* value = known();
    if (value != nullptr) return *value;
    auto made = std::make_unique<const T>(make());
    return value_.compare_exchange_strong(value, made.get(), std::memory_order_acq_rel) ? *made.release()
                                                                                        : *value;
  }

 private:
  mutable std::atomic<const T*> value_ = nullptr;
};

/// The flag that stops the calculations of this thread on words and integers; see Access::stop_with.
inline thread_local const std::atomic<bool>* value_stop = nullptr;

/// An evaluator for single queries, with all that it refers to.
struct Clerk {
  explicit Clerk(Job chosen) : job(std::move(chosen)), engines(job), evaluator(job, engines), queries(job) {}

  Job job;
  Engines engines;
  Evaluator evaluator;
  Queries queries;
};

/// What a britton::Group and its words point to.
struct GroupState {
  explicit GroupState(NamedGroup group, const Limits& allowed = {},
                      std::shared_ptr<DevicePools> pools = std::make_shared<DevicePools>())
      : named(std::move(group)),
        elements(*named.method_for(Ability::forms, Caller::library)),
        limits(allowed),
        devices(std::move(pools)) {}

  /// Runs `work` on a desk that no other thread has, and throws the public exceptions.
  template <class Work>
  auto on_a_desk(Work work) const {
    return translating([&] {
      const Budget budget(limits, {}, value_stop);
      std::unique_ptr<KeptDesk> desk = desks.take_or_make(elements, budget, false);
      desk->set_budget(budget);
      auto result = desk->attempt(0, work);
      if (desk->is_light()) desks.give_back(std::move(desk));
      return result;
    });
  }

  NamedGroup named;
  const GroupSpec& elements;  ///< The method of all its words, so that equal elements print alike.
  Limits limits;
  std::shared_ptr<DevicePools> devices;
  mutable Shelf<KeptDesk> desks;
  mutable std::vector<Shelf<Clerk>> clerks =
      std::vector<Shelf<Clerk>>(all_commands().size());  ///< By command.
};

struct WordValue {
  WordValue(std::shared_ptr<const GroupState> owner, PortableWord reduced, bool normal,
            std::string names = {})
      : group(std::move(owner)), word(std::move(reduced)), is_normal(normal), prefix(std::move(names)) {}

  /// What `reduce` prints. A product leaves it for later, since most are only multiplied again.
  [[nodiscard]] const PortableWord& normal_form() const;

  std::shared_ptr<const GroupState> group;
  PortableWord word;  ///< Reduced, and so empty for the identity.
  bool is_normal;
  std::string prefix;  ///< As in Value, or empty for the usual one.
  Lazy<PortableWord> normal_word;
  Lazy<std::uint64_t> hash;  ///< Only in a group without a normal form.
  Lazy<std::string> text;
};

struct Number {
  int base = 2;
  std::optional<std::int64_t> word;
  PortableWord large;  ///< Unless it is a machine word: the exponent of its only factor.
  Lazy<std::string> text;
};

std::shared_ptr<const Number> make_number(Workspace& workspace, Int value);

}  // namespace britton::detail
