#include "host/families/magnus/magnus.hpp"

#include "host/base/recursive.hpp"
#include "host/families/baumslag/baumslag.hpp"
#include "host/groups/cancellation.hpp"
#include "host/numbers/division.hpp"
#include "host/numbers/ordinary.hpp"
#include "host/words/rotations.hpp"
#include "kernels/baumslag/generators.hpp"

namespace britton::detail {
namespace {

/// One query's way through the levels. All words are freely reduced.
class Breakdown {
 public:
  /// The word in the kept generators, or nothing if it lies outside their subgroup.
  using Rewritten = std::optional<Word>;
  using IsKept = std::function<bool(Generator)>;

  Breakdown(Levels& levels, Circuit& circuit, Effort& effort)
      : levels_(&levels), circuit_(&circuit), effort_(&effort) {}

  /// Reduces in the free product of the relator's generators and the others. A part outside the subgroup
  /// stays, since a later part may still meet it.
  Recursive<Rewritten> rewrite(Level& level, WordView word, const IsKept& is_kept) {
    const auto is_free = [&](Syllable s) { return s.symbol.generator() >= level.rank; };
    if (has_only(word, is_kept)) co_return Word(word.begin(), word.end());
    effort_->spend(level.rank);
    std::vector<bool> kept(level.rank);
    for (Generator g = 0; g < level.rank; ++g) kept[g] = is_kept(g);
    Word done;
    for (std::size_t i = 0; i < word.size(); ++i) {
      append(*circuit_, done, word[i]);
      if (is_free(word[i]) || (i + 1 < word.size() && !is_free(word[i + 1]))) continue;
      const WordView part(std::find_if(done.rbegin(), done.rend(), is_free).base(), done.end());
      if (has_only(part, is_kept) || leaves_out_a_generator(part, kept)) continue;
      const Rewritten rewritten = co_await rewrite_part(level, part, kept);
      if (!rewritten) continue;
      done.resize(done.size() - part.size());
      append(*circuit_, done, *rewritten);
      circuit_->budget().require(&Limits::reduced_length, done.size());
    }
    co_return has_only(done, is_kept) ? Rewritten(std::move(done)) : std::nullopt;
  }

 private:
  void spend(WordView word) {
    circuit_->budget().require(&Limits::reduced_length, word.size());
    effort_->spend(8 + 2 * word.size());
  }

  bool has_only(WordView word, const IsKept& is_kept) {
    spend(word);
    return std::ranges::all_of(word, [&](Syllable s) { return is_kept(s.symbol.generator()); });
  }

  /// If so, the word and the subgroup lie in one free group (the Freiheitssatz), where no rewriting helps.
  [[nodiscard]] bool leaves_out_a_generator(WordView word, std::vector<bool> occurs) const {
    effort_->spend(occurs.size() / 8);
    for (const Syllable& s : word) occurs[s.symbol.generator()] = true;
    return std::ranges::count(occurs, false) > 0;
  }

  /// For a word in the generators of the relator.
  Recursive<Rewritten> rewrite_part(Level& level, WordView word, const std::vector<bool>& kept) {
    if (level.rank == 1)
      co_return is_multiple(word[0].exponent, level.relator[0].exponent) ? Rewritten(Word{}) : std::nullopt;
    if (level.relator.size() == 2) co_return in_amalgam(level.relator, word, kept);
    if (level.solitar) co_return in_solitar_group(*level.solitar, word, kept);
    effort_->spend(16 + level.rank);
    const Descent descent = levels_->descent(level, kept);
    Level& below = levels_->below(level, descent, *effort_);
    if (descent.is_extension) co_return co_await in_extension(below, descent, word, kept);
    co_return co_await by_embedding(below, descent, word, kept);
  }

  bool is_multiple(Int x, Int d) { return modulo(*circuit_, x, d).is_zero(); }

  /// For a multiple.
  Int quotient(Int x, Int d) {
    const std::optional<Int> found = exact_quotient(*circuit_, x, d.abs());
    if (!found) circuit_->budget().refuse(&Limits::digits);
    return d.sign() < 0 ? -*found : *found;
  }

  /// The relator is u^m v^n. A reduced word with two syllables or more has none that the other generator
  /// could write.
  Rewritten in_amalgam(WordView relator, WordView word, const std::vector<bool>& kept) {
    // The generators are numbered as they stand in the relator.
    const auto crosses = [&](Syllable s) {
      return is_multiple(s.exponent, relator[s.symbol.generator()].exponent);
    };
    const auto crossed = [&](Syllable s) {
      const Syllable other = relator[1 - s.symbol.generator()];
      effort_->spend(8 + circuit_->length(s.exponent));
      return Syllable{
          other.symbol,
          product(*circuit_, quotient(s.exponent, relator[s.symbol.generator()].exponent), -other.exponent)};
    };
    Word stack;
    for (const Syllable& s : word) {
      for (append(*circuit_, stack, s); stack.size() > 1;) {
        Syllable top = stack.back();
        if (crosses(top)) {
          top = crossed(top);
        } else if (stack.size() == 2 && crosses(stack[0])) {
          stack[0] = crossed(stack[0]);
        } else {
          break;
        }
        stack.pop_back();
        append(*circuit_, stack, top);
      }
    }
    if (stack.size() > 1) return std::nullopt;
    if (stack.empty() || kept[stack[0].symbol.generator()]) return stack;
    if (!kept[1 - stack[0].symbol.generator()] || !crosses(stack[0])) return std::nullopt;
    return Word{crossed(stack[0])};
  }

  Rewritten in_solitar_group(SolitarLevel& group, WordView word, const std::vector<bool>& kept) {
    if (!group.reducer) group.reducer = solitar_reducer(*circuit_, group.m, group.n);
    const Generator t = group.t.symbol.generator();
    const auto t_to_the = [&](Int e) { return Syllable{gen_t, group.t.exponent.sign() > 0 ? e : -e}; };
    const Int sum = count_letters(word, t, *circuit_).sum;
    if (!kept[t] && !sum.is_zero()) return std::nullopt;
    Word spelt;
    for (const Syllable& s : word)
      spelt.push_back(s.symbol == t ? t_to_the(s.exponent) : Syllable{gen_a, s.exponent});
    append(*circuit_, spelt, t_to_the(-sum));
    effort_->spend(32 + 8 * spelt.size());
    Word reduced = group.reducer->product({spelt});
    if (reduced.size() == 1 && kept[group.a]) return Word{{group.a, reduced[0].exponent}};
    if (!reduced.empty()) return std::nullopt;
    append(*circuit_, reduced, {t, sum});
    return reduced;
  }

  /// t^power element
  struct Frame {
    Int power;
    Word element;
  };

  /// Cancels as much of t^power as pinches the top of the stack, and returns the rest. The stable letter
  /// takes the Magnus subgroup without the highest conjugate of one generator to that without the lowest.
  Recursive<Int> pinch(Level& base, Generator bounded, std::vector<Frame>& stack, Int power,
                       bool asks_below) {
    while (stack.back().power.sign() * power.sign() < 0) {
      Frame& top = stack.back();
      const Conjugate edge{bounded, power.sign() < 0 ? base.highest : Int{}};
      const IsKept is_inside = [&](Generator g) { return base.meanings[g] != edge; };
      if (!asks_below && !has_only(top.element, is_inside)) break;
      Rewritten inner = co_await rewrite(base, top.element, is_inside);
      if (!inner) break;
      // It passes many letters t at once, until it comes to the edge again.
      Int steps = circuit_->min(top.power.abs(), power.abs());
      for (const Syllable& s : *inner) {
        const Conjugate x = base.meanings[s.symbol.generator()];
        if (x.of == bounded) steps = circuit_->min(steps, circuit_->subtract(edge.height, x.height).abs());
      }
      const Int rise = power.sign() < 0 ? steps : -steps;
      spend(*inner);
      for (Syllable& s : *inner) {
        const Conjugate x = base.meanings[s.symbol.generator()];
        s.symbol = base.generator_for({x.of, circuit_->add(x.height, rise)});
      }
      power = circuit_->add(power, rise);
      top = {circuit_->subtract(top.power, rise), *std::move(inner)};
      if (!top.power.is_zero()) continue;
      append(*circuit_, stack[stack.size() - 2].element, top.element);
      stack.pop_back();
    }
    co_return power;
  }

  /// Britton reduction. If t is kept, the word less its power of t must lie in the subgroup on all conjugates
  /// of the kept generators.
  Recursive<Rewritten> in_extension(Level& base, const Descent& descent, WordView word,
                                    const std::vector<bool>& kept) {
    const Generator t = descent.first;
    const Int sum = count_letters(word, t, *circuit_).sum;
    if (!kept[t] && !sum.is_zero()) co_return std::nullopt;
    std::vector<Frame> stack(1);
    for (const Syllable& s : word) {
      if (s.symbol == t) stack.push_back({s.exponent, {}});
      if (s.symbol != t)
        stack.back().element.emplace_back(base.generator_for({s.symbol.generator()}), s.exponent);
    }
    stack.push_back({-sum, {}});
    // The pinches that are in plain sight go first. Or else the level below would be asked about an element
    // again each time that one of those has lengthened it.
    for (int pass = 0; pass < 2; ++pass) {
      const std::vector<Frame> unread = std::exchange(stack, std::vector<Frame>(1));
      for (const Frame& frame : unread) {
        const Int rest = co_await pinch(base, descent.second, stack, frame.power, pass == 1);
        if (!rest.is_zero()) stack.push_back({rest, {}});
        append(*circuit_, stack.back().element, frame.element);
      }
    }
    if (stack.size() > 1) co_return std::nullopt;
    const IsKept is_kept = [&](Generator g) {
      return kept[base.meanings[g].of] && (kept[t] || base.meanings[g].height.is_zero());
    };
    const Rewritten inner = co_await rewrite(base, stack[0].element, is_kept);
    if (!inner) co_return std::nullopt;
    Word result;
    for (const Syllable& s : *inner) {
      const Conjugate x = base.meanings[s.symbol.generator()];
      append(*circuit_, result, {t, x.height});
      append(*circuit_, result, {x.of, s.exponent});
      append(*circuit_, result, {t, -x.height});
    }
    append(*circuit_, result, {t, sum});
    co_return result;
  }

  /// u is not kept, so y is not. A word in x and the others comes from above if alpha divides its powers of
  /// x.
  Recursive<Rewritten> by_embedding(Level& larger, const Descent& descent, WordView word,
                                    const std::vector<bool>& kept) {
    Word image = levels_->embedded(word, descent, *effort_);
    for (Syllable& s : image) s.symbol = larger.generator_for({s.symbol.generator()});
    const IsKept is_kept = [&](Generator g) { return kept[larger.meanings[g].of]; };
    Rewritten result = co_await rewrite(larger, image, is_kept);
    for (std::size_t i = 0; result && i < result->size(); ++i) {
      Syllable& s = (*result)[i];
      s.symbol = larger.meanings[s.symbol.generator()].of;
      if (s.symbol != descent.second) continue;
      if (!is_multiple(s.exponent, descent.alpha)) co_return std::nullopt;
      s.exponent = quotient(s.exponent, descent.alpha);
    }
    co_return result;
  }

  Levels* levels_;
  Circuit* circuit_;
  Effort* effort_;
};

/// A circuit has one base, and only in that one can a Baumslag-Solitar level make towers. So this looks for
/// the first such level on the way of the word problem.
std::int64_t best_base(Circuit& circuit, WordView relator) {
  Levels levels(circuit, relator);
  Level* level = &levels.start_query();
  try {
    for (Effort brief(100'000, 0); !level->solitar && level->relator.size() > 2;)
      level = &levels.below(*level, levels.descent(*level, std::vector<bool>(level->rank)), brief);
  } catch (const Exhausted&) {
  } catch (const LimitError&) {
  }
  if (!level->solitar || level->solitar->n % level->solitar->m != 0) return circuit.base();
  const std::int64_t q = std::abs(level->solitar->n / level->solitar->m);
  return q > 1 && q <= Circuit::max_base ? q : circuit.base();
}

}  // namespace

Magnus::Magnus(Workspace& workspace, WordView relator)
    : workspace_(&workspace), relator_(relator), base_(best_base(workspace.circuit, relator)) {}

void Magnus::start_afresh() {
  levels_.reset();
  if (base_ != workspace_->circuit.base()) own_circuit_.emplace(base_, workspace_->budget);
  levels_.emplace(circuit(), relator_);
}

Word Magnus::written_out(Syllable word, Level& top, Effort& effort) {
  Budget& budget = workspace_->budget;
  const std::uint64_t most =
      std::max<std::uint64_t>(budget.limits().reduced_length, workspace_->program.size());
  Word syllables;
  std::uint64_t read = 0;
  const auto add = [&](Syllable s) {
    effort.spend(2);
    if (own_circuit_ && !s.exponent.is_small()) {
      s.exponent = from_ordinary(*own_circuit_, to_ordinary(workspace_->circuit, s.exponent));
    } else if (own_circuit_) {
      s.exponent = own_circuit_->integer(s.exponent.low);
    }
    append(circuit(), syllables, {top.generator_for({s.symbol.generator()}), s.exponent});
    return ++read <= most;
  };
  // A program may open many words that have no letter.
  const std::uint64_t steps = std::min(2 * most, effort.steps_left());
  if (for_each_generator(workspace_->program, word, add, steps)) return syllables;
  if (steps < 2 * most && read <= most) effort.run_out();
  budget.refuse(&Limits::reduced_length);
}

bool Magnus::is_trivial(Syllable word, Effort& effort) {
  constexpr std::size_t much_garbage = 1 << 16;
  if (!levels_ || levels_->size() > much_garbage + 4 * relator_.size() ||
      (own_circuit_ && own_circuit_->edges() > much_garbage))
    start_afresh();
  Level& top = levels_->start_query();
  const Word syllables = written_out(word, top, effort);
  const Breakdown::IsKept none = [](Generator) { return false; };
  return Breakdown(*levels_, circuit(), effort).rewrite(top, syllables, none).run().has_value();
}

bool is_proper_power(WordView relator) {
  Budget budget;
  Circuit circuit(2, budget);
  const Word core = split_freely(circuit, {relator.begin(), relator.end()}).core;
  return core.size() == 1 ? core[0].exponent.abs() != Int{1} : matching_rotations(core, core).size() > 1;
}

}  // namespace britton::detail
