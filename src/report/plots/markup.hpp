#pragma once

#include <string>
#include <string_view>

namespace groundwire::report {

/// Any bytes as text of HTML or SVG, also inside a quoted attribute. What XML forbids (control
/// characters, broken UTF-8) becomes U+FFFD, so that a saved plot always opens.
std::string escaped(std::string_view text);

/// The text, cut to `most` characters with an ellipsis.
std::string shortened(std::string_view text, std::size_t most);

/// About how many pixels the text takes in a plot's font.
double text_width(std::string_view text);

/// A whole SVG document on white. It needs no style sheet, so it can stand alone or in a page.
std::string svg_document(double width, double height, std::string_view title,
                         std::string_view content);

/// A <text> element. `attributes` is markup.
std::string svg_text(double x, double y, std::string_view text, std::string_view attributes = {});

}  // namespace groundwire::report
