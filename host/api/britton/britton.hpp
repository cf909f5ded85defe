// The library's public interface. Every object here is immutable, and may be used from several threads.
#pragma once

#include <atomic>
#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)

namespace britton {

/// A query cannot be read or is past a limit, or a group or engine cannot be used. The text is the command
/// line's.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Thrown where a call has to return a value and the verdict is `unknown`.
class Unknown : public Error {
 public:
  using Error::Error;
};

/// As on the command line.
struct Options {
  std::string engine = "auto";  ///< The list of --devices may follow a colon, as in "cuda:0,1".
  unsigned threads = 0;         ///< 0 is all cores.
  unsigned leaf_size = 0;
  std::optional<double> time_limit{};
  bool tietze = false;
  bool blank_is_identity = false;
  bool explain = false;
  bool cross_check = false;

  /// Set it from any thread, and the call soon throws Error.
  std::shared_ptr<std::atomic<bool>> stop{};
};

/// Bounds the search for an automatic structure, as --max-search and --max-states do; 0 is their default.
struct Search {
  std::uint64_t max_steps = 0;
  std::uint64_t max_states = 0;
  /// Set it from any thread, and the constructor soon throws Error.
  std::shared_ptr<std::atomic<bool>> stop{};
};

/// One printed line: its first word, and the rest. Where the answer is a value, that is the verdict.
struct Answer {
  std::string verdict;
  std::string detail;
};

class Group;

/// An element, held as its reduced word.
class Word {
 public:
  /// It reads back in, and may have definitions in front.
  [[nodiscard]] const std::string& text() const { return text_; }

  [[nodiscard]] Word inverse() const { return pow("-1"); }

  /// `exponent` is an integer expression, such as "2^100 - 1".
  [[nodiscard]] Word pow(std::string_view exponent) const;

  /// These throw Error for words of two groups.
  Word operator*(const Word& other) const;
  bool operator==(const Word& other) const;

 private:
  friend class Group;
  Word(const Group& group, std::string text);

  std::shared_ptr<const Group> group_;
  std::string text_;
};

namespace detail {
struct GroupSpec;
struct Access;
}  // namespace detail

class Group {
 public:
  /// Takes what --group does. For a general presentation this searches for an automatic structure.
  explicit Group(std::string_view spelling = "G(1,2)", const std::string& structure_file = "");
  Group(std::string_view spelling, const std::string& structure_file, const Search& search);

  /// What `calc` and `ackermann` work in.
  static Group numbers(int base = 2);
  static Group ackermann();

  /// Another Group, whose queries have a different limit. `option` is one such as "max-circuit".
  [[nodiscard]] Group with_limit(std::string_view option, std::uint64_t value) const;

  [[nodiscard]] std::string name() const;
  [[nodiscard]] std::string method() const;
  [[nodiscard]] std::vector<std::string> generators() const;

  /// Whether equal elements have equal Word::text().
  [[nodiscard]] bool has_normal_form() const;

  [[nodiscard]] bool is_trivial(std::string_view word, const Options& options = {}) const;

  /// Reads a word and reduces it.
  [[nodiscard]] Word reduce(std::string_view word, const Options& options = {}) const;

  /// A Z with Z^-1 u Z = v, if there is one.
  [[nodiscard]] std::optional<Word> conjugator(const Word& u, const Word& v,
                                               const Options& options = {}) const;

  /// Any command on one query. Throws Error for the verdict `error`, and Unknown for `unknown`.
  [[nodiscard]] Answer ask(std::string_view command, std::string_view query,
                           const Options& options = {}) const;

  /// Any command on the lines of a file, over all cores: one answer a query, `error` and `unknown` among
  /// them.
  [[nodiscard]] std::vector<Answer> batch(std::string_view command, std::string_view lines,
                                          const Options& options = {}) const;

  /// The words of `britton generate`.
  [[nodiscard]] std::vector<std::string> generate(std::string_view family, std::size_t length,
                                                  std::size_t count, std::uint64_t seed = 1) const;

  /// True of copies of one object.
  bool operator==(const Group&) const = default;

 private:
  friend struct detail::Access;
  explicit Group(const detail::GroupSpec& group);

  std::shared_ptr<const detail::GroupSpec> group_;
};

/// An integer on a power circuit. Each operation costs the size of its operands' circuits, and throws Error
/// past the default limits or for two bases.
class Integer {
 public:
  Integer(std::int64_t value = 0, int base = 2) : text_(std::to_string(value)), base_(base) {}

  /// Takes what `calc` does, such as "tower(100) - 1".
  static Integer parse(std::string_view expression, int base = 2);

  /// In decimal up to 1000 digits, and else an expression that parse reads.
  [[nodiscard]] const std::string& text() const { return text_; }

  Integer operator-() const { return Integer(0, base_) - *this; }
  Integer operator+(const Integer& other) const { return apply("+", other); }
  Integer operator-(const Integer& other) const { return apply("-", other); }
  Integer operator*(const Integer& other) const { return apply("*", other); }

  /// In [0, |other|).
  Integer operator%(const Integer& other) const { return apply(" mod ", other); }
  [[nodiscard]] Integer pow(const Integer& exponent) const { return apply("^", exponent); }

  std::strong_ordering operator<=>(const Integer& other) const;
  bool operator==(const Integer& other) const { return std::is_eq(*this <=> other); }

 private:
  [[nodiscard]] Integer apply(std::string_view operation, const Integer& other) const;

  std::string text_;
  int base_;
};

namespace detail {

/// Part of a file, with what a worker needs to answer it as if it had read the rest.
struct Piece {
  std::string file;
  std::uint64_t first_line = 1;
  std::vector<std::string> definitions;
  std::string text;
};

/// For the Python package of the same version only.
struct Access {
  class Splitter;
  struct Printed {
    std::string answers;
    std::string messages;
  };

  static std::shared_ptr<Splitter> open(const std::string& path, std::uint64_t max_line_length);
  static std::optional<Piece> next(Splitter& splitter, std::size_t bytes);
  static Printed answer(const britton::Group& group, std::string_view command, std::string_view format,
                        const Piece& piece, const Options& options);
};

}  // namespace detail
}  // namespace britton

#pragma GCC visibility pop
