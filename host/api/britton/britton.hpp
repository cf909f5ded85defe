// This is the library's whole public interface. Every object here is immutable, and may be used from several
// threads at once. docs/libraries.md introduces it.
#pragma once

#include <atomic>
#include <chrono>
#include <compare>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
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

/// Bounds the searches for a method in a presented group, as --max-search and --max-states do; 0 is their
/// default.
struct Search {
  std::uint64_t max_steps = 0;
  std::uint64_t max_states = 0;
  /// Set it from any thread, and the constructor soon throws Error. Options::stop ends a later search.
  std::shared_ptr<std::atomic<bool>> stop{};
};

/// One printed line: its first word, and the rest. Where the answer is a value, that is the verdict.
struct Answer {
  std::string verdict;
  std::string detail;
};

/// A row of `britton cogrowth`, in decimal.
struct TrivialWords {
  std::string words;
  std::string reduced_words;
};

/// A row of `britton survey`, as it is printed. After the order "error", only the detail is set.
struct Survey {
  std::string order;
  std::string abelianisation;
  std::string hyperbolic;
  std::string method;
  std::string detail;  ///< The cause of an error, or of what is "unknown".
};

/// One row for each text, over all cores. A text may have several lines, and `search` holds for each group.
[[nodiscard]] std::vector<Survey> survey(std::span<const std::string> groups, const Search& search = {},
                                         const Options& options = {});

class Group;

namespace detail {
struct GroupState;
struct WordValue;
struct Number;
struct Access;
}  // namespace detail

/// An element, held as a reduced word. Copies share it. An operation costs about the size of its operands,
/// and throws Error past a limit of the group.
class Word {
 public:
  // There is no move, which would leave a Word without a value.
  Word(const Word&) = default;
  Word& operator=(const Word&) = default;
  ~Word() = default;

  /// What `reduce` prints, made when it is first asked for. It reads back in, and may have definitions in
  /// front.
  [[nodiscard]] const std::string& text() const;

  [[nodiscard]] bool is_trivial() const;
  [[nodiscard]] Word inverse() const;

  /// `exponent` is an integer expression, such as "2^100 - 1".
  [[nodiscard]] Word pow(std::string_view exponent) const;

  /// These throw Error for words of two groups. u / v is u v^-1.
  Word operator*(const Word& other) const;
  Word operator/(const Word& other) const;
  bool operator==(const Word& other) const;

  /// The same for equal elements, even without Group::has_normal_form().
  [[nodiscard]] std::size_t hash() const;

 private:
  friend class Group;
  friend struct detail::Access;
  explicit Word(std::shared_ptr<const detail::WordValue> element) : element_(std::move(element)) {}

  std::shared_ptr<const detail::WordValue> element_;
};

class Group {
 public:
  /// Takes what --group does. For a general presentation, the first queries that need a method search for
  /// it. The constructor searches only if it has a structure file to write.
  explicit Group(std::string_view spelling = "G(1,2)", const std::string& structure_file = "");
  Group(std::string_view spelling, const std::string& structure_file, const Search& search);
  /// With --search-time.
  Group(std::string_view spelling, const std::string& structure_file, const Search& search,
        std::chrono::duration<double> search_time);

  /// What `calc` and `ackermann` work in.
  static Group numbers(int base = 2);
  static Group ackermann();

  /// Another Group, whose queries have a different limit. `option` is one such as "max-circuit".
  [[nodiscard]] Group with_limit(std::string_view option, std::uint64_t value) const;

  [[nodiscard]] std::string name() const;
  /// Empty, unless the presentation was read in one way and its writer may well have meant another.
  [[nodiscard]] std::string warning() const;
  /// As `info` prints it. For a general presentation this searches until it has a complete one, or there is
  /// none.
  [[nodiscard]] std::string method() const;
  [[nodiscard]] std::vector<std::string> generators() const;

  /// Whether equal elements have equal Word::text(), however large they are.
  [[nodiscard]] bool has_normal_form() const;

  [[nodiscard]] bool is_trivial(std::string_view word, const Options& options = {}) const;

  /// Reads a word and reduces it.
  [[nodiscard]] Word reduce(std::string_view word, const Options& options = {}) const;

  /// A Z with Z^-1 u Z = v, if there is one. Throws Unknown if it has too many digits to be reduced.
  [[nodiscard]] std::optional<Word> conjugator(const Word& u, const Word& v,
                                               const Options& options = {}) const;

  /// The verdict alone, which needs no conjugator. For `ask` and `batch` this is the command
  /// "conjugate --verdict-only".
  [[nodiscard]] bool are_conjugate(const Word& u, const Word& v, const Options& options = {}) const;

  /// Any command on one query. Throws Error for the verdict `error`, and Unknown for `unknown`.
  [[nodiscard]] Answer ask(std::string_view command, std::string_view query,
                           const Options& options = {}) const;

  /// Any command on the lines of a file, over all cores: one answer a query, `error` and `unknown` among
  /// them.
  [[nodiscard]] std::vector<Answer> batch(std::string_view command, std::string_view lines,
                                          const Options& options = {}) const;

  /// How many elements there are of each length from 0, in decimal. In a finite group the radius may be left
  /// out. These three take only the threads and the flag of the options.
  [[nodiscard]] std::vector<std::string> growth(std::optional<std::size_t> radius,
                                                const Options& options = {}) const;
  /// The elements themselves, by length.
  [[nodiscard]] std::vector<std::vector<Word>> spheres(std::optional<std::size_t> radius,
                                                       const Options& options = {}) const;
  /// For each length from 0.
  [[nodiscard]] std::vector<TrivialWords> cogrowth(std::size_t length, const Options& options = {}) const;

  /// The words of `britton generate`.
  [[nodiscard]] std::vector<std::string> generate(std::string_view family, std::size_t length,
                                                  std::size_t count, std::uint64_t seed = 1) const;

  /// True of copies of one object.
  bool operator==(const Group&) const = default;

 private:
  friend struct detail::Access;
  explicit Group(std::shared_ptr<const detail::GroupState> state);

  std::shared_ptr<const detail::GroupState> group_;
};

/// An integer on a power circuit. Each operation costs the size of its operands' circuits, and throws Error
/// past the default limits or for two bases.
class Integer {
 public:
  Integer(std::int64_t value = 0, int base = 2);

  // As for Word.
  Integer(const Integer&) = default;
  Integer& operator=(const Integer&) = default;
  ~Integer() = default;

  /// Takes what `calc` does, such as "tower(100) - 1".
  static Integer parse(std::string_view expression, int base = 2);

  /// In decimal up to 1000 digits, and else an expression that parse reads.
  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] int base() const;

  Integer operator-() const { return Integer(0, base()) - *this; }
  Integer operator+(const Integer& other) const { return apply('+', other); }
  Integer operator-(const Integer& other) const { return apply('-', other); }
  Integer operator*(const Integer& other) const { return apply('*', other); }

  /// In [0, |other|).
  Integer operator%(const Integer& other) const { return apply('%', other); }
  [[nodiscard]] Integer pow(const Integer& exponent) const { return apply('^', exponent); }

  std::strong_ordering operator<=>(const Integer& other) const;
  bool operator==(const Integer& other) const { return std::is_eq(*this <=> other); }

 private:
  friend struct detail::Access;
  explicit Integer(std::shared_ptr<const detail::Number> number) : number_(std::move(number)) {}
  [[nodiscard]] Integer apply(char operation, const Integer& other) const;

  std::shared_ptr<const detail::Number> number_;
};

namespace detail {

/// Part of a file, with what a worker needs to answer it as if it had read the rest.
struct Piece {
  std::string file;
  std::uint64_t first_line = 1;
  std::vector<std::string> definitions;
  std::string text;
  bool may_be_table = false;
};

/// For the Python package and the tests of the same version only.
struct Access {
  class Splitter;
  struct Printed {
    std::string answers;
    std::string messages;
    bool has_errors = false;
    std::uint64_t unchecked = 0;  ///< Verdicts without a second opinion.
  };

  /// A matrix of integers with a word in each row, in which zeros stand for nothing.
  struct Rows {
    const void* data;
    std::size_t rows;
    std::size_t columns;
    std::ptrdiff_t row_bytes;
    std::ptrdiff_t column_bytes;
    std::size_t entry_bytes;
    bool is_signed;
  };

  struct ScalingRequest {
    std::vector<std::string> families;
    std::vector<std::string> words;
    std::uint64_t from;
    std::uint64_t to;
    std::uint64_t seed;
    std::uint32_t leaf_size;
    std::string schedule;
    std::vector<int> threads;
  };
  struct Cell {
    std::string_view column;
    std::string value;
    bool is_text;
  };

  /// From now on, this flag stops what the calling thread does with words and integers.
  static void stop_with(const std::atomic<bool>* stop);

  /// From now on, the calling thread's queries add to these counts, by the name of the stage that decides
  /// them. Null ends that.
  static void count_stages_in(std::map<std::string, std::uint64_t>* counts);

  /// Makes the same group again, even after its file has changed.
  static std::string source(const britton::Group& group);

  /// What a command works in, if that is no group.
  static std::optional<britton::Group> stand_in_for(std::string_view command, int base, const Search& search,
                                                    double search_time);
  /// With such a stand-in.
  static std::vector<Survey> survey(const britton::Group& stand_in, std::span<const std::string> groups,
                                    const Options& options);
  /// What precedes a command's first record in CSV.
  static std::string csv_header(std::string_view command);

  /// For a query `u ~ v`, whose words need not have reduced forms.
  static std::optional<britton::Word> conjugator(const britton::Group& group, std::string_view query,
                                                 const Options& options);

  /// Whether even a short query might start a long search: for `reduce`, or else for `solve`.
  static bool may_search(const britton::Group& group, bool for_forms);

  /// Whether a few operations on it are over at once.
  static bool is_short(const britton::Word& word);
  static britton::Word power(const britton::Word& word, std::int64_t exponent);
  /// Of the normal form, each with the place of its generator among Group::generators().
  static std::vector<std::pair<std::size_t, Integer>> syllables(const britton::Word& word);
  /// Nothing may also stand for a number that would just fit.
  static std::optional<std::int64_t> machine_word(const Integer& number);

  /// Whether each word is trivial; throws for the first that has no verdict. An item is one query or some
  /// definitions, unless the items are the lines of a file: by `are_lines`, or by their line ends.
  static std::vector<std::uint8_t> solve(const britton::Group& group, std::span<const std::string_view> items,
                                         bool are_lines, const Options& options);
  /// The same for the queries of a file with this text.
  static std::vector<std::uint8_t> solve(const britton::Group& group, std::string_view text,
                                         const Options& options);
  /// Nothing if the group has too many generators for this.
  static std::optional<std::vector<std::uint8_t>> solve(const britton::Group& group, const Rows& rows,
                                                        const Options& options);

  static std::vector<std::vector<Cell>> scaling(const britton::Group& group, const ScalingRequest& request,
                                                const Options& options);

  static std::shared_ptr<Splitter> open(const std::string& path, const std::optional<std::string>& column,
                                        std::uint64_t max_line_length, bool holds_groups = false);
  /// Whether a record of format 1 still counts the pieces of this file rightly.
  static bool has_queries_as_in_format_1(const std::string& path);
  static std::optional<Piece> next(Splitter& splitter, std::size_t bytes);
  static Printed answer(const britton::Group& group, std::string_view command, std::string_view format,
                        const Piece& piece, const Options& options);
};

}  // namespace detail
}  // namespace britton

template <>
struct std::hash<britton::Word> {
  std::size_t operator()(const britton::Word& word) const { return word.hash(); }
};

#pragma GCC visibility pop
