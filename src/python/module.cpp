// groundwire._core: the library's calls on plain values. The package beside this file is what
// people use, and _core.pyi has the types.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <array>

#include "groundwire/detail/arrays.hpp"
#include "groundwire/detail/files.hpp"
#include "groundwire/detail/request.hpp"
#include "groundwire/groundwire.hpp"
#include "groundwire/system.hpp"
#include "python/listener.hpp"
#include "python/process.hpp"
#include "python/request.hpp"

namespace groundwire::python {
namespace {

namespace py = pybind11;
using Text = const std::string&;
using detail::EdgeArrays;

// A file's name need not be UTF-8.
py::object decoded(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "replace");
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes this signature.
void translate(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(thrown);
  } catch (const Error& error) {
    const py::object raised =
        py::module_::import("groundwire._wording")
            .attr("library_error")(decoded(error.what()), static_cast<int>(error.kind()));
    PyErr_SetObject(py::type::of(raised).ptr(), raised.ptr());
  }
}

// An array's own memory, for as long as this lives.
template <class T>
class Column {
 public:
  Column(const py::object& arrays, const char* name)
      : view_(py::buffer(arrays.attr(name)).request()) {
    if (view_.ndim != 1 || view_.itemsize != sizeof(T) ||
        (view_.size > 1 && view_.strides[0] != sizeof(T)))
      throw Error(ErrorKind::internal, std::string(name) + " is no plain array");
  }

  [[nodiscard]] std::span<const T> span() const {
    return {static_cast<const T*>(view_.ptr), static_cast<std::size_t>(view_.size)};
  }

 private:
  py::buffer_info view_;
};

std::unique_ptr<Kept<Network>> from_arrays(const Kept<Ranks>& ranks, const py::object& given,
                                           const Request& request) {
  const Column<std::int64_t> sources(given, "sources");
  const Column<std::int64_t> targets(given, "targets");
  const Column<double> weights(given, "weights");
  const Column<bool> missing(given, "missing");
  const auto labels = given.attr("labels").cast<std::vector<std::string>>();
  std::vector<EdgeArrays::OtherNumbers> others;
  for (const auto& [name, least, most] :
       given.attr("other_numbers").cast<std::vector<std::tuple<std::string, double, double>>>())
    others.push_back({name, least, most});
  const EdgeArrays arrays{
      .sources = sources.span(),
      .targets = targets.span(),
      .weights = weights.span(),
      .missing = missing.span(),
      .labels = labels,
      .nodes = given.attr("nodes").cast<std::int64_t>(),
      .direction = static_cast<EdgeArrays::Direction>(given.attr("direction").cast<int>()),
      .is_matrix = given.attr("is_matrix").cast<bool>(),
      .weight_name = given.attr("weight_name").cast<std::string>(),
      .other_numbers = others,
      .is_multigraph = given.attr("is_multigraph").cast<bool>(),
      .has_default_weight = given.attr("has_default_weight").cast<bool>()};
  return std::make_unique<Kept<Network>>(
      [&] { return network_from_arrays(ranks.get()->session, arrays, request.reading); });
}

py::list entries_of(const std::vector<NodeValue>& values) {
  py::list entries;
  for (const NodeValue& value : values) entries.append(py::make_tuple(value.label, value.entry));
  return entries;
}

void bind_ranks(py::module_& module) {
  using Self = const Kept<Ranks>&;
  py::class_<Kept<Ranks>>(module, "Ranks")
      .def(py::init([](std::optional<MPI_Fint> comm, const std::vector<std::string>& options) {
        return std::make_unique<Kept<Ranks>>([&] { return Ranks(comm, options); });
      }))
      .def("place",
           [](Self self) {
             return exclusive_result(
                 [&] { return std::pair(self.get()->session.rank(), self.get()->session.size()); });
           })
      .def("gather",
           [](Self self, Text mine) {
             py::list parts;
             for (Text part : exclusive_result([&] { return self.get()->gather(mine); }))
               parts.append(py::bytes(part));
             return parts;
           })
      .def("unused_petsc_options",
           [](Self self) {
             return exclusive_result(
                 [&] { return detail::unused_petsc_options(self.get()->session); });
           })
      .def("check_writable",
           [](Self self, Text path) {
             exclusively([&] { check_writable(self.get()->session, path); });
           })
      .def("write_file",
           [](Self self, Text path, Text text) {
             exclusively([&] { write_file(self.get()->session, path, text); });
           })
      .def("write_eigenvector",
           [](Self self, Text path, const Result& result) {
             exclusively([&] { write_eigenvector(self.get()->session, path, result); });
           })
      .def("read",
           [](Self self, Text graph, const Request& request) {
             return std::make_unique<Kept<Network>>(
                 [&] { return Network::read(self.get()->session, graph, request.reading); });
           })
      .def("from_table",
           [](Self self, const py::object& table, const Request& request) {
             const detail::Frame frame = to_frame(table);
             return std::make_unique<Kept<Network>>(
                 [&] { return network_from_frame(self.get()->session, frame, request.reading); });
           })
      .def("from_arrays", from_arrays);
}

void bind_network(py::module_& module) {
  using Self = const Kept<Network>&;
  py::class_<Kept<Network>> network(module, "Network");
  for (const auto& [name, function] :
       std::array{std::pair("solve", &solve), std::pair("leaders", &leaders),
                  std::pair("evaluate", &evaluate), std::pair("outages", &outages)}) {
    network.def(name, [run = function](Self self, const Request& request, Listener& listener) {
      return exclusive_result([&] {
        return run(*self.get(), request.grounding, request.options, listener.callbacks());
      });
    });
  }
  network
      .def("compare",
           [](Self self, const Request& request, Listener& listener) {
             return exclusive_result([&] {
               return compare(*self.get(), request.grounding, request.options, request.plan,
                              listener.callbacks());
             });
           })
      .def("info", [](Self self) { return exclusive_result([&] { return self.get()->info(); }); })
      .def("end_columns",
           [](Self self) {
             return exclusive_result([&] { return detail::end_columns(*self.get()); });
           })
      .def("write",
           [](Self self, Text path, Text format) {
             return decoded(exclusive_result([&] { return self.get()->write(path, format); }));
           })
      .def("write_g2o",
           [](Self self, Text path, const Result& result) {
             exclusively([&] { write_g2o(*self.get(), path, result); });
           })
      .def("write_graphml", [](Self self, Text path, const Result& result) {
        exclusively([&] { write_graphml(*self.get(), path, result); });
      });
}

// Makes a method of System one of Kept<System>.
template <class... Arguments, class Method>
auto on_system(Method method) {
  return [method](const Kept<System>& self, Arguments... arguments) {
    const auto call = [&] { return std::invoke(method, *self.get(), arguments...); };
    if constexpr (std::is_void_v<decltype(call())>) {
      exclusively(call);
    } else {
      return exclusive_result(call);
    }
  };
}

void bind_system(py::module_& module) {
  using Self = const Kept<System>&;
  py::class_<Kept<System>>(module, "System")
      .def(py::init([](const Kept<Network>& network, const Request& request, Listener& listener) {
             return std::make_unique<Kept<System>>([&] {
               return System(*network.get(), request.grounding, request.options,
                             listener.callbacks());
             });
           }),
           py::keep_alive<1, 4>())
      .def("close", [](Self self) { self.close(); })
      .def("add_edge", on_system<Text, Text, std::optional<double>>(&System::add_edge))
      .def("remove_edge", on_system<Text, Text>(&System::remove_edge))
      .def("set_weight", on_system<Text, Text, double>(&System::set_weight))
      .def("weight", on_system<Text, Text>(&System::weight))
      .def("ground", on_system<Text>(&System::ground))
      .def("free", on_system<Text>(&System::free))
      .def("grounded", on_system(&System::grounded))
      .def("eigenvalue", on_system(&System::eigenvalue))
      .def("cut_off", on_system(&System::cut_off))
      .def("eigenvector",
           [](Self self) { return entries_of(on_system(&System::eigenvector)(self)); })
      .def("edges", [](Self self) {
        py::list edges;
        for (const auto& [source, target, weight] : on_system (&System::edges)(self))
          edges.append(py::make_tuple(source, target, weight));
        return edges;
      });
}

template <class Document>
py::class_<Document> bind_document(py::module_& module, const char* name) {
  py::class_<Document> type(module, name);
  type.def("json", [](const Document& self) { return to_json(self); });
  type.def("text", [](const Document& self) { return decoded(to_text(self)); });
  if constexpr (!std::is_same_v<Document, NetworkInfo>) {
    type.def("html", [](const Document& self) { return decoded(to_html(self)); });
    type.def("csv", [](const Document& self, Text path) {
      return to_csv(self, detail::separator_for(path));
    });
  }
  return type;
}

void bind_documents(py::module_& module) {
  bind_document<Result>(module, "Result").def("eigenvector", [](const Result& self) {
    return entries_of(self.eigenvector);
  });
  bind_document<Comparison>(module, "Comparison")
      .def("summary", [](const Comparison& self,
                         Text path) { return summary_to_csv(self, detail::separator_for(path)); })
      .def(
          "result",
          [](const Comparison& self, std::size_t run) -> const Result& {
            return self.runs.at(run).result;
          },
          py::return_value_policy::reference_internal);
  bind_document<NetworkInfo>(module, "Info").def("notice", [](const NetworkInfo& self) {
    return decoded(to_text(self.input));
  });
}

void bind_requests(py::module_& module) {
  py::enum_<detail::Call>(module, "Call")
      .value("solve", detail::Call::solve)
      .value("leaders", detail::Call::leaders)
      .value("evaluate", detail::Call::evaluate)
      .value("outages", detail::Call::outages)
      .value("compare", detail::Call::compare)
      .value("System", detail::Call::system);
  module.def("check_applies", detail::check_applies);
  py::class_<Request>(module, "Request")
      .def(py::init<py::dict>())
      .def("validate",
           [](const Request& self, detail::Call call) {
             detail::validate(
                 call, self.grounding,
                 detail::with_loop_closures(call, self.reading, self.options, self.plan),
                 self.plan);
           })
      .def("check_g2o_output", [](const Request& self, detail::Call call) {
        detail::check_g2o_output(call, self.reading, self.options);
      });
  py::class_<Listener>(module, "Listener")
      .def(py::init())
      .def_readwrite("progress", &Listener::progress)
      .def_readwrite("cancel", &Listener::cancel)
      .def_readwrite("raised", &Listener::raised)
      .def("take_notices", [](Listener& self) {
        py::list notices;
        for (Text text : std::exchange(self.notices, {})) notices.append(decoded(text));
        return notices;
      });
}

}  // namespace
}  // namespace groundwire::python

// NOLINTNEXTLINE: the macro's code is pybind11's.
PYBIND11_MODULE(_core, module) {
  using namespace groundwire;
  pybind11::register_local_exception_translator(python::translate);
  python::bind_requests(module);
  python::bind_documents(module);
  python::bind_network(module);
  python::bind_ranks(module);
  python::bind_system(module);
  module.def("version", version);
  module.def("dependency_versions", dependency_versions);
  module.def("method_names", method_names);
  module.def("format_names", format_names);
  module.def("split_labels", detail::split_labels);
  module.def("printable", [](const std::string& text) { return detail::printable(text); });
  module.def("is_named_g2o", [](python::Text path) { return detail::is_named_g2o(path); });
  module.def("doubt_name", [](python::Text path, python::Text format) {
    return python::decoded(detail::doubt_name(path, format));
  });
}
