#include "report/text/outages.hpp"

#include <fmt/format.h>

#include "groundwire/detail/printable.hpp"
#include "report/text/moves.hpp"
#include "report/text/table.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

std::string describe_circuit(const Result& result, const Outage& outage) {
  return detail::printable(
      fmt::format("{} from {} to {}", result.settings.reading.directed ? "arc" : "circuit",
                  node_text(result, outage.source), node_text(result, outage.target)),
      /*kept=*/"");
}

// `last_cells` completes a row.
template <class LastCells>
std::string tabulate_outages(const Result& result, const std::vector<Outage>& outages,
                             const std::string& heading, const std::vector<Table::Column>& last,
                             const LastCells& last_cells) {
  constexpr std::size_t kMostOutageRows = 100;
  if (outages.empty()) return {};
  Table table{.columns = {{heading}, {"source", false}, {"target", false}, {"weight"}}};
  table.columns.insert(table.columns.end(), last.begin(), last.end());
  for (const Outage& outage : outages) {
    if (table.rows.size() == kMostOutageRows) break;
    std::vector<std::string> row = last_cells(outage);
    row.insert(row.begin(),
               {std::to_string(table.rows.size() + 1), node_text(result, outage.source),
                node_text(result, outage.target), fmt::format("{:.6g}", outage.weight)});
    table.rows.push_back(std::move(row));
  }
  const std::int64_t more = std::ssize(outages) - std::ssize(table.rows);
  return fmt::format(
      "\n{}{}", as_text(table),
      more > 0
          ? fmt::format("  ... and {} more; --output or --json gives them all\n", grouped(more))
          : "");
}

std::string percent_of(double lambda, double intact) {
  return fmt::format("{:.1f}%", 100 * lambda / intact);
}

}  // namespace

std::string list_outages(const Result& result, const OutageRanking& ranking) {
  const double intact = result.lambda_final;
  std::string text = tabulate_outages(
      result, ranking.worst, " outage", {{"λ"}, {"of intact"}}, [&](const Outage& outage) {
        return std::vector{value_text(outage.lambda), percent_of(outage.lambda, intact)};
      });
  text +=
      tabulate_outages(result, ranking.largest_cuts, " bridge", {{"cuts off"}},
                       [](const Outage& bridge) { return std::vector{grouped(bridge.cut_off)}; });
  text += fmt::format("\nλ intact  {}\n", value_text(intact));
  if (!ranking.worst.empty()) {
    const Outage& worst = ranking.worst.front();
    text += fmt::format("λ worst   {}  (without the {})\n", value_text(worst.lambda),
                        describe_circuit(result, worst));
  }
  for (const std::string& caveat : result.caveats)
    text += fmt::format("Caveat    {}\n", detail::printable(caveat, /*kept=*/""));
  const bool is_listed = result.settings.options.outage_edges.has_value();
  const std::string_view noun = is_listed ? "listed circuit" : "circuit";
  text += ranking.bridges == 0
              ? fmt::format("\nNo {} is a bridge: no one outage cuts a follower off.\n", noun)
              : fmt::format("\n{} {}: one outage there cuts followers off, and λ is 0.\n",
                            counted(ranking.bridges, noun),
                            ranking.bridges == 1 ? "is a bridge" : "are bridges");
  if (ranking.proven && !ranking.worst.empty()) {
    text += fmt::format("Proven: no other {}outage{} is worse than those above.\n",
                        is_listed ? "listed " : "",
                        is_listed || ranking.bridges == 0 ? "" : ", bridges apart,");
  }
  return text;
}

std::string describe_worst_outage(const Result& result) {
  const std::string intact = value_text(result.lambda_intact.value_or(0));
  if (!result.worst_outage) return "No circuit counts as an outage, so this is the intact λ.";
  return fmt::format("The worst outage is that of the {}. While no circuit is out, λ is {}. {}",
                     describe_circuit(result, *result.worst_outage), intact,
                     result.settings.options.outage_edges
                         ? "Only the listed circuits count as outages."
                         : "Any bridges that the network had at first do not count as outages.");
}

std::string explain_exposure(const Outage& bridge) {
  return fmt::format(
      "λ after the worst outage is 0, as the circuit from {} to {} has no backup, and its outage "
      "cuts off {}; a larger -k or --budget may back it up, if a candidate does",
      bridge.source, bridge.target, counted(bridge.cut_off, "follower"));
}

}  // namespace groundwire::report
