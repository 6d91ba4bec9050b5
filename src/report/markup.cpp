#include "report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>

namespace groundwire::report {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

// The length of the first character, or 0 if it is not UTF-8 or XML forbids it.
std::size_t allowed_length(std::string_view text) {
  const auto first = static_cast<unsigned char>(text.front());
  const auto length = static_cast<std::size_t>(std::countl_one(first));
  if (length == 0) return first >= ' ' || first == '\t' || first == '\n' ? 1 : 0;
  if (length == 1 || length > std::min<std::size_t>(4, text.size())) return 0;
  char32_t code = first & (0x7FU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!continues_character(byte)) return 0;
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  constexpr std::array<char32_t, 5> kLeastOfLength = {0, 0, 0x80, 0x800, 0x10000};
  const bool is_reserved = (code >= 0xD800 && code <= 0xDFFF) || code == 0xFFFE || code == 0xFFFF;
  return code < kLeastOfLength[length] || code > 0x10FFFF || is_reserved ? 0 : length;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string markup;
  while (!text.empty()) {
    const std::size_t length = allowed_length(text);
    if (length == 0) {
      markup += "\uFFFD";
    } else if (std::string_view("&<>\"'").find(text.front()) != std::string_view::npos) {
      markup += fmt::format("&#{};", static_cast<int>(text.front()));
    } else {
      markup += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return markup;
}

std::string shortened(std::string_view text, std::size_t most) {
  std::size_t characters = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (!continues_character(text[at]) && ++characters > most)
      return fmt::format("{}…", text.substr(0, at));
  }
  return std::string(text);
}

double text_width(std::string_view text) {
  return 6.4 *
         static_cast<double>(std::ssize(text) - std::ranges::count_if(text, continues_character));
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
