#include "host/api/britton/britton.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/batch/catalogue.hpp"
#include "host/batch/pipeline.hpp"
#include "host/words/lines.hpp"

namespace britton {
namespace {

/// The one place where the library's own exceptions become the public ones.
template <class Call>
auto translating(Call call) {
  try {
    return call();
  } catch (const Error&) {
    throw;
  } catch (const std::runtime_error& error) {
    throw Error(error.what());
  }
}

template <class Value, std::size_t count>
Value choose(const std::array<std::pair<std::string_view, Value>, count>& choices, std::string_view name) {
  for (const auto& [known, value] : choices) {
    if (known == name) return value;
  }
  throw Error(fmt::format("there is no engine or format '{}'", detail::excerpt(name)));
}

detail::Job make_job(std::shared_ptr<const detail::Group> group, std::string_view command,
                     const Options& options) {
  if (options.threads > detail::max_threads)
    throw Error(fmt::format("there may be at most {} threads", detail::max_threads));
  if (options.time_limit && !(*options.time_limit > 0)) throw Error("the time limit must be positive");
  detail::Job job;
  job.group = std::move(group);
  job.command = &detail::find_command(command);
  job.engine = choose(detail::engine_names, options.engine);
  job.threads = options.threads;
  job.leaf_size = options.leaf_size;
  job.time_limit = options.time_limit;
  job.tietze = options.tietze;
  job.blank_is_identity = options.blank_is_identity;
  job.explain = options.explain;
  job.cross_check = options.cross_check;
  job.stop = options.stop.get();
  return job;
}

detail::Access::Printed run(const detail::Job& job, const detail::Input& input) {
  detail::Access::Printed printed;
  detail::run_batch(job, {&input, 1},
                    [&](std::string_view answers, std::string_view messages, const detail::Tally&) {
                      printed.answers += answers;
                      printed.messages += messages;
                    });
  return printed;
}

/// A printed value with its definitions, as the definition of a name that no generator is likely to have.
std::string named(std::string_view name, std::string_view text) {
  const std::size_t split = text.rfind(';') + 1;
  return fmt::format("{}{}:={};", text.substr(0, split), name, text.substr(split));
}

std::string operands(std::string_view left, std::string_view operation, std::string_view right) {
  return fmt::format("{}{}_left_{}_right_", named("_left_", left), named("_right_", right), operation);
}

}  // namespace

Group::Group(std::string_view spelling, const std::string& structure_file)
    : group_(translating([&] {
        detail::SearchOptions options;
        options.structure_file = structure_file;
        return detail::make_group(spelling, options, "length");
      })) {}

Group Group::numbers(int base) {
  return Group(translating([&] { return detail::numbers_in_base(base); }));
}
Group Group::ackermann() { return Group(detail::ackermann_functions()); }

std::string Group::name() const { return group_->name; }
std::string Group::method() const { return group_->method; }
bool Group::has_normal_form() const { return group_->has_normal_form; }

std::vector<std::string> Group::generators() const {
  std::vector<std::string> names;
  for (const detail::Alphabet::Alias& generator : group_->alphabet.generators())
    names.push_back(generator.name);
  return names;
}

std::vector<Answer> Group::batch(std::string_view command, std::string_view lines,
                                 const Options& options) const {
  const std::string printed = translating([&] {
    const detail::Job job = make_job(group_, command, options);
    if (lines.empty()) detail::check_job(job);
    return run(job, detail::text_input("<text>", std::string(lines))).answers;
  });
  std::vector<Answer> answers;
  for (std::string_view rest = printed; !rest.empty(); rest.remove_prefix(rest.find('\n') + 1)) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    const std::size_t end = command == "draw" && !line.starts_with("error ") && !line.starts_with("unknown ")
                                ? line.size()
                                : std::min(line.find(' '), line.size());
    answers.push_back(
        {std::string(line.substr(0, end)), std::string(line.substr(std::min(end + 1, line.size())))});
  }
  return answers;
}

Answer Group::ask(std::string_view command, std::string_view query, const Options& options) const {
  Options alone = options;
  if (options.threads == 0 && options.engine != "tbb") alone.threads = 1;
  const std::vector<Answer> answers = batch(command, query.empty() ? "1" : query, alone);
  if (answers.size() != 1) throw Error(fmt::format("expected one query, found {}", answers.size()));
  if (answers[0].verdict == "error") throw Error(answers[0].detail);
  if (answers[0].verdict == "unknown") throw Unknown(answers[0].detail);
  return answers[0];
}

bool Group::is_trivial(std::string_view word, const Options& options) const {
  return ask("solve", word, options).verdict == "trivial";
}

Word Group::reduce(std::string_view word, const Options& options) const {
  return {*this, ask("reduce", word, options).verdict};
}

std::optional<Word> Group::conjugator(const Word& u, const Word& v, const Options& options) const {
  if (*u.group_ != *this || *v.group_ != *this) throw Error("the words belong to different groups");
  const Answer answer = ask("conjugate", operands(u.text(), "~", v.text()), options);
  return answer.verdict == "conjugate" ? std::optional(reduce(answer.detail, options)) : std::nullopt;
}

std::vector<std::string> Group::generate(std::string_view family, std::size_t length, std::size_t count,
                                         std::uint64_t seed) const {
  const detail::Workload workload = translating([&] { return group_->workload(family); });
  detail::Random random(seed);
  std::vector<std::string> words;
  for (std::size_t i = 0; i < count; ++i)
    words.push_back(workload.make(random, std::max<std::size_t>(length, 1), i % 2 == 1).text);
  return words;
}

Word::Word(const Group& group, std::string text)
    : group_(std::make_shared<const Group>(group)), text_(std::move(text)) {}

Word Word::pow(std::string_view exponent) const { return group_->reduce(operands(text_, "^", exponent)); }

Word Word::operator*(const Word& other) const {
  if (*group_ != *other.group_) throw Error("the words belong to different groups");
  return group_->reduce(operands(text_, "*", other.text_));
}

bool Word::operator==(const Word& other) const {
  if (*group_ != *other.group_) throw Error("the words belong to different groups");
  return text_ == other.text_ ||
         (!group_->has_normal_form() && group_->is_trivial(operands(text_, "=", other.text_)));
}

Integer Integer::parse(std::string_view expression, int base) {
  Integer result(0, base);
  result.text_ = Group::numbers(base).ask("calc", expression).verdict;
  if (result.text_ == "true" || result.text_ == "false") throw Error("expected a number, found a comparison");
  return result;
}

Integer Integer::apply(std::string_view operation, const Integer& other) const {
  // A number in decimal means the same in every base.
  const auto is_decimal = [](const Integer& x) {
    return x.text_.find_first_not_of("-0123456789") == std::string::npos;
  };
  if (base_ != other.base_ && !is_decimal(*this) && !is_decimal(other))
    throw Error("the integers have different bases");
  return parse(operands(text_, operation, other.text_), is_decimal(other) ? base_ : other.base_);
}

std::strong_ordering Integer::operator<=>(const Integer& other) const {
  const Integer difference = *this - other;
  if (difference.text_ == "0") return std::strong_ordering::equal;
  return difference.text_[difference.text_.rfind(';') + 1] == '-' ? std::strong_ordering::less
                                                                  : std::strong_ordering::greater;
}

namespace detail {

class Access::Splitter {
 public:
  explicit Splitter(const std::string& path)
      : source(decoded(file_source(path), path)), blocks(*source, Limits{}.line_length, false) {
    next.file = path;
  }

  std::unique_ptr<Source> source;
  BlockReader blocks;
  Piece next;
};

std::shared_ptr<Access::Splitter> Access::open(const std::string& path) {
  return translating([&] { return std::make_shared<Splitter>(path); });
}

std::optional<Piece> Access::next(Splitter& splitter, std::size_t bytes) {
  FlatStack<char> block;
  const std::uint64_t lines = translating([&] { return splitter.blocks.read(block, bytes); });
  if (lines == 0) return std::nullopt;
  Piece piece = splitter.next;
  piece.text.assign(block.data(), block.size());
  splitter.next.first_line += lines;
  LineSplitter logical(piece.text.find(':') == std::string::npos ? std::string_view() : piece.text, 1);
  for (Line line; logical.next(line);) {
    if (classify(line, false) == LineKind::definitions) splitter.next.definitions.emplace_back(line.text);
  }
  return piece;
}

Access::Printed Access::answer(const britton::Group& group, std::string_view command, std::string_view format,
                               const Piece& piece, const Options& options) {
  return translating([&] {
    Job job = make_job(group.group_, command, options);
    job.format = choose(format_names, format);
    // The mark keeps the first bytes from being taken for another encoding's.
    Input input = text_input(piece.file, "\uFEFF" + piece.text);
    input.first_line = piece.first_line;
    input.definitions = piece.definitions;
    return run(job, input);
  });
}

}  // namespace detail
}  // namespace britton
