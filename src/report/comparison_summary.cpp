#include "report/comparison_summary.hpp"

#include <fmt/ranges.h>

#include "report/comparison_table.hpp"
#include "report/summary.hpp"
#include "report/text_table.hpp"
#include "report/words.hpp"

namespace groundwire::report {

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
        counted(first.settings.options.k, "new edge"), as_text(method_table(comparison)));
    const Result& best = best_result(comparison);
    if (trials == 1 && best.lambda_lower)
      text += fmt::format("\nFor {}:\n{}\n", best.method, fmt::join(findings(best), "\n"));
  }
  if (comparison.cancelled) text += "\nThe comparison was stopped early.\n";
  if (!comparison.left_out.empty()) text += '\n';
  for (const Comparison::LeftOut& method : comparison.left_out)
    text += fmt::format("Left out: {} ({}).\n", method.method, method.reason);
  return text;
}

}  // namespace groundwire::report
