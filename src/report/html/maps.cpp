#include "report/html/maps.hpp"

#include <fmt/format.h>

#include "report/plots/chart.hpp"
#include "report/plots/drawing.hpp"
#include "report/text/moves.hpp"
#include "report/text/words.hpp"

namespace groundwire::report {
namespace {

struct Panel {
  const Result& result;
  const Drawing& drawing;
  MapRequest request;
};

std::string explain_colours(const Result& result, const Drawing& drawing, bool are_several) {
  const Measure& measure = measure_of(result);
  std::string text(measure.pick(
      "Colour shows the slowest mode alone: the darker a node, the more of it that node has. The "
      "darkest has the mode's time constant.",
      "Colour shows how far noise drives each node: the darker, the further."));
  if (drawing.has_lags) {
    text = fmt::format(
        "Colour shows how long each follower lags behind while the {} state changes "
        "steadily: the darker, the longer.",
        leading_state(result));
  }
  if (are_several) text += " The maps have one scale.";
  if (final_merit(result) <= 0 || (are_several && measure.merit(initial_of(result)) <= 0))
    text += fmt::format(" While {} is {}, the dark nodes are those that are cut off.", measure.noun,
                        value_text(measure.value(0)));
  if (result.settings.reading.directed) {
    text +=
        " The mode covers the slowest strongly connected part alone; those who listen to that part "
        "are as slow.";
  }
  return text;
}

std::string_view explain_positions(const Drawing& drawing, const Layout& layout) {
  if (drawing.raster)
    return "Positions are the given coordinates, and a pixel shows its darkest node.";
  if (drawing.positions.empty())
    return "Positions come from distances in hops, and are no geography.";
  return layout.has_moved_nodes
             ? "Positions are the given coordinates, but nodes at one site are moved apart."
             : "Positions are the given coordinates.";
}

std::vector<Panel> list_panels(const std::vector<MappedResult>& results) {
  std::vector<Panel> panels;
  for (const auto& [name, result] : results) {
    if (!result->drawing) continue;
    const auto add = [&panels, &shown = *result, &drawing = *result->drawing](
                         std::string_view title, Moment moment) {
      const double value = moment == Moment::before ? initial_of(shown) : final_of(shown);
      panels.push_back(
          {shown,
           drawing,
           {fmt::format("{}: {} = {}", title, measure_of(shown).symbol, value_text(value)),
            moment}});
    };
    // Before the first leader, all nodes are cut off alike.
    const bool has_a_before = has_changes(*result) &&
                              !(result->leaders && result->grounded.empty()) &&
                              !Shading(*result, *result->drawing, Moment::before).is_blank();
    if (panels.empty() && has_a_before) add("Before", Moment::before);
    add(name, Moment::after);
  }
  return panels;
}

}  // namespace

void add_maps(Page& page, const std::vector<MappedResult>& results) {
  // Two maps that are flatter than this stand one above the other.
  constexpr double kFlat = 0.4;
  std::vector<Panel> panels = list_panels(results);
  if (panels.empty()) return;
  Panel& first = panels.front();
  first.request.has_candidates = first.request.lists_names = true;
  const Layout layout = lay_out(first.drawing);
  ColourScale colours;
  for (const Panel& panel : panels)
    Shading(panel.result, panel.drawing, panel.request.moment).widen(colours);
  const bool are_halves =
      panels.size() > 2 || (panels.size() == 2 && layout.height > kFlat * layout.width);
  page.section(panels.size() == 1 ? "The network" : "Before and after");
  for (auto& [result, drawing, request] : panels) {
    request.width = are_halves ? kHalfWidth : kFullWidth;
    request.colours = colours;
    page.figure(draw_network(result, drawing, layout, request), {}, are_halves);
  }
  page.paragraph(
      fmt::format("{} {} A double click zooms in and shows more names, and dragging moves the map.",
                  explain_colours(first.result, first.drawing, panels.size() > 1),
                  explain_positions(first.drawing, layout)));
}

}  // namespace groundwire::report
