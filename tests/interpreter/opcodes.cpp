#include "tests/interpreter/opcodes.hpp"

namespace britton::interpreter {

const Opcode& find_opcode(const std::string& name) {
  // Never destroyed, since kernels may run while the program's statics are.
  static const Opcodes& table = *[] {
    auto* all = new Opcodes;
    add_arithmetic(*all);
    add_accesses(*all);
    add_control(*all);
    return all;
  }();
  // Untyped bits, as in .b32, behave as unsigned numbers.
  std::string key = name;
  for (const char* bits : {".b8", ".b16", ".b32", ".b64"}) {
    if (key.ends_with(bits)) key[key.rfind('.') + 1] = 'u';
  }
  const auto known = table.find(key);
  if (known == table.end()) throw Fault("unknown instruction");
  return known->second;
}

}  // namespace britton::interpreter
