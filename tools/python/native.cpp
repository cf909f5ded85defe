// britton._native: the public C++ interface, with the GIL released and Ctrl-C honoured.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <britton/britton.hpp>
#include <cctype>
#include <chrono>
#include <future>

namespace nb = nanobind;

namespace {

using britton::Group;
using britton::Integer;
using britton::Options;
using britton::Search;
using britton::Word;
using britton::detail::Access;

/// Python handles signals on this thread only, so the work runs on another.
template <class Stoppable, class Work>
auto interruptibly(Stoppable options, Work work) {
  options.stop = std::make_shared<std::atomic<bool>>(false);
  auto result = std::async(std::launch::async, [&] {
    Access::stop_with(options.stop.get());
    return work(options);
  });
  const auto is_done = [&] {
    const nb::gil_scoped_release released;
    return result.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
  };
  while (!is_done()) {
    if (PyErr_CheckSignals() == 0) continue;
    *options.stop = true;
    {
      const nb::gil_scoped_release released;
      result.wait();
    }
    throw nb::python_error();
  }
  return result.get();
}

nb::bytes to_bytes(const std::string& text) { return nb::bytes(text.data(), text.size()); }
std::string from_bytes(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

/// To start a thread takes longer than to work on short values.
template <class Work>
auto at_once_if(bool is_short, Work work) {
  return is_short ? work() : interruptibly(Search{}, [&](const Search& /*own*/) { return work(); });
}

/// Whether a query is short, and stays so when it is written out.
bool is_modest(std::string_view query) {
  const auto is_large = [](unsigned char c, unsigned char next) {
    return std::isdigit(c) != 0 && std::isdigit(next) != 0;
  };
  return query.size() <= 256 && query.find_first_of("([{:\xe2\xc2") == std::string_view::npos &&
         std::ranges::adjacent_find(query, is_large) == query.end();
}

/// None stands for the default options.
template <class Work>
auto on_query(bool may_search, std::string_view query, const Options* options, Work work) {
  if (options == nullptr && !may_search && is_modest(query)) return work(Options{});
  return interruptibly(options == nullptr ? Options{} : *options, work);
}

nb::list to_bools(const std::vector<std::uint8_t>& verdicts) {
  auto list = nb::steal<nb::list>(PyList_New(std::ssize(verdicts)));
  if (!list.is_valid()) throw nb::python_error();
  for (Py_ssize_t i = 0; const std::uint8_t trivial : verdicts)
    PyList_SetItem(list.ptr(), i++, Py_NewRef(trivial != 0 ? Py_True : Py_False));
  return list;
}

/// `spell` gives the text of an item that is no string.
nb::list solve_items(const Group& group, const nb::tuple& items, const nb::callable& spell, bool are_lines,
                     const Options& options) {
  std::vector<std::string_view> texts;
  texts.reserve(items.size());
  nb::list spelt;
  for (nb::handle item : items) {
    if (!PyUnicode_Check(item.ptr())) {
      const nb::object text = spell(item);
      spelt.append(text);
      item = text;
    }
    Py_ssize_t size = 0;
    const char* bytes = PyUnicode_AsUTF8AndSize(item.ptr(), &size);
    if (bytes == nullptr) throw nb::python_error();
    texts.emplace_back(bytes, static_cast<std::size_t>(size));
  }
  return to_bools(interruptibly(
      options, [&](const Options& own) { return Access::solve(group, texts, are_lines, own); }));
}

/// Takes a memoryview of a matrix of integers, which always has a format and strides. Returns nothing if the
/// group has too many generators for arrays of letters.
std::optional<nb::list> solve_rows(const Group& group, nb::handle matrix, const Options& options) {
  Py_buffer buffer;
  if (PyObject_GetBuffer(matrix.ptr(), &buffer, PyBUF_RECORDS_RO) != 0) throw nb::python_error();
  const std::unique_ptr<Py_buffer, decltype(&PyBuffer_Release)> held(&buffer, PyBuffer_Release);
  const Access::Rows rows{buffer.buf,
                          static_cast<std::size_t>(buffer.shape[0]),
                          static_cast<std::size_t>(buffer.shape[1]),
                          buffer.strides[0],
                          buffer.strides[1],
                          static_cast<std::size_t>(buffer.itemsize),
                          std::string_view(buffer.format).back() >= 'a'};
  const auto verdicts =
      interruptibly(options, [&](const Options& own) { return Access::solve(group, rows, own); });
  return verdicts ? std::optional(to_bools(*verdicts)) : std::nullopt;
}

void bind_word(nb::module_& module) {
  const auto on_two = [](auto operation) {
    return [operation](const Word& u, const Word& v) {
      return at_once_if(Access::is_short(u) && Access::is_short(v), [&] { return operation(u, v); });
    };
  };
  const auto on_one = [](auto operation) {
    return [operation](const Word& u) {
      return at_once_if(Access::is_short(u), [&] { return std::invoke(operation, u); });
    };
  };
  nb::class_<Word>(module, "Word")
      .def("times", on_two(std::multiplies()))
      .def("over", on_two(std::divides()))
      .def("equals", on_two(std::equal_to()))
      .def("inverse", on_one(&Word::inverse))
      .def("text", on_one(&Word::text))
      .def("hash", on_one(&Word::hash))
      .def("syllables", on_one(&Access::syllables))
      .def("is_trivial", &Word::is_trivial)
      .def("small_power",
           [](const Word& u, std::int64_t n) {
             return at_once_if(Access::is_short(u) && -10 < n && n < 10, [&] { return Access::power(u, n); });
           })
      .def("power",
           [](const Word& u, std::string_view n) { return at_once_if(false, [&] { return u.pow(n); }); });
}

void bind_integer(nb::module_& module) {
  const auto on_two = [](auto operation) {
    return [operation](const Integer& x, const Integer& y) {
      return at_once_if(Access::machine_word(x) && Access::machine_word(y),
                        [&] { return std::invoke(operation, x, y); });
    };
  };
  nb::class_<Integer>(module, "Integer")
      .def(nb::init<std::int64_t, int>())
      .def_static("parse",
                  [](std::string_view text, int base) {
                    return at_once_if(false, [&] { return Integer::parse(text, base); });
                  })
      .def("text",
           [](const Integer& x) {
             return at_once_if(Access::machine_word(x).has_value(), [&] { return x.text(); });
           })
      .def("base", &Integer::base)
      .def("machine_word", &Access::machine_word)
      // These three take no longer than to copy their operands.
      .def("plus", [](const Integer& x, const Integer& y) { return x + y; })
      .def("minus", [](const Integer& x, const Integer& y) { return x - y; })
      .def("compare",
           [](const Integer& x, const Integer& y) {
             const std::strong_ordering order = x <=> y;
             return std::is_lt(order) ? -1 : std::is_gt(order) ? 1 : 0;
           })
      .def("times", on_two(std::multiplies()))
      .def("modulo", on_two(std::modulus()))
      .def("power", on_two(&Integer::pow));
}

struct Splitter {
  std::shared_ptr<Access::Splitter> state;
};

using PieceTuple = std::tuple<std::string, std::uint64_t, std::vector<nb::bytes>, nb::bytes, bool>;

}  // namespace

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro fixes the signature.
NB_MODULE(_native, module) {
  const nb::exception<britton::Error> error(module, "Error", PyExc_ValueError);
  const nb::exception<britton::Unknown> unknown(module, "Unknown", error);

  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .def_rw("engine", &Options::engine)
      .def_rw("threads", &Options::threads)
      .def_rw("leaf_size", &Options::leaf_size)
      .def_rw("time_limit", &Options::time_limit, nb::arg().none())
      .def_rw("tietze", &Options::tietze)
      .def_rw("blank_is_identity", &Options::blank_is_identity)
      .def_rw("explain", &Options::explain)
      .def_rw("cross_check", &Options::cross_check);

  bind_word(module);
  bind_integer(module);

  nb::class_<Group>(module, "Group", nb::is_weak_referenceable())
      .def("__init__",
           [](Group* self, const nb::bytes& bytes, const std::string& structure_file, std::uint64_t max_steps,
              std::uint64_t max_states, double search_time) {
             const std::string spelling = from_bytes(bytes);
             new (self) Group(interruptibly(Search{max_steps, max_states}, [&](const Search& own) {
               return Group(spelling, structure_file, own, std::chrono::duration<double>(search_time));
             }));
           })
      .def("with_limit", &Group::with_limit)
      .def_static("numbers", &Group::numbers)
      .def_static("ackermann", &Group::ackermann)
      .def_static("stand_in_for",
                  [](std::string_view command, int base, std::uint64_t max_steps, std::uint64_t max_states,
                     double search_time) {
                    return Access::stand_in_for(command, base, {max_steps, max_states}, search_time);
                  })
      .def("survey",
           [](const Group& group, const std::vector<std::string>& groups, const Options& options) {
             std::vector<std::vector<std::string>> rows;
             for (const britton::Survey& row : interruptibly(
                      options, [&](const Options& own) { return Access::survey(group, groups, own); }))
               rows.push_back({row.order, row.abelianisation, row.hyperbolic, row.method, row.detail});
             return rows;
           })
      .def("name", &Group::name)
      .def("warning", &Group::warning)
      .def("method", [](const Group& group) { return at_once_if(false, [&] { return group.method(); }); })
      .def("generators", &Group::generators)
      .def("has_normal_form", &Group::has_normal_form)
      .def("generate", &Group::generate)
      .def(
          "growth",
          [](const Group& group, std::optional<std::size_t> radius, const Options& options) {
            return interruptibly(options, [&](const Options& own) { return group.growth(radius, own); });
          },
          nb::arg().none(), nb::arg())
      .def(
          "spheres",
          [](const Group& group, std::optional<std::size_t> radius, const Options& options) {
            return interruptibly(options, [&](const Options& own) { return group.spheres(radius, own); });
          },
          nb::arg().none(), nb::arg())
      .def("cogrowth",
           [](const Group& group, std::size_t length, const Options& options) {
             std::vector<std::pair<std::string, std::string>> rows;
             for (const britton::TrivialWords& row :
                  interruptibly(options, [&](const Options& own) { return group.cogrowth(length, own); }))
               rows.emplace_back(row.words, row.reduced_words);
             return rows;
           })
      .def("source", [](const Group& group) { return to_bytes(Access::source(group)); })
      .def(
          "is_trivial",
          [](const Group& group, std::string_view query, const Options* options) {
            return on_query(Access::may_search(group, false), query, options,
                            [&](const Options& own) { return group.is_trivial(query, own); });
          },
          nb::arg(), nb::arg().none())
      .def(
          "reduce",
          [](const Group& group, std::string_view query, const Options* options) {
            return on_query(Access::may_search(group, true), query, options,
                            [&](const Options& own) { return group.reduce(query, own); });
          },
          nb::arg(), nb::arg().none())
      .def("solve_items", solve_items)
      .def("solve_rows", solve_rows)
      .def("solve_text",
           [](const Group& group, std::string_view text, const Options& options) {
             return to_bools(
                 interruptibly(options, [&](const Options& own) { return Access::solve(group, text, own); }));
           })
      .def("conjugator",
           [](const Group& group, std::string_view query, const Options& options) {
             return interruptibly(options,
                                  [&](const Options& own) { return Access::conjugator(group, query, own); });
           })
      .def("scaling",
           [](const Group& group, std::vector<std::string> families, std::vector<std::string> words,
              std::uint64_t from, std::uint64_t to, std::uint64_t seed, std::string schedule,
              std::vector<int> threads, const Options& options) {
             const Access::ScalingRequest request{
                 std::move(families), std::move(words),  from, to, seed, options.leaf_size,
                 std::move(schedule), std::move(threads)};
             std::vector<std::vector<std::tuple<std::string_view, std::string, bool>>> rows;
             for (const auto& row : interruptibly(
                      options, [&](const Options& own) { return Access::scaling(group, request, own); })) {
               rows.emplace_back();
               for (const Access::Cell& cell : row)
                 rows.back().emplace_back(cell.column, cell.value, cell.is_text);
             }
             return rows;
           })
      .def("ask",
           [](const Group& group, std::string_view command, std::string_view query, const Options& options) {
             const britton::Answer answer =
                 interruptibly(options, [&](const Options& own) { return group.ask(command, query, own); });
             return std::pair{answer.verdict, answer.detail};
           })
      .def("batch",
           [](const Group& group, std::string_view command, std::string_view lines, const Options& options) {
             std::vector<std::pair<std::string, std::string>> pairs;
             for (britton::Answer& answer : interruptibly(
                      options, [&](const Options& own) { return group.batch(command, lines, own); })) {
               pairs.emplace_back(std::move(answer.verdict), std::move(answer.detail));
             }
             return pairs;
           })
      .def("answer", [](const Group& group, std::string_view command, std::string_view format,
                        const PieceTuple& given, const Options& options) {
        britton::detail::Piece piece{
            std::get<0>(given), std::get<1>(given), {}, from_bytes(std::get<3>(given)), std::get<4>(given)};
        for (const nb::bytes& line : std::get<2>(given)) piece.definitions.push_back(from_bytes(line));
        const Access::Printed printed = interruptibly(
            options, [&](const Options& own) { return Access::answer(group, command, format, piece, own); });
        return std::tuple{to_bytes(printed.answers), printed.messages, printed.has_errors, printed.unchecked};
      });

  module.def("csv_header", &Access::csv_header);
  module.def("has_queries_as_in_format_1", &Access::has_queries_as_in_format_1);
  nb::class_<Splitter>(module, "Splitter")
      .def(
          "__init__",
          [](Splitter* self, const std::string& path, const std::optional<std::string>& column,
             std::uint64_t max_line_length, bool holds_groups) {
            new (self) Splitter{Access::open(path, column, max_line_length, holds_groups)};
          },
          nb::arg(), nb::arg().none(), nb::arg(), nb::arg())
      .def("next", [](Splitter& self, std::size_t bytes) -> std::optional<PieceTuple> {
        const std::optional<britton::detail::Piece> piece = Access::next(*self.state, bytes);
        if (!piece) return std::nullopt;
        PieceTuple result{piece->file, piece->first_line, {}, to_bytes(piece->text), piece->may_be_table};
        for (const std::string& line : piece->definitions) std::get<2>(result).push_back(to_bytes(line));
        return result;
      });
}
