// Defines a stage, which takes the open queries of a span, decides those that it can, and leaves the rest.
// stages.cpp says which stages a job has, and in which order.
#pragma once

#include "host/query/queries.hpp"

namespace britton::detail {

/// A span of queries on its way through the stages.
struct Passage {
  const Job& job;
  const Queries& queries;
  Answers& answers;
  OpenWords open_words;
  KeptDesk& desk;
  Budget& budget;  ///< For work off the desk. Whoever reads its clock restarts that first.
};

/// One thread's.
class Stage {
 public:
  /// A stage that takes only flat words gives `least_bytes`, as a WordStage does.
  explicit Stage(std::string_view name, std::optional<std::size_t> least_bytes = {})
      : name_(name), least_bytes_(least_bytes) {}
  virtual ~Stage() = default;

  /// For --stats.
  [[nodiscard]] std::string_view name() const { return name_; }

  /// Not virtual, so that a single short query passes most stages in a few instructions.
  [[nodiscard]] bool has_work(const OpenWords& words) const {
    return !least_bytes_ || (words.size() > 0 && words.all.text().size() >= *least_bytes_);
  }

  /// The last stage of a list leaves nothing open but flat words with an outcome.
  virtual void decide(const Passage& passage) = 0;

 private:
  std::string_view name_;
  std::optional<std::size_t> least_bytes_;
};

}  // namespace britton::detail
