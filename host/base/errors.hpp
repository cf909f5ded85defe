// Defines the exceptions by which a query or a whole run can fail. The type of an exception decides whether
// the user sees `error`, `unknown`, or the end of the run.
#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>

namespace britton::detail {

/// One query has no answer. The rest of its batch goes on.
class QueryError : public std::runtime_error {
 public:
  explicit QueryError(const std::string& cause, std::optional<std::size_t> offset = {})
      : std::runtime_error(cause), offset_(offset) {}

  /// The byte of the query's text that is at fault.
  [[nodiscard]] std::size_t offset() const { return offset_.value_or(0); }

  /// Has no effect on an error that has its place already.
  void place_at(std::size_t offset) { offset_ = offset_.value_or(offset); }

 private:
  std::optional<std::size_t> offset_;
};

/// The query is past a stated limit.
class LimitError : public QueryError {
 public:
  using QueryError::QueryError;
};

/// What is thrown in place of an answer that fails its own check.
inline QueryError unconfirmed(const std::string& what) {
  return QueryError("the word problem did not confirm " + what + ". This is a bug; please report the query");
}

/// The answer is out of reach: the verdict is `unknown`, for this reason.
class Undecided : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Two elements are conjugate, but no conjugator can be written down and confirmed.
class NoWitness : public Undecided {
 public:
  NoWitness()
      : Undecided("they are conjugate, but no conjugator can be written down; --verdict-only needs none") {}
};

class TimeLimit : public Undecided {
 public:
  TimeLimit() : Undecided("time limit") {}
};

/// The caller has asked the whole run to stop.
class Stopped : public std::runtime_error {
 public:
  Stopped() : std::runtime_error("stopped") {}
};

/// Nothing can be answered: a wrong call, an unreadable file, an unusable group or engine.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace britton::detail
