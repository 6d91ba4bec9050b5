#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/html/page.hpp"
#include "report/plots/chart.hpp"
#include "report/text/words.hpp"
#include "study.hpp"

namespace groundwire::scaling {
namespace {

using report::Chart;

struct Quantity {
  std::string name;
  double Run::*value;
};
using Quantities = std::vector<Quantity>;

std::string shown(double value) {
  if (std::isnan(value)) return {};
  const bool is_whole = value == std::floor(value) || value >= 1000;
  return is_whole ? report::grouped(std::llround(value)) : report::three_digits(value);
}

report::Table table_of(const std::vector<Run>& runs, Quantities quantities) {
  quantities.insert(quantities.begin(), {"Ranks", &Run::ranks});
  report::Table table;
  for (const Quantity& quantity : quantities) table.columns.push_back({quantity.name});
  for (const Run& run : runs) {
    std::vector<std::string>& row = table.rows.emplace_back();
    for (const Quantity& quantity : quantities) row.push_back(shown(run.*quantity.value));
  }
  return table;
}

Chart chart_of(const std::vector<Run>& runs, std::string title, report::Axis y,
               const Quantities& quantities) {
  Chart chart{
      .title = std::move(title), .x = {.label = "ranks", .is_log = true}, .y = std::move(y)};
  for (const Run& run : runs) chart.x.ticks.push_back(run.ranks);
  for (const Quantity& quantity : quantities) {
    Chart::Line& line = chart.lines.emplace_back(Chart::Line{.name = quantity.name});
    for (const Run& run : runs) line.points.push_back({run.ranks, run.*quantity.value});
  }
  return chart;
}

// The ideal goes from the first run's value as a power of the ranks.
Chart with_ideal(Chart chart, double power) {
  Chart::Line ideal{.name = "Ideal", .points = chart.lines.front().points, .is_guide = true};
  const Chart::Point first = ideal.points.front();
  for (Chart::Point& point : ideal.points) point.y = first.y * std::pow(point.x / first.x, power);
  chart.lines.push_back(std::move(ideal));
  return chart;
}

report::Axis log_axis(std::string label) { return {.label = std::move(label), .is_log = true}; }

void show_time(const Study& study, report::Page& page) {
  page.section("Time");
  std::vector<Run> timed = study.runs;
  if (std::erase_if(timed, [](const Run& run) { return !run.is_timed(); }) > 0) {
    page.notice(
        "Runs with more ranks than cores are left out here. Their counts below still hold.");
  }
  if (timed.empty()) return;
  Quantities times = {{"Total", &Run::total_seconds},
                      {"Read", &Run::read_seconds},
                      {"Set up", &Run::setup_seconds},
                      {"Select", &Run::select_seconds}};
  const Quantity speedup{study.is_weak ? "Scaled speed-up" : "Speed-up", &Run::speedup};
  const Quantity efficiency{"Efficiency", &Run::efficiency};
  page.figure(to_svg(with_ideal(chart_of(timed, "Time by phase", log_axis("seconds"), times),
                                study.is_weak ? 0 : -1)),
              "Wall time of the slowest rank, without the start of MPI.");
  page.figure(to_svg(with_ideal(chart_of(timed, speedup.name, log_axis("times"), {speedup}), 1)),
              "Against the run on the fewest ranks.");
  page.figure(to_svg(with_ideal(chart_of(timed, "Efficiency", {"of the ideal"}, {efficiency}), 0)));
  times.insert(times.end(), {speedup, efficiency});
  page.table(table_of(timed, times));
}

void show_work(const Study& study, report::Page& page) {
  page.section("Work and memory");
  const Quantity iterations{"Iterations", &Run::iterations};
  const Quantity core{"Core nodes", &Run::core_nodes};
  const Quantity imbalance{"Imbalance", &Run::imbalance};
  const Quantity work{"MiB for the problem", &Run::work_mib};
  const Quantity peak{"MiB in all", &Run::peak_mib};
  page.figure(to_svg(chart_of(study.runs, "Eigensolver iterations", {"iterations"}, {iterations})));
  page.figure(to_svg(chart_of(study.runs, "Core size", {"nodes"}, {core})),
              "What is left after each rank has eliminated what it can.");
  page.figure(to_svg(chart_of(study.runs, "Imbalance", {"largest over mean"}, {imbalance})));
  page.figure(
      to_svg(with_ideal(chart_of(study.runs, "Memory per rank", log_axis("MiB"), {work, peak}),
                        study.is_weak ? 0 : -1)),
      "The largest rank's peak. The rest is what MPI and the libraries take whatever the graph.");
  page.table(table_of(study.runs, {{"Nodes", &Run::nodes},
                                   {"Edges", &Run::edges},
                                   iterations,
                                   core,
                                   imbalance,
                                   work,
                                   peak,
                                   {"λ confirmed to", &Run::confirmed_to}}));
}

void show_traffic(const Study& study, report::Page& page) {
  page.section("Communication");
  page.paragraph(
      "Counted at the calls of MPI. Messages are sends and the parts of all-to-alls. A collective "
      "counts once, whatever messages MPI makes of it.");
  Quantities counts = {{"Messages, all ranks", &Run::messages},
                       {"Messages, busiest rank", &Run::most_messages},
                       {"Collectives", &Run::collectives},
                       {"All-to-alls", &Run::all_to_alls}};
  const Quantities bytes = {{"Bytes, all ranks", &Run::bytes},
                            {"Bytes, busiest rank", &Run::most_bytes},
                            {"Bytes in collectives", &Run::collective_bytes}};
  page.figure(to_svg(chart_of(study.runs, "Messages sent", log_axis("count"), counts)));
  page.figure(to_svg(chart_of(study.runs, "Bytes sent", log_axis("bytes"), bytes)));
  counts.insert(counts.end(), bytes.begin(), bytes.end());
  page.table(table_of(study.runs, counts));
  page.table(table_of(study.runs, {{"Bytes sent, largest over mean", &Run::send_imbalance},
                                   {"Bytes written, largest over mean", &Run::write_imbalance}}));
}

}  // namespace

std::string to_html(const Study& study) {
  const Run& first = study.runs.front();
  const std::string graphs =
      study.is_weak ? fmt::format("{} to {}", first.graph, study.runs.back().graph) : first.graph;
  report::Page page(study.is_weak ? "Weak scaling" : "Strong scaling",
                    fmt::format("{}, method {}, k = {}", graphs, first.method, shown(first.k)));
  show_time(study, page);
  show_work(study, page);
  show_traffic(study, page);
  return page.html();
}

}  // namespace groundwire::scaling
