// Finds the kernels' PTX in the "fat binary" that nvcc puts into an object file.
#pragma once

#include <cstdint>
#include <map>
#include <string>

namespace britton::interpreter {

/// Of a kernel or a function.
struct Routine {
  std::string ptx;  ///< From its result and parameters to its closing brace, without its name.
  std::uint32_t first_line = 0;
};

struct Module {
  int architecture = 0;                     ///< As in compute_75.
  std::map<std::string, Routine> routines;  ///< By mangled name.
};

/// Takes the PTX of the oldest architecture. Throws Fault if there is none.
Module read_module(const void* fat_binary);

}  // namespace britton::interpreter
