#include "report/plots/markup.hpp"

#include <absl/strings/ascii.h>
#include <fmt/format.h>

#include <algorithm>

#include "io/text/encoding.hpp"

namespace groundwire::report {
namespace {

bool xml_allows(int code) {
  return (code >= ' ' || code == '\t' || code == '\n') && code != 0xFFFE && code != 0xFFFF;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string markup;
  while (!text.empty()) {
    const int code = io::take_character(text);
    if (!xml_allows(code)) {
      markup += "\uFFFD";
    } else if (std::u32string_view(U"&<>\"'").find(code) != std::u32string_view::npos) {
      markup += fmt::format("&#{};", code);
    } else {
      io::append_character(code, markup);
    }
  }
  return markup;
}

std::string shortened(std::string_view text, std::size_t most) {
  const std::string_view start = io::first_characters(text, most);
  return fmt::format("{}{}", start, start.size() < text.size() ? "…" : "");
}

double text_width(std::string_view text) {
  const auto capitals = std::ranges::count_if(text, absl::ascii_isupper);
  return 6.4 * static_cast<double>(io::count_characters(text)) +
         1.8 * static_cast<double>(capitals);
}

std::string svg_document(double width, double height, std::string_view title,
                         std::string_view content) {
  return fmt::format(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0:.0f}" height="{1:.0f}" )"
                     R"(viewBox="0 0 {0:.0f} {1:.0f}" role="img" aria-label="{2}" )"
                     R"(font-family="Helvetica,Arial,sans-serif" font-size="12" fill="#222">)"
                     "\n"
                     R"(<rect width="100%" height="100%" fill="#fff"/>)"
                     "\n{3}{4}</svg>\n",
                     width, height, escaped(title),
                     svg_text(12, 22, title, R"(font-size="14" font-weight="bold")"), content);
}

std::string svg_text(double x, double y, std::string_view text, std::string_view attributes) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes,
                     escaped(text));
}

}  // namespace groundwire::report
