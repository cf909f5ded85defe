#include "host/words/dot.hpp"

#include <fmt/format.h>

#include <charconv>
#include <map>

#include "host/numbers/ordinary.hpp"
#include "host/words/cursor.hpp"
#include "host/words/printer.hpp"

namespace britton::detail {

namespace {

std::string dot_string(std::string_view text) {
  std::string out = "\"";
  for (const char c : excerpt(text, text.size())) out.append(c == '"' || c == '\\' ? "\\" : "") += c;
  return out + '"';
}

class GraphReader {
 public:
  explicit GraphReader(std::string_view text) : cursor_(text) {}

  Graph read() {
    std::string keyword = identifier();
    if (keyword == "strict") keyword = identifier();
    if (keyword != "digraph") throw QueryError("expected a digraph in Graphviz's DOT", 0);
    if (!accept("{")) {
      identifier();
      expect("{");
    }
    while (!accept("}")) {
      if (!accept(";")) statement();
    }
    skip_comments();
    if (!cursor_.at_end()) cursor_.fail_expecting("the end of the file");
    return std::move(graph_);
  }

 private:
  struct Attribute {
    std::string value;
    std::size_t offset = 0;
  };
  using Attributes = std::map<std::string, Attribute>;

  void skip_comments() {
    while (true) {
      const bool block = cursor_.accept("/*");
      if (!block && !cursor_.accept("//") && !cursor_.accept("#")) return;
      const std::string_view end = block ? "*/" : "\n";
      const std::size_t length = cursor_.rest().find(end);
      cursor_.advance(length == std::string_view::npos ? cursor_.rest().size() : length + end.size());
    }
  }
  bool accept(std::string_view token) {
    skip_comments();
    return cursor_.accept(token);
  }
  void expect(std::string_view token) {
    skip_comments();
    cursor_.expect(token);
  }

  std::string identifier() {
    std::string text;
    if (accept("\"")) {
      for (; !cursor_.rest().starts_with('"'); cursor_.advance(1)) {
        if (cursor_.rest().empty()) cursor_.fail_expecting("'\"'");
        if (cursor_.rest().starts_with("\\\"") || cursor_.rest().starts_with("\\\\")) cursor_.advance(1);
        text += cursor_.rest()[0];
      }
      cursor_.advance(1);
      return text;
    }
    if (cursor_.accept("-")) text = "-";
    if (!is_name_part(cursor_.peek())) cursor_.fail_expecting("a name");
    for (; !cursor_.rest().empty() && is_name_part(cursor_.rest()[0]); cursor_.advance(1))
      text += cursor_.rest()[0];
    return text;
  }

  Attribute value() {
    cursor_.peek();
    const std::size_t offset = cursor_.offset();
    return {identifier(), offset};
  }

  /// `found` holds the defaults.
  Attributes attributes(Attributes found) {
    while (accept("[")) {
      while (!accept("]")) {
        const std::string key = identifier();
        expect("=");
        found[key] = value();
        if (!accept(",")) accept(";");
      }
    }
    return found;
  }

  static std::int64_t number(const Attribute& attribute) {
    if (attribute.value == "+" || attribute.value == "-") return attribute.value == "+" ? 1 : -1;
    const std::string_view text =
        std::string_view(attribute.value).substr(attribute.value.starts_with('+') ? 1 : 0);
    std::int32_t result = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), result);
    if (error != std::errc{} || end != text.end()) {
      throw QueryError(fmt::format("expected a small integer, found '{}'", excerpt(attribute.value)),
                       attribute.offset);
    }
    return result;
  }

  std::size_t node(const std::string& name) {
    const auto [entry, fresh] = numbers_.try_emplace(name, graph_.nodes.size());
    if (fresh) graph_.nodes.push_back({name, node_defaults_["shape"].value == "box"});
    return entry->second;
  }

  void statement() {
    const std::string first = identifier();
    if (first == "subgraph") cursor_.fail("subgraphs are not read");
    if (first == "node" || first == "edge") {
      Attributes& defaults = first == "node" ? node_defaults_ : edge_defaults_;
      defaults = attributes(defaults);
    } else if (const bool assigned = accept("="); assigned || first == "graph") {
      const Attributes found = assigned ? Attributes{{first, value()}} : attributes({});
      if (found.contains("base")) graph_.base = number(found.at("base"));
    } else {
      std::vector<std::size_t> path{node(first)};
      while (accept("->")) path.push_back(node(identifier()));
      Attributes found = attributes(path.size() > 1 ? edge_defaults_ : Attributes{});
      if (path.size() == 1 && found.contains("shape"))
        graph_.nodes[path[0]].is_marking = found["shape"].value == "box";
      if (found["style"].value == "invis") return;
      for (std::size_t i = 1; i < path.size(); ++i) {
        graph_.nodes[path[i - 1]].edges.push_back(
            {path[i], found.contains("label") ? number(found["label"]) : 1});
      }
    }
  }

  Cursor cursor_;
  Graph graph_;
  std::map<std::string, std::size_t> numbers_;
  Attributes node_defaults_;
  Attributes edge_defaults_;
};

}  // namespace

std::string draw_circuit(Circuit& circuit, const std::vector<NamedNumber>& markings, bool in_sequence) {
  std::string out = fmt::format("digraph circuit {{ base={}; node [shape=ellipse];", circuit.base());
  tsl::robin_map<Int, std::size_t, IntHash> numbers;
  std::vector<Int> exponents;
  const auto draw_edges = [&](const std::string& from, Int sum) {
    circuit.budget().poll();
    for (const Term& digit : circuit.digits(sum)) {
      const auto [entry, fresh] = numbers.try_emplace(digit.exponent, exponents.size());
      if (fresh) exponents.push_back(digit.exponent);
      out += fmt::format(R"( {} -> n{} [label="{:+}"];)", from, entry->second, digit.coefficient);
    }
  };
  for (std::size_t i = 0; i < markings.size(); ++i) {
    out += fmt::format(" m{} [shape=box, label={}];", i, dot_string(markings[i].name));
    if (in_sequence && i > 0) out += fmt::format(" m{} -> m{} [style=invis, minlen=0];", i - 1, i);
    draw_edges(fmt::format("m{}", i), markings[i].value);
  }
  for (std::size_t i = 0; i < exponents.size(); ++i) {
    const Int e = exponents[i];
    const auto value =
        e.is_small() && e.low < 20 ? to_ordinary(circuit, circuit.shift(Int{1}, e), 5) : std::nullopt;
    const Terms terms = value ? Terms{} : printed_terms(circuit, e);
    const bool is_word = terms.size() == 1 && terms[0].exponent.is_zero();
    const std::string label =
        value ? value->get_str()
              : fmt::format("{}^{}", circuit.base(), is_word ? std::to_string(terms[0].coefficient) : "…");
    out += fmt::format(" n{} [label={}];", i, dot_string(label));
    draw_edges(fmt::format("n{}", i), e);
  }
  return out + " }";
}

Graph read_graph(std::string_view text) { return GraphReader(text).read(); }

}  // namespace britton::detail
