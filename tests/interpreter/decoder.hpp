// Parses the PTX of a kernel into instructions that the interpreter can run.
#pragma once

#include "tests/interpreter/kernel.hpp"
#include "tests/interpreter/module.hpp"

namespace britton::interpreter {

/// Throws Fault, with the line, for an instruction, modifier, directive or name that it does not know.
Kernel decode(const Module& module, const std::string& name);

}  // namespace britton::interpreter
