#include "report/html/planning.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/html/result_page.hpp"
#include "report/plots/bars.hpp"
#include "report/text/frontier_table.hpp"
#include "report/text/moves.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

constexpr std::size_t kMostBars = 30;

// `bars` are in order. The caption counts those that are left out.
void add_bars(Page& page, std::string_view title, std::vector<Bar> bars, std::string caption) {
  if (bars.size() > kMostBars) {
    caption += fmt::format(" These are the first {} of {}.", kMostBars, grouped(std::ssize(bars)));
    bars.resize(kMostBars);
  }
  page.figure(draw_bars(title, bars, kFullWidth), caption);
}

// Such as "2.101 (−4.5%)".
std::string with_change(double value, double from) {
  const std::string change = change_text(value / from);
  return change.empty() ? value_text(value) : fmt::format("{} ({})", value_text(value), change);
}

std::string circuit_text(const Result& result, const Outage& outage) {
  return nodes_text(result, {outage.source, outage.target});
}

Table outage_table(const Result& result, const std::vector<Outage>& outages) {
  Table table;
  std::int64_t number = 0;
  table.add_column({""}, outages, [&](const Outage& /*outage*/) { return grouped(++number); });
  table.add_column({"circuit", false}, outages,
                   [&](const Outage& outage) { return circuit_text(result, outage); });
  table.add_column({"weight"}, outages,
                   [](const Outage& outage) { return fmt::format("{:g}", outage.weight); });
  return table;
}

void add_worst(Page& page, const Result& result, const OutageRanking& ranking) {
  const double intact = result.lambda_intact.value_or(result.lambda_final);
  std::vector<Bar> bars;
  for (const Outage& outage : ranking.worst) {
    bars.push_back({fmt::format("{}.  {}", bars.size() + 1, circuit_text(result, outage)),
                    intact - outage.lambda, with_change(outage.lambda, intact)});
  }
  page.section("The worst outages");
  page.paragraph(
      ranking.proven
          ? "Proven: no other outage that counts is worse than the last of these."
          : "These are the worst that were found. It is not proven that no other is worse.");
  add_bars(page, "What each outage takes from λ", std::move(bars),
           fmt::format("Beside each bar is λ without that one circuit. With all it is {}.",
                       value_text(intact)));
  if (ranking.worst.size() <= kMostBars) return;
  Table table = outage_table(result, ranking.worst);
  table.add_column({"λ without it"}, ranking.worst,
                   [](const Outage& outage) { return value_text(outage.lambda); });
  page.table(table);
}

}  // namespace

void add_worth(Page& page, const Result& result) {
  const Measure& measure = measure_of(result);
  const double whole = final_of(result);
  std::vector<Bar> bars;
  for (const ShownMove& move : moves_of(result)) {
    if (!move.value_without || final_merit(result) <= 0) continue;
    const double without = *move.value_without;
    bars.push_back(
        {move_text(result, move), measure.is_lowered ? without - whole : whole - without,
         with_change(without, whole) + (move.cost ? ", saves " + cost_text(*move.cost) : "")});
  }
  if (bars.empty()) return;
  std::ranges::stable_sort(bars, std::greater<>(), &Bar::length);
  page.section(fmt::format("What each {} is worth", move_noun(result)));
  add_bars(page, fmt::format("What the design loses without each {}", move_noun(result)),
           std::move(bars),
           fmt::format(
               "Beside each bar is {} with all the other {}s. With all it is {}. The losses need "
               "not add up to the whole gain.",
               measure.noun, move_noun(result), value_text(whole)));
}

void add_frontier(Page& page, const Result& result) {
  if (result.frontier.empty()) return;
  const Measure& measure = measure_of(result);
  const bool is_by_money = result.settings.options.budget.has_value();
  Chart chart = value_chart(
      fmt::format("The best design that was found for each {}", is_by_money ? "budget" : "k"),
      result);
  chart.width = kFullWidth;
  chart.x = is_by_money ? Axis{.label = "budget"}
                        : Axis{.label = new_move_noun(result) + "s k", .is_whole = true};
  Chart::Line found{.name = result.method, .points = {{0, initial_of(result)}}};
  Chart::Line bounds{.name = fmt::format("proven {}", measure.bound_name()), .is_guide = true};
  for (const FrontierPoint& point : result.frontier) {
    found.points.push_back({point.limit, value_of(point)});
    if (const std::optional<double> bound = bound_of(point))
      bounds.points.push_back({point.limit, *bound});
  }
  chart.lines = {found};
  if (!bounds.points.empty()) chart.lines.push_back(bounds);
  page.section(is_by_money ? "What each budget buys"
                           : fmt::format("What each number of {}s gains", move_noun(result)));
  page.figure(to_svg(chart), "Each point is a design of its own.");
  page.table(frontier_table(result, /*is_wide=*/true));
}

void add_outages(Page& page, const Result& result) {
  if (!result.outages) return;
  const OutageRanking& ranking = *result.outages;
  if (!ranking.worst.empty()) add_worst(page, result, ranking);
  if (ranking.largest_cuts.empty()) return;
  page.section("Bridges");
  page.paragraph(fmt::format(
      "Without a bridge, some followers reach no grounded node, and λ is 0. There {} {}{}.",
      ranking.bridges == 1 ? "is" : "are", counted(ranking.bridges, "bridge"),
      std::ssize(ranking.largest_cuts) < ranking.bridges ? ", and these cut off most" : ""));
  Table table = outage_table(result, ranking.largest_cuts);
  table.add_column({"followers cut off"}, ranking.largest_cuts,
                   [](const Outage& outage) { return grouped(outage.cut_off); });
  page.table(table);
}

std::optional<std::string> name_worst_outage(const Result& result) {
  if (!result.outages || result.outages->worst.empty()) return std::nullopt;
  const Outage& worst = result.outages->worst.front();
  const double intact = result.lambda_final;
  const std::string scope =
      fmt::format("{}{}", result.outages->proven ? "" : " that was found",
                  result.outages->bridges > 0 && worst.lambda > 0 ? ", bridges apart," : "");
  // The loss of an arc can even raise λ.
  if (worst.lambda > intact * (1 - 2e-6))
    return fmt::format("No outage{} lowers λ, which is {}.", scope, value_text(intact));
  return fmt::format("The worst outage{} is that of {}: it lowers λ from {} to {}{}.", scope,
                     circuit_text(result, worst), value_text(intact), value_text(worst.lambda),
                     worst.lambda > 0 ? ", by " + percent_text(worst.lambda / intact - 1) : "");
}

}  // namespace groundwire::report
