// A group that is given by a presentation and has a proved shortlex automatic structure.
#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "host/automata/structure.hpp"
#include "host/groups/group.hpp"
#include "host/words/presentation.hpp"

namespace britton::detail {

struct SearchOptions {
  std::uint64_t steps = 3'000'000'000;
  std::uint64_t states = 4'000'000;
  std::string structure_file;  ///< Read if it exists, and else written.

  /// Told what is going on, a few times a second at least.
  std::function<void(const std::string&)> progress;
  /// Once it is set, making the group throws Stopped. It is not looked at afterwards.
  const std::atomic<bool>* stop = nullptr;
};

/// Shared between threads.
class Automatic {
 public:
  /// Throws UsageError with what was not proved.
  Automatic(const Presentation& presentation, SearchOptions options);

  Structure structure;
  Word syllables;  ///< By letter.

  [[nodiscard]] Letter letter(Syllable syllable) const {
    return letters_[2 * syllable.symbol + (syllable.exponent.sign() < 0 ? 1 : 0)];
  }

  /// The word differences that prove the group hyperbolic, or null, and then why_unproved() tells.
  /// Plain words need no such proof, so it is sought at the first call that is not stopped.
  const std::vector<Letters>* thin_bigons(const std::atomic<bool>* stop = nullptr) const;
  [[nodiscard]] const std::string& why_unproved() const { return why_unproved_; }

 private:
  template <class Search>
  void search(std::uint64_t steps, const std::atomic<bool>* stop, Search run) const;

  SearchOptions options_;
  Letters letters_;
  mutable std::mutex seeking_;
  mutable bool sought_ = false;
  mutable std::vector<Letters> differences_;
  mutable std::string why_unproved_;
};

/// Throws UsageError if no structure is found.
std::unique_ptr<GroupSpec> automatic_group(const Presentation& presentation, const SearchOptions& options);

}  // namespace britton::detail
