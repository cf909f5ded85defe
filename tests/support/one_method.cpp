#include "tests/support/one_method.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "host/query/catalogue.hpp"

namespace britton::test {
namespace {

class FormSolver final : public ProgramSolver {
 public:
  FormSolver(Workspace& workspace, const Finding& finding)
      : ProgramSolver(workspace),
        forms_(workspace, *finding.lettering, finding.simplifying()->make()),
        effort_(endless_effort(workspace.budget)) {}

  using ProgramSolver::is_trivial;
  bool is_trivial(Syllable word) override { return forms_.of(word, effort_).empty(); }
  Syllable reduce(Syllable word) override { return forms_.lettering.meaning(*workspace_, form(word)); }
  std::optional<mpz_class> length(Syllable word) override { return form(word).size(); }
  void forget(Symbol first) override { forms_.forget(first); }

 private:
  List form(Syllable word) {
    List letters = forms_.of(word, effort_);
    forms_.simplifier->make_unique(letters, effort_);
    return letters;
  }

  Forms forms_;
  Effort effort_;
};

}  // namespace

BatchJob job_by(const std::string& presentation, std::initializer_list<StartSearch> searches) {
  const auto subject = std::make_shared<Subject>(read_presentation(presentation));
  const auto allowance = [] { return Effort(1'000'000'000, SearchOptions{}.states); };
  SearchReport report;
  for (const StartSearch start : searches) {
    Effort effort = allowance();
    const GoOn go_on = start(*subject, effort, report);
    for (std::size_t round = 0; go_on && go_on(measure(round));) ++round;
  }
  std::unique_ptr<GroupSpec> group = searched_group(subject->presentation, {});
  const Finding finding = report.findings.at(report.findings.size() - 1);
  group->method = finding.method;
  group->make_solver = [subject, finding, allowance](Workspace& workspace) -> std::unique_ptr<Solver> {
    return finding.solving() != nullptr ? (*finding.solving())(workspace, allowance)
                                        : std::make_unique<FormSolver>(workspace, finding);
  };
  BatchJob job;
  job.group = std::move(group);
  job.threads = 1;
  return job;
}

std::string ask_as(BatchJob job, const std::string& command, const std::string& query) {
  job.command = &find_command(command);
  return ask(job, query);
}

std::string coxeter_group(int rank, const std::vector<std::string>& bonds) {
  std::vector<char> generators;
  std::vector<std::string> relators;
  for (char x = 'a'; x < 'a' + rank; ++x) {
    generators.push_back(x);
    relators.push_back(fmt::format("{}^2", x));
    for (char y = 'a'; y < x; ++y) {
      const auto bond =
          std::ranges::find_if(bonds, [&](const std::string& text) { return text[0] == y && text[1] == x; });
      relators.push_back(fmt::format("({}*{})^{}", y, x, bond == bonds.end() ? "2" : bond->substr(2)));
    }
  }
  return fmt::format("<{} | {}>", fmt::join(generators, ","), fmt::join(relators, ","));
}

std::string symmetric_group(int points) {
  std::vector<std::string> bonds;
  for (char x = 'b'; x < 'a' + points - 1; ++x) bonds.push_back({static_cast<char>(x - 1), x, '3'});
  return coxeter_group(points - 1, bonds);
}

}  // namespace britton::test
