// Gathers the queries that are answered together, which are those of a block or just one, and holds their
// answers. Flat words stay in arrays from here to the output. Only the other lines become objects.
#pragma once

#include <map>

#include "host/query/job.hpp"
#include "host/syntax/flat_reader.hpp"

namespace britton::detail {

/// A line that needs the parser: a query, or definitions whose errors are to be reported.
struct QueryLine {
  Line line;
  bool is_query = true;
  std::size_t definitions = 0;   ///< How many lines of definitions precede it in its file.
  std::size_t words_before = 0;  ///< How many of the flat words precede it.
  /// If set, this gives the operands in place of the text.
  const std::function<Operands(Desk&)>* operands = nullptr;
};

/// What the lines of an input hold.
enum class Content : std::uint8_t { text, letters };

class Queries {
 public:
  /// The job must outlive this.
  explicit Queries(const Job& job);

  /// Starts again, behind so many lines of a file's definitions. `definitions` may be null if there are none.
  void begin(const std::shared_ptr<const Definitions>& definitions = {}, std::size_t before = 0,
             Content content = Content::text);

  /// Drops the queries, and the room of a long one.
  void clear();

  /// Its text must stay until the answers have been used, unless it was joined from several lines. Returns
  /// whether it had one byte for each letter, so that `add_plain_lines` is worth a try.
  bool add_query(const Line& line);
  /// It must be the next line of the file's definitions.
  void add_definitions(const Line& line);
  void add_operands(const std::function<Operands(Desk&)>& operands);

  /// Takes the splitter's next lines for as long as they have one byte for each letter, and returns how many.
  /// It adds one in `step` of them, beginning after `skipped`.
  std::size_t add_plain_lines(LineSplitter& splitter, std::uint64_t skipped, std::uint64_t step);

  /// What a device needs to find such lines by itself. Nothing if there can be none.
  [[nodiscard]] std::optional<bulk::ByteMeanings> byte_meanings() const;
  [[nodiscard]] std::uint64_t longest_word() const { return longest_word_; }
  /// Takes the splitter's next lines for as long as the device has decided them, and returns how many.
  /// `whole` is that splitter at the start of the device's text. The verdicts must stay like a text.
  std::size_t add_decided_lines(LineSplitter& splitter, const LineSplitter& whole, const LineVerdicts& found);

  Memory memory = Memory::shared;

  [[nodiscard]] const WordArray& words() const { return words_; }
  [[nodiscard]] const std::vector<QueryLine>& lines() const { return lines_; }
  [[nodiscard]] const std::shared_ptr<const Definitions>& definitions() const { return definitions_; }

  /// Flat words on lines that follow each other.
  struct Stretch {
    std::size_t first_word = 0;
    std::uint64_t first_line = 0;
  };
  [[nodiscard]] const std::vector<Stretch>& stretches() const { return stretches_; }

  /// Lines that follow each other, and have been answered before they became queries.
  struct Decided {
    std::span<const Triviality> verdicts;
    std::uint64_t first_line = 0;
  };
  [[nodiscard]] const std::vector<Decided>& decided() const { return decided_; }

 private:
  [[nodiscard]] bool has_plain_letters() const {
    return content_ == Content::letters || reader_.has_plain_letters();
  }
  [[nodiscard]] bool takes_plain_lines() const {
    return takes_words() && (has_plain_letters() || reader_.names() != nullptr);
  }
  void note_definitions(std::string_view text);
  void note_words(std::size_t first, std::uint64_t line);
  bool add_spelt_word(std::string_view text);
  void add_line(Line line, bool is_query);
  [[nodiscard]] bool takes_words() const {
    // The names in a printed form depend on the definitions before it.
    return problem_ != nullptr ? !is_shadowed_ : has_short_forms_ && defined_ == 0;
  }

  const Command::WordProblem* problem_;
  bool has_short_forms_;
  std::uint64_t longest_word_;  ///< In bytes of its line.
  FlatReader reader_;
  Content content_ = Content::text;
  std::size_t spelt_words_ = 0;  ///< Since the last plain one.

  std::shared_ptr<const Definitions> definitions_;
  std::size_t defined_ = 0;
  bool is_shadowed_ = false;  ///< Whether one of those has a name that could be taken for a flat word.

  WordArray words_;
  WordArray offered_;  ///< Plain lines of which only some are wanted.
  std::vector<Stretch> stretches_;
  std::vector<Decided> decided_;
  std::vector<QueryLine> lines_;
  std::deque<std::string> joined_;
};

/// What has become of a line.
struct Outcome {
  std::optional<Answer> answer{};  ///< A query is open until this is set.
  std::vector<QueryError> errors{};
  bool is_by_shortcut = false;  ///< The shortcuts for programs are the same on every engine.

  void fail(const QueryError& error) {
    errors = {error};
    answer = Answer::error(error.what());
  }
};

struct Answers {
  PlainArray<Triviality> verdicts;          ///< For each flat word.
  std::map<std::size_t, Outcome> outcomes;  ///< Of the flat words whose verdict stays open.
  std::vector<Outcome> lines;               ///< For each of the other lines.

  /// For `reduce`: what is printed for each flat word with a verdict, in their order.
  WordArray forms;
};

/// Goes through them in the order of the input. `on_verdicts` gets those of flat words on lines that follow
/// each other, and the number of the first line. `on_outcome` gets any other line.
void for_each_answer(const Queries& queries, Answers& answers,
                     const std::function<void(std::span<const Triviality>, std::uint64_t)>& on_verdicts,
                     const std::function<void(const QueryLine&, Outcome&)>& on_outcome);

}  // namespace britton::detail
