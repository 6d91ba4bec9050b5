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

std::string format_edge_file(std::span<const AddedEdge> edges, char separator) {
  std::string text = fmt::format("source{0}target{0}weight\n", separator);
  for (const AddedEdge& edge : edges) {
    text += fmt::format("{1}{0}{2}{0}{3}\n", separator, csv_field(edge.source),
                        csv_field(edge.target), edge.weight);
  }
  return text;
}

std::string format_curves(const Comparison& comparison, char separator) {
  std::string text = fmt::format("method{0}trial{0}k{0}lambda\n", separator);
  for (const Comparison::Run& run : comparison.runs) {
    const auto add_row = [&](std::int64_t k, double lambda) {
      text += fmt::format("{1}{0}{2}{0}{3}{0}{4}\n", separator, run.result.method, run.trial, k,
                          lambda);
    };
    add_row(0, run.result.lambda_initial);
    for (const Comparison::Point& point : run.curve) add_row(point.k, point.lambda);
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
