// Lines, and the words in them.
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "parallel/error.hpp"

namespace groundwire::io {

/// What is wrong with a line. Whoever knows the file and the line's number makes an Error of it.
class LineFault : public std::runtime_error {
 public:
  template <class... Args>
  explicit LineFault(fmt::format_string<Args...> text, Args&&... args)
      : std::runtime_error(fmt::format(text, std::forward<Args>(args)...)) {}
};

[[noreturn]] inline void fail_at_line(const std::string& path, std::int64_t line,
                                      std::string_view cause) {
  fail(ErrorKind::input_output, "{}, line {}: {}", path, line, cause);
}

template <class First, class... Rest>
[[noreturn]] void fail_at_line(const std::string& path, std::int64_t line,
                               fmt::format_string<const First&, const Rest&...> cause,
                               const First& first, const Rest&... rest) {
  fail_at_line(path, line, fmt::format(cause, first, rest...));
}

constexpr bool is_line_end(char byte) { return byte == '\n' || byte == '\r'; }
constexpr bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }
constexpr bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

constexpr std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

/// Takes the first run of anything but blanks off a text. Empty if there is none.
constexpr std::string_view take_word(std::string_view& rest) {
  std::size_t start = 0;
  while (start < rest.size() && is_blank(rest[start])) ++start;
  std::size_t end = start;
  while (end < rest.size() && !is_blank(rest[end])) ++end;
  const std::string_view word(rest.data() + start, end - start);
  rest.remove_prefix(end);
  return word;
}

constexpr std::int64_t count_words(std::string_view text) {
  std::int64_t count = 0;
  while (!take_word(text).empty()) ++count;
  return count;
}

std::vector<std::string_view> words_of(std::string_view text);
/// Where a word stands, from 0, in a list of words that blanks separate.
std::optional<std::size_t> place_among(std::string_view word, std::string_view words);
inline bool is_one_of(std::string_view word, std::string_view words) {
  return place_among(word, words).has_value();
}

std::string to_lower(std::string_view text);
/// The start of a text in quotes, fit for a message.
std::string excerpt(std::string_view text);

constexpr bool is_comment(std::string_view line) {
  line = trim(line);
  return line.starts_with('#') || line.starts_with('%');
}

/// Whether a line is neither empty nor a comment. DOS ended its files with a Ctrl-Z.
constexpr bool has_content(std::string_view line, bool has_comments = true) {
  line = trim(line);
  return !line.empty() && !(has_comments && is_comment(line)) && line != "\x1a";
}

/// How a table's text falls into rows and fields.
struct RowSyntax {
  static constexpr char kBlanks = ' ';  ///< Any run of spaces and tabs separates.
  static constexpr char kNone = '\n';   ///< The whole line is one field.

  [[nodiscard]] bool is_by_blanks() const { return separator == kBlanks; }

  char separator = kBlanks;
  bool has_comments = true;
};

/// Walks through the lines of a text. They end in LF, CRLF or CR.
class LineCursor {
 public:
  /// A line goes on while a quoted field is open, unless blanks separate the fields.
  explicit LineCursor(std::string_view text, RowSyntax syntax = {})
      : text_(text), syntax_(syntax) {}

  /// Moves to the next line, if there is one.
  bool advance() {
    start_ = next_;
    if (start_ == text_.size()) return false;
    number_ = ++last_number_;
    for (end_ = start_; end_ < text_.size() && !is_line_end(text_[end_]);) ++end_;
    if (!syntax_.is_by_blanks()) follow_quotes();
    next_ = end_ == text_.size() ? end_ : end_ + 1;
    if (next_ < text_.size() && text_[end_] == '\r' && text_[next_] == '\n') ++next_;
    return true;
  }

  /// Moves to the next line that has content, if there is one.
  bool advance_to_content() {
    while (advance()) {
      if (has_content(line(), syntax_.has_comments)) return true;
    }
    return false;
  }

  [[nodiscard]] std::string_view line() const { return {text_.data() + start_, end_ - start_}; }
  /// From 1. The two differ if a quoted field holds line ends.
  [[nodiscard]] std::int64_t number() const { return number_; }
  [[nodiscard]] std::int64_t last_number() const { return last_number_; }
  /// Whether the line opens a quoted field that the text never closes.
  [[nodiscard]] bool is_open() const { return is_open_; }
  /// Where this line and the next one start in the text.
  [[nodiscard]] std::size_t start() const { return start_; }
  [[nodiscard]] std::size_t next() const { return next_; }

 private:
  void follow_quotes();

  std::string_view text_;
  RowSyntax syntax_;
  bool is_open_ = false;
  std::size_t start_ = 0;
  std::size_t end_ = 0;
  std::size_t next_ = 0;
  std::int64_t number_ = 0;
  std::int64_t last_number_ = 0;
};

std::int64_t count_lines(std::string_view text);

}  // namespace groundwire::io
