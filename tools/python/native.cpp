// britton._native: the public C++ interface, with the GIL released and Ctrl-C honoured.
#include <nanobind/nanobind.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <britton/britton.hpp>
#include <chrono>
#include <future>

namespace nb = nanobind;

namespace {

using britton::Group;
using britton::Options;
using britton::Search;
using britton::detail::Access;

/// Python handles signals on this thread only, so the work runs on another.
template <class Stoppable, class Work>
auto interruptibly(Stoppable options, Work work) {
  options.stop = std::make_shared<std::atomic<bool>>(false);
  auto result = std::async(std::launch::async, [&] { return work(options); });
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

struct Splitter {
  std::shared_ptr<Access::Splitter> state;
};

nb::bytes to_bytes(const std::string& text) { return nb::bytes(text.data(), text.size()); }
std::string from_bytes(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

using PieceTuple = std::tuple<std::string, std::uint64_t, std::vector<nb::bytes>, nb::bytes>;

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

  nb::class_<Group>(module, "Group")
      .def("__init__",
           [](Group* self, std::string_view spelling, const std::string& structure_file,
              std::uint64_t max_steps, std::uint64_t max_states) {
             new (self) Group(interruptibly(Search{max_steps, max_states}, [&](const Search& own) {
               return Group(spelling, structure_file, own);
             }));
           })
      .def("with_limit", &Group::with_limit)
      .def_static("numbers", &Group::numbers)
      .def_static("ackermann", &Group::ackermann)
      .def("name", &Group::name)
      .def("method", &Group::method)
      .def("generators", &Group::generators)
      .def("has_normal_form", &Group::has_normal_form)
      .def("generate", &Group::generate)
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
            std::get<0>(given), std::get<1>(given), {}, from_bytes(std::get<3>(given))};
        for (const nb::bytes& line : std::get<2>(given)) piece.definitions.push_back(from_bytes(line));
        const Access::Printed printed = interruptibly(
            options, [&](const Options& own) { return Access::answer(group, command, format, piece, own); });
        return std::pair{to_bytes(printed.answers), printed.messages};
      });

  nb::class_<Splitter>(module, "Splitter")
      .def("__init__",
           [](Splitter* self, const std::string& path, std::uint64_t max_line_length) {
             new (self) Splitter{Access::open(path, max_line_length)};
           })
      .def("next", [](Splitter& self, std::size_t bytes) -> std::optional<PieceTuple> {
        const std::optional<britton::detail::Piece> piece = Access::next(*self.state, bytes);
        if (!piece) return std::nullopt;
        PieceTuple result{piece->file, piece->first_line, {}, to_bytes(piece->text)};
        for (const std::string& line : piece->definitions) std::get<2>(result).push_back(to_bytes(line));
        return result;
      });
}
