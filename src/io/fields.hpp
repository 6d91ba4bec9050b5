#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace groundwire::io {

using Fields = std::span<const std::string_view>;

/// Splits lines into fields, with the quoting of RFC 4180. Blanks around a field
/// are dropped, unless they are inside its quotes.
class FieldSplitter {
 public:
  /// The separator that stands for any run of spaces and tabs.
  static constexpr char kBlanks = ' ';
  /// The separator that makes the whole line one field.
  static constexpr char kNone = '\n';

  /// What LineCursor needs to find the ends of rows. Between blanks, no quote spans lines.
  static constexpr char for_lines(char separator) {
    return separator == kBlanks ? '\0' : separator;
  }

  explicit FieldSplitter(char separator = kBlanks) : separator_(separator) {}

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

std::vector<std::string_view> words_of(std::string_view text);
/// Where a word stands, from 0, in a list of words that blanks separate.
std::optional<std::size_t> place_among(std::string_view word, std::string_view words);
inline bool is_one_of(std::string_view word, std::string_view words) {
  return place_among(word, words).has_value();
}

std::string to_lower(std::string_view text);
/// Quotes whatever a reader could take for a separator, padding or a comment.
std::string quoted_if_needed(std::string_view label);
/// The start of a text in quotes, fit for a message.
std::string excerpt(std::string_view text);

}  // namespace groundwire::io
