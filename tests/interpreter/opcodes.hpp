// Holds the table of the instructions that the interpreter knows. Its keys are whole opcodes, so an unknown
// modifier cannot pass unnoticed.
#pragma once

#include <cstdint>
#include <string>
#include <type_traits>
#include <unordered_map>

#include "tests/interpreter/kernel.hpp"

namespace britton::interpreter {

struct Opcode {
  Effect effect = nullptr;
  unsigned operands = 0;
  Flow flow = Flow::next;
};

using Opcodes = std::unordered_map<std::string, Opcode>;

/// Throws Fault if there is none.
const Opcode& find_opcode(const std::string& name);

/// Each is in the file of its name.
void add_arithmetic(Opcodes& table);
void add_accesses(Opcodes& table);
void add_control(Opcodes& table);

/// As in ".s32".
template <class T>
std::string type_suffix() {
  return (std::is_signed_v<T> ? ".s" : ".u") + std::to_string(8 * sizeof(T));
}

}  // namespace britton::interpreter
