#include <algorithm>
#include <cctype>
#include <cmath>

#include "graph/labels/spelling.hpp"
#include "io/table/keyed_rows.hpp"
#include "io/table/list_table.hpp"

namespace groundwire::io {
namespace {

struct Axes {
  std::size_t x = 1;
  std::size_t y = 2;
  bool are_degrees = false;
};

// The column of one of these names, or else with one of them as a word, as stop_lat has.
Column find_axis(Names names, std::string_view words) {
  if (const Column exact = find_named(names, words)) return exact;
  const auto found = std::ranges::find_if(names, [&](const std::string& name) {
    std::string parts = to_lower(name);
    std::ranges::replace_if(
        parts, [](unsigned char byte) { return std::isalnum(byte) == 0; }, ' ');
    return std::ranges::any_of(words_of(parts),
                               [&](std::string_view part) { return is_one_of(part, words); });
  });
  return found == names.end() ? Column() : found - names.begin();
}

std::optional<Axes> find_axes(Names names) {
  for (const bool are_degrees : {false, true}) {
    const Column x = find_axis(names, are_degrees ? "lon lng long longitude" : "x easting xcoord");
    const Column y = find_axis(names, are_degrees ? "lat latitude" : "y northing ycoord");
    if (x && y && x != y) return Axes{*x, *y, are_degrees};
  }
  return std::nullopt;
}

std::string find_fault(double x, double y, bool are_degrees) {
  // Squares of differences must not overflow.
  const auto is_finite = [](double value) { return std::abs(value) <= 1e150; };
  if (!is_finite(x) || !is_finite(y))
    return fmt::format("{}, {}; coordinates must be finite", x, y);
  if (!are_degrees || (std::abs(x) <= 360 && std::abs(y) <= 90)) return {};
  return fmt::format("the longitude {} and the latitude {}, which is not on the globe", x, y);
}

// Returns whether they are degrees.
bool read_points(ListTable& list) {
  Table& table = list.table;
  // DIMACS has the rows "v node x y", among others that start with c or p.
  const auto is_problem = [](const SampleRow& row) { return row.line.starts_with("p aux"); };
  const bool is_dimacs =
      std::ranges::any_of(table.top, is_problem) || std::ranges::any_of(table.body, is_problem);
  if (is_dimacs) static_cast<TableLayout&>(table) = {table.syntax};
  const std::size_t first = is_dimacs ? 1 : table.first_column();
  const std::optional<Axes> axes =
      table.names.empty() ? Axes{first + 1, first + 2} : find_axes(table.names);
  if (!axes)
    table.refuse("it is not clear which columns are the axes", "call them x and y, or lon and lat");
  const std::size_t node = is_dimacs ? first : list.find_nodes({axes->x, axes->y});
  table.set_labels({is_dimacs ? 0 : node});
  // Coordinates often have three decimals, and never separators of thousands.
  table.style.has_decimal_points = !table.style.has_decimal_commas;
  list.read([&](const TableRow& row) {
    if (is_dimacs && row[0] != "v") return;
    if (row[axes->x].empty() && row[axes->y].empty() && table.width > 0) return;
    if (row[axes->x].empty() || row[axes->y].empty())
      throw LineFault("expected node,x,y, but a coordinate is missing; mend or remove the row");
    const double x = parse_weight(row[axes->x], "coordinate", table.style);
    const double y = parse_weight(row[axes->y], "coordinate", table.style);
    if (const std::string fault = find_fault(x, y, axes->are_degrees); !fault.empty())
      throw LineFault("{} lies at {}", excerpt(row[node]), fault);
    list.add({row[node]}, x, y);
  });
  return axes->are_degrees;
}

graph::Coordinates index_points(const graph::Network& network, const ListShare& list,
                                bool are_degrees) {
  const parallel::Comm& comm = network.graph.comm();
  const KeyedRows keyed(network, list);
  std::vector<graph::Point> points;
  points.reserve(keyed.rows.size());
  for (const std::size_t row : keyed.rows)
    points.push_back({list.rows[row].weight, list.rows[row].cost});
  if (are_degrees) graph::project_degrees(comm, points);
  return keyed.index(comm, list, points, "coordinates twice; list it once");
}

}  // namespace

graph::Coordinates ListReader::read_coordinates(const GivenCoordinates& given,
                                                const graph::Network& network) {
  const std::int64_t count = std::ssize(given.list);
  ListShare list(1, count);
  for (std::int64_t i = 0; i < count; ++i) {
    const auto& [node, x, y] = given.list[i];
    if (const std::string fault = find_fault(x, y, given.are_degrees); !fault.empty())
      fail(ErrorKind::usage, "{} lies at {}", excerpt(node), fault);
    if (i % comm.size() != comm.rank()) continue;
    list.rows.push_back({i - count, x, y});
    list.add_label(node);
  }
  bool are_degrees = given.are_degrees;
  if (!given.file.empty() || given.frame) {
    const auto naming = [](Names names) { return find_axes(names) ? Naming::sure : Naming::none; };
    ListTable table(*this, given.file, given.frame.get(), {naming, 3}, list);
    are_degrees = read_points(table);
    if (count > 0 && are_degrees != given.are_degrees)
      fail(ErrorKind::usage, "{}: only one of it and the listed coordinates is in degrees",
           list.file);
  }
  return index_coordinates(list, are_degrees, network);
}

graph::Coordinates ListReader::index_coordinates(const ListShare& list, bool are_degrees,
                                                 const graph::Network& network) {
  graph::Coordinates coordinates = index_points(network, list, are_degrees);

  const std::string place = list.file.empty() ? "" : list.file + ": ";
  const auto placed = comm.sum<GlobalIndex>(std::ranges::count_if(
      coordinates.find(network.graph.keys()), [](const auto& point) { return point.has_value(); }));
  if (placed == 0) {
    fail(ErrorKind::usage,
         "{}no node of the network has coordinates; give node,x,y, with the labels as the network "
         "spells them",
         place);
  }
  if (const GlobalIndex listed = comm.sum(std::ssize(list.rows)); placed < listed) {
    notes.push_back(fmt::format("{}passed over {} of the {} coordinates, which name no node", place,
                                listed - placed, listed));
  }
  if (const GlobalIndex nodes = network.graph.count_nodes(); placed < nodes) {
    notes.push_back(fmt::format(
        "{}{} of the {} nodes lack coordinates, and take those of the nearest node by hops", place,
        nodes - placed, nodes));
  }
  return coordinates;
}

}  // namespace groundwire::io
