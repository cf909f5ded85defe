#include "tests/interpreter/decoder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <span>
#include <sstream>
#include <string_view>
#include <unordered_map>
#include <utility>

#include "tests/interpreter/opcodes.hpp"

namespace britton::interpreter {
namespace {

using Tokens = std::vector<std::string>;

Tokens split(std::string_view text, std::string_view separators) {
  Tokens tokens;
  for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != std::string_view::npos;) {
    at += tokens.emplace_back(text.substr(at, text.find_first_of(separators, at) - at)).size();
  }
  return tokens;
}

std::uint64_t integer(std::string_view text) {
  if (text.starts_with('-')) return -integer(text.substr(1));
  if (text.ends_with('U')) text.remove_suffix(1);
  const bool is_hex = text.starts_with("0x");
  const char* end = text.data() + text.size();
  std::uint64_t value = 0;
  const auto read = std::from_chars(text.data() + (is_hex ? 2 : 0), end, value, is_hex ? 16 : 10);
  if (read.ec != std::errc{} || read.ptr != end) throw Fault(fmt::format("unknown operand {}", text));
  return value;
}

class Decoder {
 public:
  explicit Decoder(const Module& module) : module_(&module) {}

  Kernel run(const std::string& name) {
    kernel_.registers = special_registers.size();
    read_routine(name, true);
    kernel_.local_bytes = (kernel_.local_bytes + 15) / 16 * 16;
    return std::move(kernel_);
  }

 private:
  /// The names of one routine, and what a call needs to know of it.
  struct Scope {
    bool is_kernel = false;
    bool is_in_body = false;
    std::uint32_t line = 0;
    std::unordered_map<std::string, Operand> names{};
    std::unordered_map<std::string, std::uint32_t> labels{};
    std::vector<std::pair<std::size_t, std::string>> branches{};
    /// A function's result and parameters, and the arguments of calls, lie in local memory.
    std::unordered_map<std::string, Kernel::Parameter> arguments{};
    std::vector<Kernel::Parameter> signature{};
    Operand return_place = 0;
    std::uint32_t entry = 0;
    bool is_whole = false;
  };

  /// A function is decoded in the middle of its first caller, which jumps over it.
  const Scope& read_routine(const std::string& name, bool is_kernel) {
    if (!module_->routines.contains(name)) throw Fault("unknown function " + name);
    const auto [known, is_new] = scopes_.try_emplace(name);
    Scope& scope = known->second;
    if (!is_new && !scope.is_whole) throw Fault("a recursive function");
    if (!is_new) return scope;
    Scope* const caller = std::exchange(scope_, &scope);
    const std::size_t skip = kernel_.code.size();
    if (!is_kernel) kernel_.code.push_back({.flow = Flow::branch});
    scope.is_kernel = is_kernel;
    scope.entry = next_place();
    scope.return_place = static_cast<Operand>(kernel_.registers++);
    for (std::size_t i = 0; i < special_registers.size(); ++i)
      scope.names[special_registers[i]] = static_cast<Operand>(i);
    read_lines(module_->routines.at(name));
    read("ret");
    for (const auto& [place, label] : scope.branches) {
      if (!scope.labels.contains(label)) throw Fault("unknown label " + label);
      kernel_.code[place].target = scope.labels[label];
    }
    if (!is_kernel) kernel_.code[skip].target = next_place();
    scope.is_whole = true;
    scope_ = caller;
    return scope;
  }

  void read_lines(const Routine& routine) {
    std::istringstream lines(routine.ptx);
    scope_->line = routine.first_line;
    for (std::string line; std::getline(lines, line); ++scope_->line) {
      scope_->is_in_body = scope_->is_in_body || line.find('{') != std::string::npos;
      // Only a call takes several lines.
      for (std::string more; line.find("call") < line.find('_') && line.find(';') == std::string::npos &&
                             std::getline(lines, more);
           ++scope_->line)
        line += ' ' + more;
      for (const std::string& statement : split(line, ";")) {
        try {
          read(statement);
        } catch (const Fault& fault) {
          throw Fault(fmt::format("{}, in '{}' at PTX line {}", fault.what(), statement, scope_->line));
        }
      }
    }
  }

  [[nodiscard]] std::uint32_t next_place() const { return static_cast<std::uint32_t>(kernel_.code.size()); }

  void read(const std::string& statement) {
    Tokens tokens = split(statement, " \t,{}[]()<>");
    if (tokens.empty()) return;
    if (tokens[0].starts_with('.')) return read_directive(tokens, statement);
    if (tokens[0].ends_with(':') && tokens.size() == 1) {
      scope_->labels[tokens[0].substr(0, tokens[0].size() - 1)] = next_place();
      return;
    }
    if (tokens[0] == "call" || tokens[0] == "call.uni") return read_call(std::move(tokens));
    read_instruction(std::move(tokens), statement);
  }

  void read_directive(const Tokens& tokens, const std::string& statement) {
    const std::string& name = tokens[0];
    if (name == ".param" && scope_->is_kernel && !scope_->is_in_body) {
      kernel_.parameters.push_back(place_variable(tokens, kernel_.parameter_bytes));
    } else if (name == ".param") {
      const Kernel::Parameter place = scope_->arguments[name_of(tokens)] =
          place_variable(tokens, kernel_.local_bytes);
      if (!scope_->is_in_body) scope_->signature.push_back(place);
    } else if (name == ".shared") {
      place_variable(tokens, kernel_.shared_bytes);
    } else if (name == ".local") {
      place_variable(tokens, kernel_.local_bytes);
    } else if (name == ".reg" && statement.find('<') != std::string::npos) {
      // %r<9> declares %r0 to %r8.
      for (std::uint64_t i = 0, count = integer(tokens.at(3)); i < count; ++i)
        declare(tokens[2] + std::to_string(i));
    } else if (name == ".reg") {
      for (const std::string& register_name : std::span(tokens).subspan(2)) declare(register_name);
    } else if (name != ".maxntid" && name != ".minnctapersm" && name != ".pragma") {
      throw Fault("unknown directive");
    }
  }

  void declare(const std::string& name) { scope_->names[name] = static_cast<Operand>(kernel_.registers++); }

  static const std::string& name_of(const Tokens& variable) {
    return variable.at(1) == ".align" ? variable.at(4) : variable.back();
  }

  /// Either `.space .align N .b8 name[bytes]` or `.space .u64 ... name`. The name stands for its offset.
  Kernel::Parameter place_variable(const Tokens& tokens, std::uint32_t& used) {
    const bool is_array = tokens.at(1) == ".align";
    if (is_array && tokens.at(3) != ".b8") throw Fault("unknown type of an array");
    const auto bytes =
        static_cast<std::uint32_t>(is_array ? integer(tokens.at(5)) : integer(tokens[1].substr(2)) / 8);
    const auto alignment = is_array ? static_cast<std::uint32_t>(integer(tokens[2])) : bytes;
    const std::uint32_t offset = (used + alignment - 1) / alignment * alignment;
    scope_->names[name_of(tokens)] = constant(offset);
    used = offset + bytes;
    return {offset, bytes};
  }

  Operand constant(std::uint64_t value) {
    const auto [known, is_new] =
        constants_.try_emplace(value, ~static_cast<Operand>(kernel_.constants.size()));
    if (is_new) kernel_.constants.emplace_back().fill(value);
    return known->second;
  }

  Operand operand(const std::string& token) {
    const auto known = scope_->names.find(token);
    return known != scope_->names.end() ? known->second : constant(integer(token));
  }

  /// `call (result), name, (arguments)`, with or without the result.
  void read_call(Tokens tokens) {
    const bool has_result = scope_->arguments.contains(tokens.at(1));
    const Scope& callee = read_routine(tokens.at(has_result ? 2 : 1), false);
    tokens.erase(tokens.begin() + (has_result ? 2 : 1));
    if (tokens.size() != callee.signature.size() + 1) throw Fault("unknown number of arguments");
    const auto add = [&](const char* opcode, const std::vector<Operand>& operands) {
      Instruction& instruction =
          kernel_.code.emplace_back(Instruction{.effect = find_opcode(opcode).effect, .line = scope_->line});
      for (const Operand given : operands) instruction.operands.at(instruction.count++) = given;
    };
    const auto copy = [&](Kernel::Parameter to, Kernel::Parameter from) {
      add("copy.local",
          {constant(to.offset), constant(from.offset), constant(std::min(to.bytes, from.bytes))});
    };
    for (std::size_t i = has_result ? 1 : 0; i < callee.signature.size(); ++i)
      copy(callee.signature[i], scope_->arguments.at(tokens[i + 1]));
    add("mov.u32", {callee.return_place, constant(next_place() + 2)});
    kernel_.code.push_back({.flow = Flow::branch, .target = callee.entry});
    if (has_result) copy(scope_->arguments.at(tokens[1]), callee.signature[0]);
  }

  void read_instruction(Tokens tokens, const std::string& statement) {
    Instruction instruction{.line = scope_->line};
    if (tokens[0].starts_with('@')) {
      const bool is_negated = tokens[0].starts_with("@!");
      instruction.guard = is_negated ? Instruction::Guard::if_false : Instruction::Guard::if_true;
      instruction.predicate = operand(tokens[0].substr(is_negated ? 2 : 1));
      tokens.erase(tokens.begin());
    }
    std::string opcode = tokens.at(0);
    tokens.erase(tokens.begin());
    if (statement.find('[') != std::string::npos) {
      opcode = read_access(opcode, tokens, instruction);
      if (instruction.space == Space::param && (!scope_->is_kernel || scope_->arguments.contains(tokens[0])))
        instruction.space = Space::local;
    } else if (const std::size_t brace = statement.find('{', statement.find(opcode));
               opcode.starts_with("mov.") && brace != std::string::npos) {
      opcode.replace(0, 3, brace < statement.find(',') ? "unpack" : "pack");
    }

    // A shuffle's second result is not computed, so its register becomes unknown.
    if (opcode.starts_with("shfl.") && tokens.at(0).find('|') != std::string::npos) {
      const Tokens results = split(tokens[0], "|");
      scope_->names.erase(results.at(1));
      tokens[0] = results[0];
    }

    const Opcode& meaning = find_opcode(opcode);
    instruction.effect = meaning.effect;
    instruction.flow = meaning.flow;
    if (tokens.size() != meaning.operands) throw Fault("unknown number of operands");
    if (meaning.flow == Flow::exit && !scope_->is_kernel) {
      instruction.flow = Flow::jump;
      instruction.operands[instruction.count++] = scope_->return_place;
    } else if (meaning.flow == Flow::branch) {
      scope_->branches.emplace_back(kernel_.code.size(), tokens[0]);
    } else {
      for (const std::string& token : tokens) instruction.operands.at(instruction.count++) = operand(token);
    }
    kernel_.code.push_back(instruction);
  }

  /// Puts the address first, and notes its offset, space and ordering. Returns the opcode without those.
  static std::string read_access(const std::string& opcode, Tokens& tokens, Instruction& instruction) {
    const Tokens parts = split(opcode, ".");
    std::string rest = parts[0];
    instruction.is_ordered = rest == "atom";
    for (const std::string& part : std::span(parts).subspan(1)) {
      if (part == "shared" || part == "local" || part == "param") {
        instruction.space = part == "shared" ? Space::shared : part == "local" ? Space::local : Space::param;
      } else if (part == "relaxed" || part == "volatile" || part == "acquire" || part == "acq_rel") {
        instruction.is_ordered = true;
        instruction.acquires = part.starts_with("acq");
        instruction.releases = part == "acq_rel";
      } else if (part != "global" && part != "nc" && part != "gpu" && part != "cta") {
        rest += "." + part;
      }
    }
    if (tokens.size() < 2) throw Fault("unknown instruction");
    const auto address = parts[0] == "st"   ? tokens.begin()
                         : parts[0] == "ld" ? tokens.end() - 1
                                            : tokens.begin() + 1;
    std::rotate(tokens.begin(), address, address + 1);
    if (const std::size_t plus = tokens[0].find('+'); plus != std::string::npos) {
      instruction.offset = static_cast<std::int32_t>(integer(tokens[0].substr(plus + 1)));
      tokens[0].erase(plus);
    }
    return rest;
  }

  const Module* module_;
  Kernel kernel_;
  std::unordered_map<std::uint64_t, Operand> constants_;
  std::unordered_map<std::string, Scope> scopes_;
  Scope* scope_ = nullptr;
};

}  // namespace

Kernel decode(const Module& module, const std::string& name) { return Decoder(module).run(name); }

}  // namespace britton::interpreter
