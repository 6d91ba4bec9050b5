// The header of each file marks version 1 of its format.
#include "io/results/csv.hpp"

#include "io/file_names.hpp"
#include "io/stream/output_file.hpp"
#include "io/table/fields.hpp"
#include "io/table/lists.hpp"

namespace groundwire::io {

std::string csv_field(std::string_view label) {
  return quoted_if_needed(is_like_a_formula(label) ? fmt::format("'{}", label)
                                                   : std::string(label));
}

std::string format_edge_file(std::span<const AddedEdge> edges, char separator, bool has_costs) {
  std::string text = fmt::format("source{0}target{0}weight", separator);
  text += has_costs ? fmt::format("{}cost\n", separator) : "\n";
  for (const AddedEdge& edge : edges) {
    text += fmt::format("{1}{0}{2}{0}{3}", separator, csv_field(edge.source),
                        csv_field(edge.target), edge.weight);
    text += has_costs ? fmt::format("{}{}\n", separator, edge.cost.value_or(1)) : "\n";
  }
  return text;
}

std::string format_design(const Result& result, char separator) {
  if (!result.leaders) return format_edge_file(result.added, separator, result.cost.has_value());
  std::string text = "node\n";
  for (const std::string& label : result.grounded) text += csv_field(label) + '\n';
  for (const Leader& leader : *result.leaders) text += csv_field(leader.node) + '\n';
  return text;
}

std::string format_curves(const Comparison& comparison, char separator) {
  const bool has_costs = !comparison.runs.empty() && comparison.runs.front().result.cost;
  std::string text = fmt::format("method{0}trial{0}k{0}lambda", separator);
  text += has_costs ? fmt::format("{}cost\n", separator) : "\n";
  for (const Comparison::Run& run : comparison.runs) {
    const auto add_row = [&](const Comparison::Point& point) {
      text += fmt::format("{1}{0}{2}{0}{3}{0}{4}", separator, run.result.method, run.trial, point.k,
                          point.lambda);
      text += has_costs ? fmt::format("{}{}\n", separator, point.cost.value_or(0)) : "\n";
    };
    add_row({0, run.result.lambda_initial});
    for (const Comparison::Point& point : run.curve) add_row(point);
  }
  return text;
}

void write_eigenvector(const parallel::Comm& comm, const std::string& path,
                       std::span<const NodeValue> share) {
  const char separator = separator_for(path);
  std::string text = comm.is_root() ? fmt::format("node{0}eigenvector{0}score\n", separator) : "";
  for (const NodeValue& node : share)
    text += fmt::format("{1}{0}{2:.9g}{0}{3:.9g}\n", separator, csv_field(node.label), node.entry,
                        node.score);
  write_collectively(comm, path, [&](const Append& append) { append(text); });
}

}  // namespace groundwire::io
