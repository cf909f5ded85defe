// Writes the interpreter's counts to the files that the environment names, as JSON.
#pragma once

namespace britton::interpreter {

/// INTERPRETER_REPORT gets the totals, and INTERPRETER_KERNELS those of each kernel that has run.
void write_reports();

}  // namespace britton::interpreter
