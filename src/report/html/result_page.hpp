// The page of a single run, and the parts of it that a comparison's page has too.
#pragma once

#include <string>
#include <vector>
#include "groundwire/result.hpp"
#include "report/html/page.hpp"
#include "report/plots/chart.hpp"

namespace groundwire::report {

/// The graph's file name without its folder, or a stand-in.
std::string network_name(const Result& result);
std::string network_size(const Result& result);
std::string label_list(const std::vector<std::string>& labels);

/// Without lines: the value against the number of such a result's moves, or against their cost.
Chart value_chart(std::string title, const Result& result);
/// "New edges", "New arcs", "Leaders" or "Pinned nodes".
std::string moves_heading(const Result& result);
/// The same for a method in every chart.
std::size_t style_of_method(const std::string& method);

std::string stopped_text(const Result& result);
std::string bound_name(const Result& result);
/// Those that are set, by their names in the JSON result.
std::vector<Fact> settings_facts(const Result::Settings& settings);

std::string result_page(const Result& result);

}  // namespace groundwire::report
