#include "groundwire/report.hpp"

#include "report/comparison_page.hpp"
#include "report/result_page.hpp"

namespace groundwire {

std::string to_html(const Result& result) { return report::result_page(result); }
std::string to_html(const Comparison& comparison) { return report::comparison_page(comparison); }

}  // namespace groundwire
