// The header of each file marks version 1 of its format. Further columns may follow those.
#include "io/results/csv.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "groundwire/detail/measure.hpp"
#include "io/file_names.hpp"
#include "io/stream/output_file.hpp"
#include "io/table/fields.hpp"
#include "io/table/lists.hpp"

namespace groundwire::io {
namespace {

// A table that is made column by column. `cell(row)` gives a text.
class Columns {
 public:
  template <class Row, class Cell>
  void add(const char* name, const std::vector<Row>& rows, const Cell& cell) {
    lines_.resize(rows.size() + 1);
    lines_.front().emplace_back(name);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::string text = std::invoke(cell, rows[i]);
      lines_[i + 1].push_back(text.empty() ? text : csv_field(text));
    }
  }

  template <class Row, class Cell>
  void add_if_filled(const char* name, const std::vector<Row>& rows, const Cell& cell) {
    if (std::ranges::any_of(rows, [&](const Row& row) { return !std::invoke(cell, row).empty(); }))
      add(name, rows, cell);
  }

  [[nodiscard]] std::string text(char separator) const {
    std::string all;
    for (const std::vector<std::string>& cells : lines_)
      all += fmt::format("{}\n", fmt::join(cells, std::string_view(&separator, 1)));
    return all;
  }

 private:
  std::vector<std::vector<std::string>> lines_;
};

std::string format_leaders(const Result& result, const std::vector<Leader>& chosen,
                           char separator) {
  std::vector<Leader> all;
  all.reserve(result.grounded.size() + chosen.size());
  for (const std::string& label : result.grounded) all.push_back({label});
  all.insert(all.end(), chosen.begin(), chosen.end());
  Columns columns;
  columns.add("node", all, &Leader::node);
  columns.add_if_filled("gain", all, [](const Leader& leader) {
    return leader.gain ? fmt::to_string(*leader.gain) : "";
  });
  columns.add_if_filled("name", all, &Leader::name);
  columns.add_if_filled("node_name", all,
                        [&](const Leader& leader) { return name_of_node(result, leader.node); });
  return columns.text(separator);
}

}  // namespace

std::string name_of_node(const Result& result, const std::string& label) {
  const auto found = result.node_names.find(label);
  return found == result.node_names.end() ? "" : found->second;
}

std::string csv_field(std::string_view label) {
  return quoted_if_needed(is_like_a_formula(label) ? fmt::format("'{}", label)
                                                   : std::string(label));
}

std::string format_outages(const OutageRanking& ranking, char separator) {
  std::vector<Outage> outages = ranking.worst;
  std::ranges::copy_if(ranking.largest_cuts, std::back_inserter(outages), [&](const Outage& cut) {
    return std::ranges::none_of(ranking.worst, [&](const Outage& ranked) {
      return ranked.source == cut.source && ranked.target == cut.target;
    });
  });
  std::string text = fmt::format("source{0}target{0}weight{0}lambda{0}cut_off\n", separator);
  for (const auto& [source, target, weight, lambda, cut_off] : outages) {
    text += fmt::format("{1}{0}{2}{0}{3}{0}{4}{0}{5}\n", separator, csv_field(source),
                        csv_field(target), weight, lambda, cut_off);
  }
  return text;
}

std::string format_design(const Result& result, char separator) {
  if (result.outages) return format_outages(*result.outages, separator);
  if (result.leaders) return format_leaders(result, *result.leaders, separator);
  Columns columns;
  const std::vector<AddedEdge>& edges = result.added;
  columns.add("source", edges, &AddedEdge::source);
  columns.add("target", edges, &AddedEdge::target);
  columns.add("weight", edges, [](const AddedEdge& edge) { return fmt::to_string(edge.weight); });
  if (result.cost) {
    columns.add("cost", edges,
                [](const AddedEdge& edge) { return fmt::to_string(edge.cost.value_or(1)); });
  }
  columns.add_if_filled("name", edges, &AddedEdge::name);
  columns.add_if_filled("source_name", edges,
                        [&](const AddedEdge& edge) { return name_of_node(result, edge.source); });
  columns.add_if_filled("target_name", edges,
                        [&](const AddedEdge& edge) { return name_of_node(result, edge.target); });
  return columns.text(separator);
}

std::string format_curves(const Comparison& comparison, char separator) {
  const bool has_costs = !comparison.runs.empty() && comparison.runs.front().result.cost;
  const detail::Measure& measure = comparison.runs.empty()
                                       ? detail::kMeasures.front()
                                       : detail::measure_of(comparison.runs.front().result);
  std::string text = fmt::format("method{0}trial{0}k{0}{1}", separator, measure.field);
  text += has_costs ? fmt::format("{}cost\n", separator) : "\n";
  for (const Comparison::Run& run : comparison.runs) {
    const auto add_row = [&](const Comparison::Point& point) {
      text += fmt::format("{1}{0}{2}{0}{3}{0}{4}", separator, run.result.method, run.trial, point.k,
                          detail::value_of(point));
      text += has_costs ? fmt::format("{}{}\n", separator, point.cost.value_or(0)) : "\n";
    };
    add_row({0, detail::initial_of(run.result)});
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
