#include "study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <iomanip>
#include <limits>
#include <span>
#include <sstream>

#include "parallel/error.hpp"

namespace groundwire::scaling {
namespace {

constexpr double kBlank = std::numeric_limits<double>::quiet_NaN();

struct CsvColumn {
  std::string_view name;
  double Run::*value;
};

constexpr auto kCsvColumns = std::to_array<CsvColumn>({
    {"ranks", &Run::ranks},
    {"nodes", &Run::nodes},
    {"edges", &Run::edges},
    {"k", &Run::k},
    {"ranks_per_core", &Run::ranks_per_core},
    {"read_seconds", &Run::read_seconds},
    {"setup_seconds", &Run::setup_seconds},
    {"select_seconds", &Run::select_seconds},
    {"total_seconds", &Run::total_seconds},
    {"speedup", &Run::speedup},
    {"efficiency", &Run::efficiency},
    {"iterations", &Run::iterations},
    {"core_nodes", &Run::core_nodes},
    {"imbalance", &Run::imbalance},
    {"messages", &Run::messages},
    {"bytes", &Run::bytes},
    {"most_messages", &Run::most_messages},
    {"most_bytes", &Run::most_bytes},
    {"collectives", &Run::collectives},
    {"collective_bytes", &Run::collective_bytes},
    {"select_messages", &Run::select_messages},
    {"select_bytes", &Run::select_bytes},
    {"select_collectives", &Run::select_collectives},
    {"peak_mib", &Run::peak_mib},
    {"work_mib", &Run::work_mib},
    {"lambda_final", &Run::lambda_final},
    {"confirmed_to", &Run::confirmed_to},
    {"all_to_alls", &Run::all_to_alls},
    {"send_imbalance", &Run::send_imbalance},
    {"write_imbalance", &Run::write_imbalance},
});
constexpr std::size_t kColumnsOfVersion1 = 26;

// Later columns follow the graph, so that the others keep their places.
constexpr auto kBeforeGraph = std::span(kCsvColumns).first<kColumnsOfVersion1>();
constexpr auto kAfterGraph = std::span(kCsvColumns).subspan<kColumnsOfVersion1>();

std::string names_of(std::span<const CsvColumn> columns) {
  std::string names;
  for (const CsvColumn& column : columns) names += fmt::format(",{}", column.name);
  return names;
}

std::string header_of_version_1() {
  return fmt::format("study,method{},graph", names_of(kBeforeGraph));
}
std::string csv_header() { return header_of_version_1() + names_of(kAfterGraph); }

std::string csv_number(double value) {
  if (std::isnan(value)) return {};
  return value == std::floor(value) ? fmt::format("{:.0f}", value) : fmt::format("{:.6g}", value);
}

std::string csv_text(std::string_view text) {
  std::string field = "\"";
  for (const char letter : text) field.append(letter == '"' ? 2 : 1, letter);
  return field + '"';
}

Run parse_row(const std::string& line) {
  std::istringstream row(line);
  Run run;
  std::string field;
  std::getline(row, field, ',');
  std::getline(row, run.method, ',');
  const auto read = [&](std::span<const CsvColumn> columns) {
    for (const CsvColumn& column : columns) {
      const bool is_given = std::getline(row, field, ',') && !field.empty();
      run.*column.value = is_given ? std::stod(field) : kBlank;
    }
  };
  read(kBeforeGraph);
  // A doubled quote ends one quoted part and starts the next.
  row >> std::quoted(run.graph, '"', '\0');
  while (row.peek() == '"' && row >> std::quoted(field, '"', '\0')) run.graph += '"' + field;
  row.ignore();
  read(kAfterGraph);
  return run;
}

}  // namespace

void Study::add(const Run& run) {
  const auto place = std::ranges::lower_bound(runs, run.ranks, {}, &Run::ranks);
  if (place == runs.end() || place->ranks != run.ranks) {
    runs.insert(place, run);
  } else if (run.total_seconds < place->total_seconds) {
    *place = run;
  }
  const Run& first = runs.front();
  for (Run& each : runs) {
    const double growth = each.ranks / first.ranks;
    const double gain = each.is_timed() ? first.total_seconds / each.total_seconds : kBlank;
    each.speedup = is_weak ? gain * growth : gain;
    each.efficiency = each.speedup / growth;
  }
}

std::string to_csv(const Study& study) {
  std::string text = csv_header() + "\n";
  for (const Run& run : study.runs) {
    text += fmt::format("{},{}", study.is_weak ? "weak" : "strong", run.method);
    const auto write = [&](std::span<const CsvColumn> columns) {
      for (const CsvColumn& column : columns)
        text += fmt::format(",{}", csv_number(run.*column.value));
    };
    write(kBeforeGraph);
    text += fmt::format(",{}", csv_text(run.graph));
    write(kAfterGraph);
    text += '\n';
  }
  return text;
}

std::vector<Run> read_runs(const std::string& path) {
  std::ifstream file(path);
  std::string line;
  if (!std::getline(file, line) || (line != csv_header() && line != header_of_version_1())) {
    fail(ErrorKind::input_output, "{}: this is no scaling study to add to", path);
  }
  std::vector<Run> runs;
  while (std::getline(file, line)) runs.push_back(parse_row(line));
  return runs;
}

}  // namespace groundwire::scaling
