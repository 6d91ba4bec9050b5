#include "python/request.hpp"

#include <pybind11/stl.h>

#include <tuple>
#include <type_traits>

#include "groundwire/error.hpp"

namespace groundwire::python {
namespace {

template <class T>
const char* kind_of(const T& /*field*/) {
  if (std::is_same_v<T, bool>) return "True or False";
  if (std::is_unsigned_v<T>) return "a whole number from 0 up";
  if (std::is_integral_v<T>) return "a whole number";
  if (std::is_floating_point_v<T>) return "a number";
  return std::is_same_v<T, std::string> ? "a string" : "a list";
}

template <class T>
const char* kind_of(const std::optional<T>& /*field*/) {
  return kind_of(T());
}

class Values {
 public:
  explicit Values(const pybind11::dict& values) : values_(values) {}

  template <class T>
  void take(const std::string& name, T& field) const {
    if (!values_.contains(name)) return;
    const pybind11::object value = values_[name.c_str()];
    try {
      field = value.cast<T>();
    } catch (const pybind11::cast_error&) {
      throw Error(ErrorKind::usage, name + " needs " + kind_of(field) + ", not " +
                                        std::string(pybind11::repr(value)).substr(0, 60));
    }
  }

  // A list is rows under its own name, a file under the name with _file, or a table with _table.
  template <class List>
  void take_file_or_table(const std::string& name, List& list) const {
    take(name + "_file", list.file);
    if (const std::string key = name + "_table"; values_.contains(key))
      list.frame = std::make_shared<detail::Frame>(to_frame(values_[key.c_str()]));
  }

  void take(const std::string& name, GivenEdges& edges) const {
    using Number = std::optional<double>;
    std::vector<std::tuple<std::string, std::string, Number, Number>> rows;
    take(name, rows);
    for (const auto& [source, target, weight, cost] : rows)
      edges.list.push_back({source, target, weight, cost});
    take_file_or_table(name, edges);
  }

  void take(const std::string& name, GivenNodes& nodes) const {
    take(name, nodes.labels);
    take(name + "_costs", nodes.costs);
    take_file_or_table(name, nodes);
  }

  void take(const std::string& name, GivenCoordinates& coordinates) const {
    std::vector<std::tuple<std::string, double, double>> rows;
    take(name, rows);
    for (const auto& [node, x, y] : rows) coordinates.list.push_back({node, x, y});
    take_file_or_table(name, coordinates);
  }

  void take(const std::string& name, GivenMasses& masses) const {
    std::vector<std::tuple<std::string, double>> rows;
    take(name, rows);
    for (const auto& [node, mass] : rows) masses.list.push_back({node, mass});
    take_file_or_table(name, masses);
  }

  template <class List>
  void take_if_given(const std::string& name, std::optional<List>& list) const {
    if (values_.contains(name) || values_.contains(name + "_file") ||
        values_.contains(name + "_table"))
      take(name, list.emplace());
  }

 private:
  const pybind11::dict& values_;
};

void take_reading(const Values& values, ReadOptions& reading) {
  values.take("weighted", reading.weighted);
  values.take("invert_weights", reading.invert_weights);
  values.take("format", reading.format);
  values.take("header", reading.header);
  values.take("labels", reading.labels);
  values.take("columns", reading.columns);
  values.take("weight", reading.weight);
  values.take("repeats", reading.repeats);
  values.take("absolute_weights", reading.absolute_weights);
  values.take("comments", reading.comments);
  values.take("encoding", reading.encoding);
  values.take("directed", reading.directed);
  values.take("reverse", reading.reverse);
  values.take("unweighted", reading.unweighted);
  values.take("undirected", reading.undirected);
  values.take("diagonal", reading.diagonal);
  values.take("loop_closures", reading.loop_closures);
}

void take_grounding(const Values& values, Grounding& grounding) {
  values.take("grounded", grounding.labels);
  values.take_file_or_table("grounded", grounding);
  values.take("random_grounded", grounding.random_count);
  values.take("seed", grounding.seed);
  values.take("grounded_generators", grounding.generators);
}

void take_options(const Values& values, Options& options) {
  values.take("k", options.k);
  values.take("method", options.method);
  values.take("edges", options.edges);
  values.take_if_given("candidates", options.candidates);
  values.take("max_per_node", options.max_per_node);
  values.take("edge_weight", options.edge_weight);
  values.take("target", options.target);
  values.take("any_edge", options.any_edge);
  values.take("sweeps", options.sweeps);
  values.take("certify", options.certify);
  values.take("epsilon", options.epsilon);
  values.take("eigensolver", options.eigensolver);
  values.take("preconditioner", options.preconditioner);
  values.take("condense", options.condense);
  values.take("largest_component", options.largest_component);
  values.take("petsc_prefix", options.petsc_prefix);
  values.take("checkpoint", options.checkpoint);
  values.take("keep_eigenvector", options.keep_eigenvector);
  values.take("keep_drawing", options.keep_drawing);
  values.take_if_given("candidate_edges", options.candidate_edges);
  values.take("budget", options.budget);
  values.take("all_components", options.all_components);
  values.take("gain", options.gain);
  values.take("coordinates", options.coordinates);
  values.take("sources", options.sources);
  values.take("keep_export", options.keep_export);
  values.take("remove", options.remove);
  values.take("reached_only", options.reached_only);
  values.take("list_weight", options.list_weight);
  values.take("cost", options.cost);
  values.take("objective", options.objective);
  values.take_if_given("masses", options.masses);
  values.take("other_masses", options.other_masses);
  values.take_if_given("outage_edges", options.outage_edges);
  values.take("worst", options.worst);
  values.take("frontier", options.frontier);
  values.take("explain", options.explain);
  values.take("title", options.title);
}

template <class T>
std::vector<T> copy_of(const pybind11::buffer_info& array) {
  const auto* first = static_cast<const T*>(array.ptr);
  return {first, first + array.size};
}

}  // namespace

detail::Frame to_frame(const pybind11::handle& table) {
  detail::Frame frame{.name = table.attr("name").cast<std::string>()};
  frame.has_exact_labels = table.attr("has_exact_labels").cast<bool>();
  const auto header = table.attr("header").cast<std::vector<std::string>>();
  for (const pybind11::handle cells : table.attr("columns")) {
    detail::Frame::Column column{.name = header.at(frame.columns.size())};
    if (pybind11::isinstance<pybind11::list>(cells)) {
      column.texts = cells.cast<std::vector<std::string>>();
    } else if (const auto array = cells.cast<pybind11::buffer>().request(); array.format == "d") {
      column.reals = copy_of<double>(array);
    } else {
      column.integers = copy_of<std::int64_t>(array);
    }
    frame.columns.push_back(std::move(column));
  }
  return frame;
}

Request::Request(const pybind11::dict& values) {
  const Values given(values);
  take_reading(given, reading);
  take_grounding(given, grounding);
  take_options(given, options);
  given.take("methods", plan.methods);
  given.take("trials", plan.trials);
  given.take("leaders", plan.leaders);
}

}  // namespace groundwire::python
