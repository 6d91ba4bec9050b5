#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/lines.hpp"

namespace groundwire::io {

using Fields = std::span<const std::string_view>;

/// Splits lines into fields, with the quoting of RFC 4180. Blanks around a field
/// are dropped, unless they are inside its quotes.
class FieldSplitter {
 public:
  explicit FieldSplitter(char separator) : separator_(separator) {}

  /// The fields are valid until the next call. Throws a LineFault if the quotes are wrong.
  Fields split(std::string_view line);

 private:
  [[nodiscard]] bool is_separator(char byte) const;
  void skip_padding(std::string_view& rest) const;
  void take_plain(std::string_view& rest);
  void take_quoted(std::string_view& rest);

  char separator_;
  std::vector<std::string_view> fields_;
  std::string unquoted_;
};

/// Spreadsheets fill short rows with empty fields.
inline Fields without_empty_end(Fields fields) {
  while (!fields.empty() && fields.back().empty()) fields = fields.first(fields.size() - 1);
  return fields;
}

/// Without the blanks around it.
std::string_view unpadded(std::string_view field);

/// Quotes whatever a reader could take for a separator, padding, a comment or a byte-order mark.
std::string quoted_if_needed(std::string_view label);

}  // namespace groundwire::io
