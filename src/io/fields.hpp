#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace groundwire::io {

using Fields = std::span<const std::string_view>;

/// Splits lines into fields, with the quoting of RFC 4180 inside one line. Blanks around a field
/// are dropped, unless they are inside its quotes.
class FieldSplitter {
 public:
  /// The separator that stands for any run of spaces and tabs.
  static constexpr char kBlanks = ' ';
  /// The separator that makes the whole line one field.
  static constexpr char kNone = '\n';

  explicit FieldSplitter(char separator = kBlanks) : separator_(separator) {}

  /// The fields are valid until the next call. Throws a LineFault if the quotes are wrong.
  Fields split(std::string_view line);

 private:
  void take_quoted(std::string_view& rest);

  char separator_;
  std::vector<std::string_view> fields_;
  std::string unquoted_;
};

/// The field as a whole number, in any spelling that has only digits after an optional minus.
std::optional<std::int64_t> to_integer(std::string_view field);
std::optional<double> to_real(std::string_view field);
/// Throws a LineFault.
double parse_weight(std::string_view field);
std::string to_lower(std::string_view text);
/// Quotes whatever a reader could take for a separator, padding or a comment.
std::string quoted_if_needed(std::string_view label);
/// The start of a text in quotes, fit for a message.
std::string excerpt(std::string_view text);

}  // namespace groundwire::io
