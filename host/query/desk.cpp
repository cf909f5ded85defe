#include "host/query/desk.hpp"

#include "kernels/launch/failures.hpp"

namespace britton::detail {

Desk::Desk(const GroupSpec& subject, const Budget& budget, bool tietze)
    : group(subject),
      workspace(subject.alphabet.rank(), subject.base, budget),
      parser(subject.alphabet, workspace, tietze),
      solver(subject.make_solver ? subject.make_solver(workspace) : nullptr),
      shortcuts(subject, workspace, solver.get()) {
  if (subject.relators) automorphisms.emplace(subject, workspace, *solver, parser);
}

void Desk::forget(Symbol first) {
  if (solver) solver->forget(first);
  shortcuts.forget(first);
  if (automorphisms) automorphisms->forget(first);
  workspace.program.truncate(first);
}

void KeptDesk::set_budget(const Budget& budget) {
  budget_ = budget;
  if (desk_) desk_->workspace.budget = budget;
}

void KeptDesk::use(const std::shared_ptr<const Definitions>& definitions) {
  if (definitions == definitions_) return;
  if (defined_ > 0) drop();
  definitions_ = definitions;
}

void KeptDesk::drop() {
  desk_.reset();
  defined_ = needed_ = 0;
  used_ = false;
}

void KeptDesk::recover_memory() {
  drop();
  if (memory == Memory::shared) throw std::bad_alloc();
  free_other_memory();
  rearm_memory_guard();
}

/// Deals with the exception that is under way. Returns if the work is to be tried again.
void KeptDesk::recover(Symbol first, bool was_used) {
  try {
    throw;
  } catch (const LimitError&) {
    drop();
    if (!was_used) throw;
  } catch (const std::bad_alloc& error) {
    recover_memory();
    const bool is_device = dynamic_cast<const DeviceFull*>(&error) != nullptr;
    if (!was_used) throw QueryError(is_device ? error.what() : out_of_memory());
  } catch (const QueryError&) {
    desk_->forget(first);
    throw;
  } catch (const Undecided&) {
    desk_->forget(first);
    throw;
  } catch (...) {
    drop();
    throw;
  }
}

std::vector<QueryError> KeptDesk::define_next() {
  const Definitions::Entry& entry = (*definitions_)[defined_];
  const std::size_t before = contents();
  desk_->workspace.budget.restart_clock();
  std::vector<QueryError> errors = desk_->parser.define(entry.text, entry.bytes, entry.fits);
  needed_ += contents() - before + 1;
  ++defined_;
  return errors;
}

/// Returns the errors of the last line that it defines.
std::vector<QueryError> KeptDesk::catch_up(std::size_t definitions) {
  std::vector<QueryError> errors;
  if (defined_ > definitions || has_garbage()) drop();
  while (true) {
    if (!desk_) desk_ = std::make_unique<Desk>(*group_, budget_, tietze_);
    if (defined_ == definitions) return errors;
    try {
      errors = define_next();
      // What earlier queries left may be why a definition ran into a limit.
      if (!errors.empty() && used_) drop();
    } catch (const std::bad_alloc&) {
      const bool is_too_large = !used_ && memory == Memory::alone;
      if (is_too_large && !std::exchange((*definitions_)[defined_].fits, false)) throw;
      recover_memory();
    }
  }
}

std::vector<QueryError> KeptDesk::define(std::size_t index) {
  prepare(index);
  return catch_up(index + 1);
}

Desk& KeptDesk::for_many(std::size_t definitions) {
  prepare(definitions);
  used_ = true;
  return *desk_;
}

void KeptDesk::advance(std::size_t definitions) {
  while (defined_ < definitions) define_next();
}

bool KeptDesk::is_light() const {
  // A desk keeps the room of its largest word, which shows in the steps.
  constexpr std::size_t slack = 1 << 16;
  return !desk_ ||
         (!desk_->geodesics && contents() <= slack && desk_->workspace.budget.steps() <= 16 * slack);
}

}  // namespace britton::detail
