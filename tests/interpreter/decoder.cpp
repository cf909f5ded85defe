#include "tests/interpreter/decoder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <span>
#include <sstream>
#include <string_view>
#include <unordered_map>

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
  Kernel run(const KernelText& text) {
    for (const char* name : special_registers) names_[name] = static_cast<Operand>(kernel_.registers++);
    std::istringstream lines(text.ptx);
    line_ = text.first_line;
    for (std::string line; std::getline(lines, line); ++line_) {
      for (const std::string& statement : split(line, ";")) {
        try {
          read(statement);
        } catch (const Fault& fault) {
          throw Fault(fmt::format("{}, in '{}' at PTX line {}", fault.what(), statement, line_));
        }
      }
    }
    for (const auto& [place, label] : branches_) {
      if (!labels_.contains(label)) throw Fault("unknown label " + label);
      kernel_.code[place].target = labels_[label];
    }
    kernel_.code.push_back({.flow = Flow::exit, .line = line_});
    return std::move(kernel_);
  }

 private:
  void read(const std::string& statement) {
    Tokens tokens = split(statement, " \t,{}[]()<>");
    if (tokens.empty()) return;
    if (tokens[0].starts_with('.')) return read_directive(tokens, statement);
    if (tokens[0].ends_with(':') && tokens.size() == 1) {
      labels_[tokens[0].substr(0, tokens[0].size() - 1)] = static_cast<std::uint32_t>(kernel_.code.size());
      return;
    }
    read_instruction(std::move(tokens), statement);
  }

  void read_directive(const Tokens& tokens, const std::string& statement) {
    const std::string& name = tokens[0];
    if (name == ".param") {
      kernel_.parameters.push_back(place_variable(tokens, kernel_.parameter_bytes));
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

  void declare(const std::string& name) { names_[name] = static_cast<Operand>(kernel_.registers++); }

  /// Either `.space .align N .b8 name[bytes]` or `.space .u64 ... name`. The name stands for its offset.
  Kernel::Parameter place_variable(const Tokens& tokens, std::uint32_t& used) {
    const bool is_array = tokens.at(1) == ".align";
    if (is_array && tokens.at(3) != ".b8") throw Fault("unknown type of an array");
    const auto bytes =
        static_cast<std::uint32_t>(is_array ? integer(tokens.at(5)) : integer(tokens[1].substr(2)) / 8);
    const auto alignment = is_array ? static_cast<std::uint32_t>(integer(tokens[2])) : bytes;
    const std::uint32_t offset = (used + alignment - 1) / alignment * alignment;
    names_[is_array ? tokens[4] : tokens.back()] = constant(offset);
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
    const auto known = names_.find(token);
    return known != names_.end() ? known->second : constant(integer(token));
  }

  void read_instruction(Tokens tokens, const std::string& statement) {
    Instruction instruction{.line = line_};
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
    } else if (const std::size_t brace = statement.find('{', statement.find(opcode));
               opcode.starts_with("mov.") && brace != std::string::npos) {
      opcode.replace(0, 3, brace < statement.find(',') ? "unpack" : "pack");
    }

    const Opcode& meaning = find_opcode(opcode);
    instruction.effect = meaning.effect;
    instruction.flow = meaning.flow;
    if (tokens.size() != meaning.operands) throw Fault("unknown number of operands");
    if (meaning.flow == Flow::branch) {
      branches_.emplace_back(kernel_.code.size(), tokens[0]);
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
      } else if (part == "relaxed" || part == "volatile") {
        instruction.is_ordered = true;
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

  Kernel kernel_;
  std::uint32_t line_ = 0;
  std::unordered_map<std::string, Operand> names_;
  std::unordered_map<std::uint64_t, Operand> constants_;
  std::unordered_map<std::string, std::uint32_t> labels_;
  std::vector<std::pair<std::size_t, std::string>> branches_;
};

}  // namespace

Kernel decode(const KernelText& text) { return Decoder().run(text); }

}  // namespace britton::interpreter
