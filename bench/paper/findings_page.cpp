#include "findings_page.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "report/html/comparison_page.hpp"
#include "report/html/result_page.hpp"
#include "report/text/comparison_table.hpp"
#include "report/text/words.hpp"

namespace groundwire::paper {
namespace {

using report::grouped;
using report::Page;
using report::Table;
using report::three_digits;

std::optional<Measured> ours(const Finding& finding, const std::string& method) {
  for (const Comparison::Run& run : finding.comparison.runs) {
    if (run.result.method == method)
      return Measured{report::method_seconds(run.result), run.result.lambda_final};
  }
  return std::nullopt;
}

template <class Text>
std::string or_dash(const std::optional<Measured>& measured, const Text& text) {
  return measured ? text(*measured) : "–";
}

std::string ratio_text(const std::optional<Measured>& over, const std::optional<Measured>& under) {
  return over && under ? fmt::format("{:.3f}", over->lambda / under->lambda) : "–";
}

void add_table(Page& page, const std::vector<Finding>& findings) {
  page.section("Table 1: Greedy and Fast, 5 grounded nodes, k = 50");
  page.paragraph(
      "Each value of ours has the paper's to its right. λ is in units of 10⁻⁴. Our seconds leave "
      "out reading the file; the paper's are for one thread of an Intel i5-4690K.");
  Table table{.columns = {{"network", false}}};
  for (const char* name : {"Greedy λ", "Fast λ", "Greedy / Fast", "Greedy seconds", "Fast seconds"})
    table.columns.insert(table.columns.end(), {{name}, {"paper"}});
  const auto lambda = [](const Measured& one) { return three_digits(one.lambda * 1e4); };
  const auto seconds = [](const Measured& one) {
    return one.seconds < 10 ? fmt::format("{:.2f}", one.seconds) : three_digits(one.seconds);
  };
  for (const Finding& finding : findings) {
    const Entry& paper = finding.entry;
    if (!paper.fast) continue;
    const std::optional<Measured> greedy = ours(finding, "greedy");
    const std::optional<Measured> fast = ours(finding, "fast");
    table.rows.push_back(
        {paper.name, or_dash(greedy, lambda), or_dash(paper.greedy, lambda), or_dash(fast, lambda),
         or_dash(paper.fast, lambda), ratio_text(greedy, fast),
         paper.ratio ? fmt::format("{:.3f}", *paper.ratio) : "–", or_dash(greedy, seconds),
         or_dash(paper.greedy, seconds), or_dash(fast, seconds), or_dash(paper.fast, seconds)});
  }
  page.table(table);
}

void add_figure(Page& page, const Figure& figure, const std::vector<Finding>& findings) {
  page.section(figure.title);
  Table table{.columns = {{"final λ over Fast's", false}}};
  for (const std::string& method : figure.methods) table.columns.push_back({method});
  std::vector<std::string> absent;
  char panel = 'a';
  for (const std::string& name : figure.networks) {
    const std::string title = fmt::format("({}) {}", panel++, name);
    const Finding& finding =
        *std::ranges::find(findings, name, [](const Finding& one) { return one.entry.name; });
    Comparison shown = finding.comparison;
    std::erase_if(shown.runs, [&](const Comparison::Run& run) {
      return std::ranges::count(figure.methods, run.result.method) == 0;
    });
    if (shown.runs.empty()) {
      absent.push_back(title);
      continue;
    }
    page.figure(to_svg(report::comparison_chart(title, shown)));
    table.rows.push_back({name});
    for (const std::string& method : figure.methods)
      table.rows.back().push_back(ratio_text(ours(finding, method), ours(finding, "fast")));
  }
  if (!table.rows.empty()) page.table(table);
  if (!absent.empty()) page.paragraph(fmt::format("Not run: {}.", fmt::join(absent, ", ")));
}

void add_networks(Page& page, const std::vector<Finding>& findings) {
  page.section("The networks");
  page.paragraph(
      "Our counts are of the largest component, as a simple undirected graph. Some of the paper's "
      "count arcs or repeats, or the whole file.");
  Table table{.columns = {{"network", false},
                          {"file", false},
                          {"nodes"},
                          {"paper"},
                          {"edges"},
                          {"paper"},
                          {"grounded nodes", false}}};
  for (const auto& [entry, file, failure, comparison] : findings) {
    if (comparison.runs.empty()) continue;
    const Result& result = comparison.runs.front().result;
    table.rows.push_back({entry.name, report::network_name(result), grouped(result.nodes),
                          grouped(entry.nodes), grouped(result.edges), grouped(entry.edges),
                          report::label_list(result.grounded)});
  }
  page.table(table);
}

}  // namespace

std::string missing_text(const std::vector<Finding>& findings) {
  std::vector<std::string> names;
  for (const Finding& finding : findings)
    if (finding.file.empty()) names.push_back(finding.entry.name);
  if (names.empty()) return {};
  return fmt::format("Missing, {} of the paper's {} networks: {}.", names.size(), findings.size(),
                     fmt::join(names, ", "));
}

std::string findings_page(const std::vector<Finding>& findings) {
  Page page("The paper's experiments, repeated",
            "Zhou, Sun, Li and Zhang: Optimization on the smallest eigenvalue of grounded "
            "Laplacian matrix via edge addition");
  const auto ran = std::ranges::find_if(
      findings, [](const Finding& finding) { return !finding.comparison.runs.empty(); });
  if (ran != findings.end()) {
    const Result& result = ran->comparison.runs.front().result;
    page.paragraph(fmt::format(
        "Run on {}, with ε = {} and grounded nodes drawn by seed {}. The paper does not name its "
        "grounded nodes, so only magnitudes compare.",
        report::counted(result.ranks, "rank"), result.settings.options.epsilon,
        result.settings.grounding.seed));
  }
  if (const std::string missing = missing_text(findings); !missing.empty()) page.notice(missing);
  for (const Finding& finding : findings) {
    if (!finding.failure.empty())
      page.notice(fmt::format("{} failed: {}", finding.entry.name, finding.failure));
    for (const auto& [method, reason] : finding.comparison.left_out)
      page.notice(fmt::format("On {}, left out {}: {}", finding.entry.name, method, reason));
  }
  add_table(page, findings);
  for (const Figure& figure : figures()) add_figure(page, figure, findings);
  add_networks(page, findings);
  return page.html();
}

}  // namespace groundwire::paper
