#include "host/groups/hyperbolic/automatic.hpp"

#include <fmt/core.h>

#include <filesystem>

#include "host/automata/bigons.hpp"
#include "host/automata/structure_file.hpp"
#include "host/groups/hyperbolic/solver.hpp"
#include "host/io/files.hpp"
#include "host/io/source.hpp"
#include "kernels/launch/machine.hpp"

namespace britton::detail {
namespace {

constexpr std::size_t max_relator_letters = 100'000;

/// The search for thin bigons never ends in a group that is not hyperbolic, and every user of one waits for
/// it.
constexpr std::uint64_t bigon_share = 8;

}  // namespace

template <class Search>
void Automatic::search(std::uint64_t steps, const std::atomic<bool>* stop, Search run) const {
  Effort effort(steps, options_.states);
  std::string doing;
  effort.tick = [&] {
    if (stop != nullptr && *stop) throw Stopped();
    if (memory_alarm) throw std::bad_alloc();
    if (!options_.progress) return;
    options_.progress(
        fmt::format("{}; {}% of the steps used", doing, 100 - effort.steps_left() / (steps / 100 + 1)));
  };
  const auto finish = [&] {
    if (options_.progress) options_.progress("");
  };
  try {
    run(effort, Stage([&](const std::string& stage) { doing = stage; }));
  } catch (...) {
    finish();
    throw;
  }
  finish();
}

Automatic::Automatic(const Presentation& presentation, SearchOptions options)
    : options_(std::move(options)), letters_(2 * presentation.alphabet.rank(), 0) {
  // An inverse that comes after its generator and equals it occurs in no shortlex form, and needs no letter.
  std::vector<bool> is_involution(presentation.alphabet.rank());
  for (const Word& relator : presentation.relators) {
    if (relator.size() == 1 && relator[0].exponent.abs() == Int{2}) is_involution[relator[0].symbol] = true;
  }
  for (const Syllable& s : presentation.order) {
    if (is_involution[s.symbol] && std::ranges::count(syllables, s.inverse()) > 0) continue;
    if (syllables.size() == max_letters)
      throw UsageError(
          fmt::format("the search for automata takes at most {} generators and inverses", max_letters));
    for (const bool inverse : {false, true}) {
      if (is_involution[s.symbol] || inverse == (s.exponent.sign() < 0))
        letters_[2 * s.symbol + (inverse ? 1 : 0)] = static_cast<Letter>(syllables.size());
    }
    syllables.push_back(s);
  }
  LetterPresentation spelt;
  for (const Syllable& s : syllables) spelt.inverses.of.push_back(letter(s.inverse()));
  std::size_t total = 0;
  for (const Word& relator : presentation.relators) {
    spelt.relators.emplace_back();
    for (const Syllable& s : relator) {
      const auto count = static_cast<std::size_t>(magnitude(s.exponent.low));
      if ((total += count) > max_relator_letters)
        throw UsageError(fmt::format("the search for automata takes relators of at most {} letters in all",
                                     max_relator_letters));
      spelt.relators.back().append(count, letter(s));
    }
  }

  const std::string& path = options_.structure_file;
  if (std::error_code ignored; !path.empty() && std::filesystem::exists(path, ignored)) {
    std::tie(structure, differences_) =
        parse_structure(read_text_file(path, std::size_t{1} << 32), spelt, path);
    return;
  }
  try {
    search(options_.steps, options_.stop,
           [&](Effort& effort, const Stage& stage) { structure = find_structure(spelt, effort, stage); });
  } catch (const Exhausted& reason) {
    throw UsageError(
        fmt::format("no shortlex automatic structure was proved for this presentation: {}", reason.what()));
  }
  if (!path.empty())
    replace_file(
        path,
        format_structure(
            structure, thin_bigons(options_.stop) != nullptr ? differences_ : std::vector<Letters>{}, spelt));
}

const std::vector<Letters>* Automatic::thin_bigons(const std::atomic<bool>* stop) const {
  const std::lock_guard lock(seeking_);
  if (!sought_) {
    ShortlexStack shortlex(structure);
    // Those from a file are only where the proof starts.
    Differences differences(structure.inverses,
                            [&](const Letters& u, LettersView v) { return shortlex.reduce(u, v); });
    for (const Letters& d : differences_) differences.add(shortlex.reduce({}, d));
    try {
      search(options_.steps / bigon_share, stop, [&](Effort& effort, const Stage& stage) {
        prove_hyperbolic(differences, shortlex, effort, stage);
      });
      differences_ = differences.words();
    } catch (const Exhausted& reason) {
      why_unproved_ =
          fmt::format("not proved hyperbolic: bigons were not shown to be thin before {}", reason.what());
    }
    sought_ = true;
  }
  return why_unproved_.empty() ? &differences_ : nullptr;
}

std::unique_ptr<GroupSpec> automatic_group(const Presentation& presentation, const SearchOptions& options) {
  const auto automatic = std::make_shared<const Automatic>(presentation, options);
  auto group = std::make_unique<GroupSpec>();
  group->name = "the presented group";
  group->alphabet = presentation.alphabet;
  group->relators = presentation.relators;
  group->relations = spell_relators(presentation);
  for (const Syllable& s : automatic->syllables)
    group->letter_order +=
        fmt::format(" {}{}", group->alphabet.names[s.symbol], s.exponent.sign() < 0 ? "^-1" : "");
  group->method =
      fmt::format("a proved shortlex automatic structure, with {} acceptor states and {} multiplier states",
                  automatic->structure.words.size(), automatic->structure.multipliers.size());
  group->hyperbolicity = [automatic] {
    const std::vector<Letters>* differences = automatic->thin_bigons();
    return differences == nullptr ? automatic->why_unproved()
                                  : fmt::format("proved, with {} word differences", differences->size());
  };
  group->commands = {"solve",     "reduce",      "length",       "order",
                     "conjugate", "centraliser", "automorphism", "knapsack"};
  group->make_solver = [automatic, relators = presentation.relators, options](Workspace& workspace) {
    return automatic_solver(workspace, automatic, relators,
                            Effort(options.steps / bigon_share, options.states));
  };
  return group;
}

}  // namespace britton::detail
