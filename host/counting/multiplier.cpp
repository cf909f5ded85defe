#include "host/counting/multiplier.hpp"

#include <bit>

#include "host/syntax/printer.hpp"

namespace britton::detail {
namespace {

/// A key is one number for each syllable, in groups of seven bits: the exponent, its sign, and the generator.
/// No such number is 0. That byte begins the key of any form with large numbers or definitions, and its text
/// follows.
constexpr char is_text = '\0';

int generator_bits(const GroupSpec& group) { return static_cast<int>(std::bit_width(group.alphabet.rank())); }

bool is_short(Syllable s) {
  return s.symbol.is_generator() && s.exponent.is_small() && std::abs(s.exponent.low) >> 31 == 0;
}

}  // namespace

void append_key(const GroupSpec& group, Workspace& workspace, WordView form, PlainArray<char>& keys) {
  if (!std::ranges::all_of(form, is_short)) {
    const Syllable word{workspace.program.add(Word(form.begin(), form.end())), Int{1}};
    keys.push_back(is_text);
    for (const char c : Printer(workspace, group.alphabet, "_z").words({&word, 1})) keys.push_back(c);
    return;
  }
  constexpr std::size_t longest_number = 10;
  keys.reserve(keys.size() + longest_number * form.size());
  char* end = keys.data() + keys.size();
  const int bits = generator_bits(group);
  for (const Syllable& s : form) {
    std::uint64_t number =
        static_cast<std::uint64_t>(2 * std::abs(s.exponent.low) + (s.exponent.low < 0 ? 1 : 0)) << bits |
        s.symbol.generator();
    for (; number >= 128; number >>= 7) *end++ = static_cast<char>(number | 128);
    *end++ = static_cast<char>(number);
  }
  keys.resize(static_cast<std::size_t>(end - keys.data()));
}

Multiplier::Bench::Bench(const GroupSpec& group, const Budget& budget)
    : workspace(group.alphabet.rank(), group.base, budget),
      parser(group.alphabet, workspace),
      solver(group.make_solver(workspace)) {}

Multiplier::Multiplier(const GroupSpec& group)
    : group_(&group),
      short_forms_(group.make_short_forms ? group.make_short_forms() : nullptr),
      bench_(std::make_unique<Bench>(group, Budget())),
      loaded_end_(bench_->workspace.program.end()) {
  for (const Alphabet::Alias& name : group.alphabet.generators()) {
    const Syllable letter{name.generator, Int{name.inverse ? -1 : 1}};
    letters_.insert(letters_.end(), {letter, letter.inverse()});
  }
}

void Multiplier::set_budget(const Budget& budget) { bench_->workspace.budget = budget; }

void Multiplier::load(std::string_view key) {
  constexpr std::size_t much_garbage = 1 << 16;
  if (bench_->workspace.circuit.edges() > much_garbage)
    bench_ = std::make_unique<Bench>(*group_, bench_->workspace.budget);
  Program& program = bench_->workspace.program;
  bench_->workspace.budget.poll(1 + key.size());
  if (program.end() != Symbol::word(0)) {
    bench_->solver->forget(Symbol::word(0));
    program.truncate(Symbol::word(0));
  }
  form_.clear();
  is_short_ = !key.starts_with(is_text);
  if (!is_short_) {
    Cursor cursor = bench_->parser.begin_query(key.substr(1));
    form_.push_back(bench_->parser.word(cursor));
  }
  const int bits = generator_bits(*group_);
  for (std::size_t i = 0; is_short_ && i < key.size();) {
    std::uint64_t number = 0;
    for (int place = 0; place == 0 || key[i - 1] < 0; place += 7)
      number |= static_cast<std::uint64_t>(key[i++] & 127) << place;
    const auto size = static_cast<std::int64_t>(number >> (bits + 1));
    form_.emplace_back(static_cast<Generator>(number & ((1U << bits) - 1)),
                       Int{(number >> bits & 1) != 0 ? -size : size});
  }
  loaded_end_ = program.end();
}

void Multiplier::append_product(std::size_t letter, PlainArray<char>& keys) {
  Workspace& workspace = bench_->workspace;
  if (is_short_ && short_forms_ && short_forms_->multiply(form_, letters_[letter], product_))
    return append_key(*group_, workspace, product_, keys);
  product_ = form_;
  product_.push_back(letters_[letter]);
  const Syllable form = bench_->solver->unique({workspace.program.add(product_), Int{1}});
  append_key(*group_, workspace, workspace.program.top_factors(form), keys);
  bench_->solver->forget(loaded_end_);
  workspace.program.truncate(loaded_end_);
}

std::string_view Multiplier::text(std::string_view key) {
  if (key.starts_with(is_text)) return key.substr(1);
  load(key);
  return text_ = Printer(bench_->workspace, group_->alphabet, "").written(form_);
}

}  // namespace britton::detail
