#include "host/groups/baumslag/baumslag.hpp"

#include <fmt/core.h>

#include "host/base/errors.hpp"
#include "host/groups/baumslag/affine_frames.hpp"
#include "host/groups/baumslag/stack.hpp"
#include "host/groups/baumslag/syllable_frames.hpp"
#include "host/groups/baumslag/workloads.hpp"

namespace britton::detail {
namespace {

template <class Frames>
class BaumslagSolver final : public ReducingSolver {
 public:
  using Stack = BaumslagStack<Frames>;

  BaumslagSolver(Workspace& workspace, const BaumslagShape& shape)
      : ReducingSolver(workspace, std::make_unique<Stack>(workspace.circuit, shape),
                       std::make_unique<Stack>(workspace.circuit, shape)) {}

  using ReducingSolver::is_trivial;
  bool is_trivial(std::string_view letters) override {
    auto& stack = static_cast<Stack&>(reducer());
    stack.clear();
    stack.push_letters(letters);
    return stack.is_identity();
  }
};

class BaumslagGroup final : public Group {
 public:
  explicit BaumslagGroup(const BaumslagShape& parameters) : parameters_(parameters) {
    base = parameters.base();
    reads_letters = true;
    shape = parameters;
    method = fmt::format("Britton reduction on power circuits in base {}", base);
  }

  [[nodiscard]] std::unique_ptr<Solver> solver(Workspace& workspace) const override {
    if (parameters_.p == 1) return std::make_unique<BaumslagSolver<AffineFrames>>(workspace, parameters_);
    return std::make_unique<BaumslagSolver<SyllableFrames>>(workspace, parameters_);
  }

 private:
  BaumslagShape parameters_;
};

}  // namespace

std::unique_ptr<Group> baumslag_group(std::int64_t m, std::int64_t n) {
  const std::string name = fmt::format("G({},{})", m, n);
  if (m == 0 || n == 0) throw UsageError(name + ": both exponents must be non-zero");
  if (n % m != 0) {
    throw UsageError(name +
                     ": no efficient algorithm is known for the word problem of G(m,n) unless m divides n");
  }
  if (magnitude(m) > Circuit::max_base || magnitude(n / m) > Circuit::max_base) {
    throw UsageError(fmt::format("{}: m and n/m may be at most {} in size", name, Circuit::max_base));
  }
  auto group = std::make_unique<BaumslagGroup>(BaumslagShape{magnitude(m), n / m, true});
  group->name = name;
  group->alphabet = Alphabet::with_capitals({"a", "t", "b"});
  group->relations = {fmt::format("t*a^{}*t^-1 = a^{}", m, n), "b*a*b^-1 = t"};
  group->workloads = baumslag_workloads(m, n, true);
  return group;
}

}  // namespace britton::detail
