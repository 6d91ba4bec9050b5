#include "report/comparison_summary.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "report/comparison_table.hpp"
#include "report/summary.hpp"
#include "report/words.hpp"

namespace groundwire::report {
namespace {

std::string align(const Table& table) {
  std::vector<std::vector<std::string>> rows(1);
  for (const Table::Column& column : table.columns) rows.front().push_back(column.name);
  rows.insert(rows.end(), table.rows.begin(), table.rows.end());
  const auto characters = [](const std::string& cell) {
    return std::ranges::count_if(cell, [](char byte) { return (byte & 0xc0) != 0x80; });
  };
  std::vector<std::ptrdiff_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], characters(row[column]));
  }
  std::string text;
  for (const auto& row : rows) {
    for (std::size_t column = 0; column < row.size(); ++column) {
      const std::string padding(widths[column] - characters(row[column]), ' ');
      text += column == 0 ? row[column] + padding : fmt::format("  {}{}", padding, row[column]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace

std::string summarise(const Comparison& comparison) {
  std::string text;
  if (!comparison.runs.empty()) {
    const Result& first = comparison.runs.front().result;
    const std::int64_t trials = comparison.runs.back().trial;
    text = fmt::format(
        "{}Grounded  {}{}\nBudget    {}\n\n{}", describe_network(first),
        counted(std::ssize(first.grounded), "node"),
        trials == 1
            ? fmt::format(", with λ = {:.4e}", first.lambda_initial)
            : fmt::format(", drawn anew in each of {} trials (the table has means)", trials),
        counted(first.settings.options.k, "new edge"), align(method_table(comparison)));
    const Result& best = std::ranges::max_element(comparison.runs, {}, merit)->result;
    if (trials == 1 && best.lambda_lower)
      text += fmt::format("\nFor {}:\n{}\n", best.method, fmt::join(findings(best), "\n"));
  }
  if (!comparison.left_out.empty()) text += '\n';
  for (const Comparison::LeftOut& method : comparison.left_out)
    text += fmt::format("Left out: {} ({}).\n", method.method, method.reason);
  return text;
}

}  // namespace groundwire::report
