// Defines the answer to one query, as it travels from a stage to the edge where it is printed or returned.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "host/words/portable.hpp"

namespace britton::detail {

/// The first word of a printed answer. It is empty where the answer is only a value.
struct Verdict {
  std::string_view word{};
  bool is_yes = false;

  bool operator==(const Verdict&) const = default;
};

/// A word or a number that has left its workspace.
struct Value {
  PortableWord word;   ///< A number is the exponent of its only factor.
  std::string prefix;  ///< For the names of definitions, if it is printed: no name in the query starts so.
};

struct Answer {
  enum class Status : std::uint8_t { decided, unknown, error };

  static Answer unknown(std::string cause) { return {{"unknown"}, std::move(cause), Status::unknown}; }
  static Answer error(std::string cause) { return {{"error"}, std::move(cause), Status::error}; }

  Verdict verdict{};
  std::string text{};  ///< A value as it is printed, an explanation, or the cause of a failure.
  Status status = Status::decided;
  std::optional<Value> value{};  ///< In place of its text, if the job asks for values.
  /// One for each of Command::columns, unless the query has failed. The text is then a remark on them.
  std::vector<std::string> fields{};

  [[nodiscard]] bool is_decided() const { return status == Status::decided; }

  /// The two fields of a record.
  [[nodiscard]] std::string_view head() const {
    return verdict.word.empty() ? std::string_view(text) : verdict.word;
  }
  [[nodiscard]] std::string_view detail() const {
    return verdict.word.empty() ? std::string_view() : std::string_view(text);
  }
};

}  // namespace britton::detail
