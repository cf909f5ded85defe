#include "host/api/britton/britton.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/api/asking.hpp"

namespace britton {
namespace {

using detail::translating;

using State = std::shared_ptr<const detail::GroupState>;

State state_of(detail::NamedGroup group) {
  return std::make_shared<const detail::GroupState>(std::move(group));
}

State state_of(std::string_view spelling, const std::string& structure_file, const Search& search,
               std::optional<double> seconds) {
  const detail::SearchOptions options =
      detail::with_limits({.structure_file = structure_file}, search, seconds);
  return state_of(translating([&] { return detail::find_group(spelling, options); }));
}

Answer as_printed(const detail::Answer& answer) {
  return {std::string(answer.head()), std::string(answer.detail())};
}

/// The same word for another method of the same presentation, which may number and invert its generators.
detail::PortableWord carried(const detail::PortableWord& word, const detail::GroupSpec& from,
                             const detail::GroupSpec& to) {
  if (&from == &to) return word;
  detail::Word images(from.alphabet.rank());
  for (std::size_t place = 0; place < images.size(); ++place) {
    const auto [ours, is_ours_inverse] = from.alphabet.generator_at(place);
    const auto [theirs, is_theirs_inverse] = to.alphabet.generator_at(place);
    images[ours] = {theirs, detail::Int{is_ours_inverse == is_theirs_inverse ? 1 : -1}};
  }
  return word.relettered(images);
}

std::shared_ptr<const detail::WordValue> element_of(const State& group, detail::Answer reduced) {
  return std::make_shared<const detail::WordValue>(group, std::move(reduced.value->word), true,
                                                   std::move(reduced.value->prefix));
}

detail::Answer ask_conjugacy(const State& group, const detail::Request& request, const detail::WordValue& u,
                             const detail::WordValue& v, const Options& options) {
  if (u.group != group || v.group != group) throw Error("the words belong to different groups");
  const std::array forms{&u.normal_form(), &v.normal_form()};
  const auto operands = [&](detail::Desk& desk) {
    const auto on_desk = [&](const detail::PortableWord* form) {
      return detail::Word{carried(*form, group->elements, desk.group).as_one(desk.workspace)};
    };
    return detail::Operands{on_desk(forms[0]), on_desk(forms[1])};
  };
  return detail::ask(*group, request, operands, options);
}

/// Null if the answer has none.
std::shared_ptr<const detail::WordValue> conjugator_in(const State& group, const detail::Answer& answer,
                                                       Options options) {
  if (!answer.value) return nullptr;
  const detail::GroupSpec& method =
      *group->named.method_for(detail::Ability::conjugacy, detail::Caller::library);
  // The engine was chosen for the verdict. If the forms come from the search, it cannot reduce.
  if (&method != group->named.method_for(detail::Ability::forms, detail::Caller::library).get()) {
    options.engine = "auto";
    options.cross_check = false;
  }
  const auto operands = [&](detail::Desk& desk) {
    return detail::Operands{{carried(answer.value->word, method, desk.group).as_one(desk.workspace)}};
  };
  try {
    return element_of(group,
                      detail::ask(*group, detail::Request("reduce", detail::as_value), operands, options));
  } catch (const Error& error) {
    if (options.stop && *options.stop) throw;
    throw Unknown(fmt::format("they are conjugate, but the conjugator cannot be reduced: {}", error.what()));
  }
}

}  // namespace

Group::Group(std::shared_ptr<const detail::GroupState> state) : group_(std::move(state)) {}

Group::Group(std::string_view spelling, const std::string& structure_file)
    : Group(spelling, structure_file, {}) {}

Group::Group(std::string_view spelling, const std::string& structure_file, const Search& search)
    : Group(state_of(spelling, structure_file, search, std::nullopt)) {}

Group::Group(std::string_view spelling, const std::string& structure_file, const Search& search,
             std::chrono::duration<double> search_time)
    : Group(state_of(spelling, structure_file, search, search_time.count())) {}

Group Group::numbers(int base) {
  return Group(state_of({translating([&] { return detail::numbers_in_base(base); })}));
}

Group Group::ackermann() { return Group(state_of({detail::ackermann_functions()})); }

Group Group::with_limit(std::string_view option, std::uint64_t value) const {
  const auto* known =
      std::ranges::find(detail::limit_names, "--" + std::string(option), &detail::LimitName::option);
  if (known == detail::limit_names.end())
    throw Error(fmt::format("there is no limit '{}'", detail::excerpt(option)));
  if (value == 0 || value > detail::largest_limit) throw Error("a limit must be from 1 to 2^62");
  detail::Limits limits = group_->limits;
  limits.*known->limit = value;
  return Group(std::make_shared<const detail::GroupState>(group_->named, limits, group_->devices));
}

std::string Group::name() const { return group_->elements.name; }
std::string Group::warning() const { return group_->named.warning; }
std::string Group::method() const {
  detail::Budget budget({}, {}, detail::value_stop);
  return translating([&] { return detail::describe(group_->elements, budget).method; });
}
bool Group::has_normal_form() const { return group_->elements.has_normal_form; }

std::vector<std::string> Group::generators() const {
  std::vector<std::string> names;
  for (const detail::Alphabet::Alias& generator : group_->elements.alphabet.generators())
    names.push_back(generator.name);
  return names;
}

std::vector<Answer> Group::batch(std::string_view command, std::string_view lines,
                                 const Options& options) const {
  return translating([&] {
    std::vector<Answer> answers;
    detail::for_each_answer_to(make_job(*group_, detail::Request(command), options), lines,
                               [&](const detail::Answer& answer) { answers.push_back(as_printed(answer)); });
    return answers;
  });
}

Answer Group::ask(std::string_view command, std::string_view query, const Options& options) const {
  return translating(
      [&] { return as_printed(detail::ask(*group_, detail::Request(command), query, options)); });
}

bool Group::is_trivial(std::string_view word, const Options& options) const {
  static const detail::Request solve("solve");
  return detail::ask(*group_, solve, word, options).verdict.is_yes;
}

Word Group::reduce(std::string_view word, const Options& options) const {
  static const detail::Request reduce("reduce", detail::as_value);
  return Word(element_of(group_, detail::ask(*group_, reduce, word, options)));
}

std::optional<Word> Group::conjugator(const Word& u, const Word& v, const Options& options) const {
  const detail::Request request("conjugate", detail::as_value);
  auto z = conjugator_in(group_, ask_conjugacy(group_, request, *u.element_, *v.element_, options), options);
  return z ? std::optional(Word(std::move(z))) : std::nullopt;
}

std::optional<Word> detail::Access::conjugator(const britton::Group& group, std::string_view query,
                                               const Options& options) {
  auto z = conjugator_in(group.group_, ask(*group.group_, Request("conjugate", as_value), query, options),
                         options);
  return z ? std::optional(britton::Word(std::move(z))) : std::nullopt;
}

bool Group::are_conjugate(const Word& u, const Word& v, const Options& options) const {
  detail::Request request("conjugate");
  request.flags.verdict_only = true;
  return ask_conjugacy(group_, request, *u.element_, *v.element_, options).verdict.is_yes;
}

std::vector<std::string> Group::generate(std::string_view family, std::size_t length, std::size_t count,
                                         std::uint64_t seed) const {
  const detail::Workload workload = translating([&] { return group_->named.usual->workload(family); });
  detail::Random random(seed);
  std::vector<std::string> words;
  for (std::size_t i = 0; i < count; ++i)
    words.push_back(workload.make(random, std::max<std::size_t>(length, 1), i % 2 == 1).text);
  return words;
}

}  // namespace britton
