// One HTML file that needs no other. All strings but a figure's SVG are plain text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/text/table.hpp"

namespace groundwire::report {

struct Fact {
  std::string name{};
  std::string value{};
};

/// Each call appends to the page.
class Page {
 public:
  /// The answer stands right under the title.
  explicit Page(std::string_view title, std::string_view subtitle = {},
                std::string_view answer = {});

  void section(std::string_view heading);
  /// All that follows is folded away under this heading.
  void fold_rest(std::string_view heading);
  void paragraph(std::string_view text);
  /// A paragraph that the reader must not miss.
  void notice(std::string_view text);
  /// A few large figures in a row.
  void headlines(const std::vector<Fact>& facts);
  /// Names and values in two columns.
  void facts(const std::vector<Fact>& facts);
  void table(const Table& table);
  /// With buttons that save it, and zoom it if it is a map. Figures that follow one another share
  /// rows; `halves` shrink to stay two in a row.
  void figure(std::string_view svg, std::string_view caption = {}, bool halves = false);

  [[nodiscard]] std::string html() const;

 private:
  std::string title_;
  std::string body_;
  bool is_folded_ = false;
};

}  // namespace groundwire::report
