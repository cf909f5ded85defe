// britton::Word: an element as a value of its group.
#include "host/api/values.hpp"
#include "host/syntax/printer.hpp"

namespace britton {
namespace detail {

namespace {

PortableWord normal_form_of(Desk& desk, Syllable word) {
  const Syllable form = desk.solver->reduce(word);
  const WordView factors = desk.workspace.program.top_factors(form);
  return {desk.workspace, {factors.begin(), factors.end()}};
}

void require_one_group(const WordValue& u, const WordValue& v) {
  if (u.group != v.group) throw Error("the words belong to different groups");
}

/// u v, or u v^-1.
PortableWord multiply(const GroupState& group, const PortableWord& u, const PortableWord& v, bool divides) {
  return group.on_a_desk([&](Desk& desk) {
    std::array<detail::Word, 2> rooms;
    const WordView left = u.in(desk.workspace, rooms[0]);
    WordView right = v.in(desk.workspace, rooms[1]);
    if (divides) right = rooms[1] = inverse(right);
    return PortableWord(desk.workspace, desk.solver->multiply(left, right));
  });
}

std::shared_ptr<const WordValue> product_of(const WordValue& u, const WordValue& v, bool divides) {
  require_one_group(u, v);
  return std::make_shared<const WordValue>(u.group, multiply(*u.group, u.word, v.word, divides), false);
}

}  // namespace

const PortableWord& WordValue::normal_form() const {
  if (is_normal) return word;
  return normal_word.get([this] {
    return group->on_a_desk([this](Desk& desk) { return normal_form_of(desk, word.as_one(desk.workspace)); });
  });
}

britton::Word Access::power(const britton::Word& word, std::int64_t exponent) {
  const WordValue& x = *word.element_;
  PortableWord raised = x.group->on_a_desk([&](Desk& desk) {
    return normal_form_of(desk,
                          {x.word.as_one(desk.workspace).symbol, desk.workspace.circuit.integer(exponent)});
  });
  return britton::Word(std::make_shared<const WordValue>(x.group, std::move(raised), true));
}

bool Access::is_short(const britton::Word& word) {
  const WordValue& x = *word.element_;
  if (!x.group->elements.presented) return x.word.size() <= 10000;
  // A long word may start the search for hyperbolicity.
  return x.word.letters() <= 100 && x.group->elements.presented->is_settled(Route::forms);
}

std::vector<std::pair<std::size_t, Integer>> Access::syllables(const britton::Word& word) {
  const GroupState& group = *word.element_->group;
  const PortableWord& form = word.element_->normal_form();
  std::vector<std::size_t> numbers(group.elements.alphabet.rank());
  for (std::size_t i = 0; const Alphabet::Alias& generator : group.elements.alphabet.generators())
    numbers[generator.generator] = i++;
  return group.on_a_desk([&](Desk& desk) {
    Workspace& workspace = desk.workspace;
    detail::Word written;
    const std::uint64_t most = std::max<std::uint64_t>(group.limits.reduced_length, form.size());
    const auto write = [&](Syllable power) {
      workspace.budget.poll();
      append(workspace.circuit, written, power);
      return written.size() <= most;
    };
    if (!for_each_generator(workspace.program, form.as_one(workspace), write, 2 * most))
      workspace.budget.refuse(&Limits::reduced_length);
    std::vector<std::pair<std::size_t, Integer>> syllables;
    Printer printer(workspace, group.elements.alphabet, "");
    for (const Syllable& s : printer.respelt(written))
      syllables.emplace_back(numbers[s.symbol.generator()], Integer(make_number(workspace, s.exponent)));
    return syllables;
  });
}

}  // namespace detail

const std::string& Word::text() const {
  return element_->text.get([this] {
    const detail::PortableWord& form = element_->normal_form();
    return element_->group->on_a_desk([&](detail::Desk& desk) {
      desk.parser.begin_query("");
      const detail::Syllable word = form.as_one(desk.workspace);
      return detail::Printer(desk.workspace, desk.group.alphabet,
                             element_->prefix.empty() ? desk.parser.fresh_prefix() : element_->prefix)
          .words({&word, 1});
    });
  });
}

bool Word::is_trivial() const { return element_->word.is_empty(); }

Word Word::inverse() const {
  return Word(std::make_shared<const detail::WordValue>(
      element_->group, detail::multiply(*element_->group, {}, element_->word, true), false));
}

Word Word::pow(std::string_view exponent) const {
  detail::PortableWord raised = element_->group->on_a_desk([&](detail::Desk& desk) {
    detail::Cursor cursor = desk.parser.begin_query(exponent);
    const detail::Meaning y = desk.parser.expressions().word_or_integer(cursor);
    detail::Parser::end_query(cursor);
    if (y.kind == detail::Meaning::Kind::map) throw Error("expected a number, found an automorphism");
    const detail::Syllable x = element_->word.as_one(desk.workspace);
    if (y.kind == detail::Meaning::Kind::integer)
      return detail::normal_form_of(desk, {x.symbol, y.value.exponent});
    // As in a query, x^y for a word y is y^-1 x y.
    const std::array conjugate{y.value.inverse(), x, y.value};
    return detail::normal_form_of(desk, {desk.workspace.program.add(conjugate), detail::Int{1}});
  });
  return Word(std::make_shared<const detail::WordValue>(element_->group, std::move(raised), true));
}

Word Word::operator*(const Word& other) const {
  return Word(detail::product_of(*element_, *other.element_, false));
}
Word Word::operator/(const Word& other) const {
  return Word(detail::product_of(*element_, *other.element_, true));
}

bool Word::operator==(const Word& other) const {
  const detail::WordValue& u = *element_;
  const detail::WordValue& v = *other.element_;
  detail::require_one_group(u, v);
  if (u.word == v.word) return true;
  const auto has_form = [](const detail::WordValue& x) {
    return x.is_normal || x.normal_word.known() != nullptr;
  };
  if (u.group->elements.has_normal_form && has_form(u) && has_form(v))
    return u.normal_form() == v.normal_form();
  return detail::multiply(*u.group, u.word, v.word, true).is_empty();
}

std::size_t Word::hash() const {
  const detail::WordValue& x = *element_;
  if (x.group->elements.has_normal_form) return x.normal_form().hash();
  return x.hash.get([&] {
    return x.group->on_a_desk(
        [&](detail::Desk& desk) { return desk.solver->hash(x.word.as_one(desk.workspace)); });
  });
}

}  // namespace britton
