// britton info
#include <fmt/format.h>
#include <tbb/info.h>

#include "host/batch/catalogue.hpp"
#include "host/batch/output.hpp"
#include "tools/cli/calls.hpp"

namespace britton::cli {

using namespace detail;

std::shared_ptr<const Group> GroupChoice::make() const { return make_group(spelling); }

int run(const InfoCall& call) {
  const auto group = call.group.make();
  const CudaStatus& cuda = cuda_status();
  std::vector<std::string_view> families;
  for (const Workload& workload : group->workloads) families.push_back(workload.name);
  std::string text = fmt::format("britton {}\ngroup: {}\npresentation: <{} | {}>\nmethod: {}\n",
                                 BRITTON_VERSION, group->name, fmt::join(group->alphabet.names, ", "),
                                 fmt::join(group->relations, ", "), group->method);
  if (!families.empty()) text += fmt::format("workloads: {}\n", fmt::join(families, ", "));
  text += fmt::format("engines: sequential{}{}\nthreads: {}\ncuda: {}{}\n", group->shape ? ", tbb" : "",
                      group->shape && cuda.usable ? ", cuda" : "", tbb::info::default_concurrency(),
                      cuda.usable ? "" : "cannot run: ", cuda.description);
  Output("-").write(text);
  return 0;
}

}  // namespace britton::cli
