#include "io/table/coordinates.hpp"

#include <algorithm>
#include <cmath>

#include "graph/labels/spelling.hpp"
#include "io/table/column_names.hpp"
#include "io/table/fields.hpp"
#include "io/table/lists.hpp"
#include "io/table/sample.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

// Squares of differences must not overflow.
bool is_coordinate(double value) { return std::abs(value) <= 1e150; }

struct PointRows {
  std::vector<std::string> labels;
  std::vector<graph::Point> points;
  std::vector<Place> places;  // Of those that are from the file, which come first.
};

struct PointColumns {
  std::size_t node = 0;
  std::size_t x = 1;
  std::size_t y = 2;
  std::size_t body_start = 0;
  bool is_dimacs = false;  // Its rows are "v node x y", among others that start with c or p.
};

PointColumns find_point_columns(Rows rows) {
  if (rows.empty()) return {};
  if (std::ranges::any_of(rows, [](const SampleRow& row) { return row.line.starts_with("p aux"); }))
    return {1, 2, 3, 0, true};
  const SampleRow& first = rows.front();
  const auto named = [&](std::string_view names) -> std::optional<std::size_t> {
    for (const std::string_view name : words_of(names)) {
      const auto found = std::ranges::find(first.fields, name, plain_name);
      if (found != first.fields.end()) return found - first.fields.begin();
    }
    return std::nullopt;
  };
  const auto x = named("x lon lng long longitude easting");
  const auto y = named("y lat latitude northing");
  if (!x || !y) {
    const bool is_header = first.fields.size() > 2 && !to_weight(first[1]) && !to_weight(first[2]);
    return {.body_start = is_header ? first.end : 0};
  }
  std::size_t other = 0;
  while (other == *x || other == *y) ++other;
  return {named("node nodeid id label name bus vertex").value_or(other), *x, *y, first.end};
}

double parse_coordinate(std::string_view field) {
  const std::optional<double> value = to_weight(field);
  if (value && is_coordinate(*value)) return *value;
  throw LineFault("expected a finite coordinate, but found {}; mend or remove the line",
                  excerpt(field));
}

PointRows read_point_rows(TextFile& file, bool has_comments) {
  const RowSyntax syntax = detect_syntax(file.head(), has_comments);
  const PointColumns columns = find_point_columns(take_sample(file.head(), syntax));
  FieldSplitter splitter(syntax.separator);
  PointRows rows;
  const auto parse = [&](std::string_view line) {
    if (!has_content(line, has_comments) || (columns.is_dimacs && !line.starts_with('v'))) return;
    const Fields fields = splitter.split(line);
    if (without_empty_end(fields).empty()) return;
    if (fields.size() <= std::max({columns.node, columns.x, columns.y}))
      throw LineFault("expected node,x,y, but found {}; mend or remove the line", excerpt(line));
    if (fields[columns.x].empty() && fields[columns.y].empty()) return;
    rows.points.push_back(
        {parse_coordinate(fields[columns.x]), parse_coordinate(fields[columns.y])});
    rows.labels.push_back(label_in(fields[columns.node]));
    rows.places.push_back(file.here());
  };
  file.parse_rows(columns.body_start, syntax, parse, [&] { rows = {}; });
  return rows;
}

void add_listed(const parallel::Comm& comm, const GivenCoordinates& given, PointRows& rows) {
  for (std::size_t i = 0; i < given.list.size(); ++i) {
    const auto& [node, x, y] = given.list[i];
    if (!is_coordinate(x) || !is_coordinate(y))
      fail(ErrorKind::usage, "{} lies at {}, {}; coordinates must be finite", excerpt(node), x, y);
    if (static_cast<int>(i % comm.size()) != comm.rank()) continue;
    rows.labels.push_back(node);
    rows.points.push_back({x, y});
  }
}

// `file` may be null.
graph::Coordinates index_rows(const graph::Network& network, const PointRows& rows,
                              const TextFile* file) {
  const parallel::Comm& comm = network.graph.comm();
  const auto found = graph::KeyFinder(comm, network.labels).find(rows.labels);
  std::vector<graph::Key> keys;
  std::vector<std::size_t> kept;
  for (std::size_t row = 0; row < found.size(); ++row) {
    if (const std::optional<graph::Key> key = found[row]) {
      keys.push_back(*key);
      kept.push_back(row);
    }
  }
  graph::Coordinates coordinates(comm, keys.size(), [&](std::size_t i) {
    return graph::Coordinates::Entry{keys[i], rows.points[kept[i]]};
  });
  // The directory has nothing for a key that it got twice.
  const std::vector<std::optional<graph::Point>> points = coordinates.find(keys);
  const auto repeat = std::ranges::find_if(points, [](const auto& point) { return !point; });
  std::optional<Remark> in_file;
  std::string in_list;
  if (repeat != points.end()) {
    const std::size_t row = kept[repeat - points.begin()];
    in_list = fmt::format("{} has coordinates twice; list it once", excerpt(rows.labels[row]));
    if (row < rows.places.size()) in_file = Remark{rows.places[row], in_list};
  }
  if (file != nullptr) file->fail_at_first(comm, in_file);
  parallel::fail_together(comm, [&] {
    if (!in_list.empty()) throw Error(ErrorKind::usage, in_list);
  });
  return coordinates;
}

}  // namespace

graph::Coordinates read_coordinates(const graph::Network& network, const GivenCoordinates& given,
                                    const ReadOptions& options, std::vector<std::string>& notes) {
  const parallel::Comm& comm = network.graph.comm();
  std::optional<InputFile> input;
  std::optional<TextFile> file;
  PointRows rows;
  if (!given.file.empty()) {
    input.emplace(comm, given.file, options.encoding);
    check_is_text(given.file, input->start);
    rows = read_point_rows(file.emplace(*input), options.comments);
  }
  add_listed(comm, given, rows);
  graph::Coordinates coordinates = index_rows(network, rows, file ? &*file : nullptr);

  const std::string place = file ? file->name() + ": " : "";
  const auto placed = comm.sum<GlobalIndex>(std::ranges::count_if(
      coordinates.find(network.graph.keys()), [](const auto& point) { return point.has_value(); }));
  if (placed == 0) {
    fail(ErrorKind::usage,
         "{}no node of the network has coordinates; give node,x,y, with the labels as the network "
         "spells them",
         place);
  }
  const GlobalIndex listed = comm.sum(std::ssize(rows.labels));
  if (placed < listed) {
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
