#include "tests/interpreter/reports.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <fstream>

#include "tests/interpreter/controls.hpp"

namespace britton::interpreter {
namespace {

std::string fields_of(std::uint64_t launches, const Work& work) {
  return fmt::format(R"("launches": {}, "warp_instructions": {}, "active_lanes": {}, "critical_path": {})",
                     launches, work.warp_instructions, work.active_lanes, work.critical_path);
}

void write_object(const char* path, const std::string& fields) {
  if (!(std::ofstream(path) << "{" << fields << "}" << std::endl))
    fmt::print(stderr, "PTX interpreter: cannot write {}\n", path);
}

}  // namespace

void write_reports() {
  if (const char* path = std::getenv("INTERPRETER_REPORT")) {
    const Counts all = counts();
    write_object(path, fmt::format(R"({}, "waits": {}, "bytes_copied": {})",
                                   fields_of(all.launches, all.work), all.waits, all.bytes_copied));
  }
  if (const char* path = std::getenv("INTERPRETER_KERNELS")) {
    std::string fields;
    // The name of a C++ function needs no escape.
    for (const auto& [name, kernel] : counts_by_kernel()) {
      if (kernel.launches == 0) continue;
      fields += fmt::format(R"({}"{}": {{{}}})", fields.empty() ? "" : ",\n", name,
                            fields_of(kernel.launches, kernel.work));
    }
    write_object(path, fields);
  }
}

}  // namespace britton::interpreter
