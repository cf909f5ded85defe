#include "host/api/britton/britton.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/api/operands.hpp"
#include "host/batch/pipeline.hpp"
#include "host/groups/catalogue.hpp"
#include "host/io/blocks.hpp"
#include "host/io/lines.hpp"
#include "host/words/line_kind.hpp"

namespace britton {
namespace {

using detail::operands;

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

/// What every britton::Group points to.
struct Limited : detail::GroupSpec {
  detail::Limits limits{};
  std::shared_ptr<detail::DevicePools> devices = std::make_shared<detail::DevicePools>();
};

const Limited& limited(const std::shared_ptr<const detail::GroupSpec>& group) {
  return static_cast<const Limited&>(*group);
}

detail::SearchOptions search_options(const std::string& structure_file, const Search& search) {
  detail::SearchOptions options;
  options.structure_file = structure_file;
  if (search.max_steps > 0) options.steps = search.max_steps;
  if (search.max_states > 0) options.states = search.max_states;
  options.stop = search.stop.get();
  return options;
}

detail::Job make_job(const std::shared_ptr<const detail::GroupSpec>& group, std::string_view command,
                     const Options& options) {
  if (options.threads > detail::max_threads)
    throw Error(fmt::format("there may be at most {} threads", detail::max_threads));
  if (options.time_limit && !(*options.time_limit > 0)) throw Error("the time limit must be positive");
  detail::Job job;
  // All words of one Group are reduced by one method, so that equal elements print alike.
  job.group = group->recognised && (command == "conjugate" || command == "draw") ? group->recognised : group;
  job.limits = limited(group).limits;
  job.command = &detail::find_command(command);
  const std::size_t colon = options.engine.find(':');
  job.engine = choose(detail::engine_names, options.engine.substr(0, colon));
  if (colon != std::string::npos) job.devices = detail::DeviceChoice(options.engine.substr(colon + 1));
  job.kept_devices = limited(group).devices;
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

}  // namespace

Group::Group(const detail::GroupSpec& group) : group_(std::make_shared<const Limited>(Limited{group})) {}

Group::Group(std::string_view spelling, const std::string& structure_file)
    : Group(spelling, structure_file, {}) {}

Group::Group(std::string_view spelling, const std::string& structure_file, const Search& search)
    : Group(*translating(
          [&] { return detail::make_group(spelling, search_options(structure_file, search), "length"); })) {}

Group Group::numbers(int base) {
  return Group(*translating([&] { return detail::numbers_in_base(base); }));
}

Group Group::ackermann() { return Group(*detail::ackermann_functions()); }

Group Group::with_limit(std::string_view option, std::uint64_t value) const {
  const auto* known =
      std::ranges::find(detail::limit_names, "--" + std::string(option), &detail::LimitName::option);
  if (known == detail::limit_names.end())
    throw Error(fmt::format("there is no limit '{}'", detail::excerpt(option)));
  if (value == 0 || value > detail::largest_limit) throw Error("a limit must be from 1 to 2^62");
  Limited changed = limited(group_);
  changed.limits.*known->limit = value;
  Group result = *this;
  result.group_ = std::make_shared<const Limited>(std::move(changed));
  return result;
}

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
  if (options.threads == 0 && !options.engine.starts_with("tbb")) alone.threads = 1;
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

namespace detail {

class Access::Splitter {
 public:
  Splitter(const std::string& path, std::uint64_t max_line_length)
      : source(decoded(file_source(path), path)),
        blocks(*source, max_line_length > 0 ? max_line_length : Limits{}.line_length, Cuts::fixed) {
    next.file = path;
  }

  std::unique_ptr<Source> source;
  BlockReader blocks;
  Piece next;
};

std::shared_ptr<Access::Splitter> Access::open(const std::string& path, std::uint64_t max_line_length) {
  return translating([&] { return std::make_shared<Splitter>(path, max_line_length); });
}

std::optional<Piece> Access::next(Splitter& splitter, std::size_t bytes) {
  FlatStack<char> block;
  if (!translating([&] { return splitter.blocks.read(block, bytes); })) return std::nullopt;
  Piece piece = splitter.next;
  piece.text.assign(block.data(), block.size());
  splitter.next.first_line += count_lines(piece.text, splitter.blocks.facts());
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
    if (const auto& family = group.group_->recognised; family && family->answers(command)) job.group = family;
    // The mark keeps the first bytes from being taken for another encoding's.
    Input input = text_input(piece.file, "\uFEFF" + piece.text);
    input.first_line = piece.first_line;
    input.definitions = piece.definitions;
    return run(job, input);
  });
}

}  // namespace detail
}  // namespace britton
