#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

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

constexpr bool is_line_end(char byte) { return byte == '\n' || byte == '\r'; }
constexpr bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

constexpr std::string_view trim(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

/// Whether a line is neither empty nor a comment.
constexpr bool has_content(std::string_view line) {
  line = trim(line);
  return !line.empty() && line.front() != '#' && line.front() != '%';
}

/// Walks through the lines of a text. They end in LF, CRLF or CR.
class LineCursor {
 public:
  explicit LineCursor(std::string_view text) : text_(text) {}

  /// Moves to the next line, if there is one.
  bool advance() {
    start_ = next_;
    if (start_ == text_.size()) return false;
    for (end_ = start_; end_ < text_.size() && !is_line_end(text_[end_]);) ++end_;
    next_ = end_ == text_.size() ? end_ : end_ + 1;
    if (next_ < text_.size() && text_[end_] == '\r' && text_[next_] == '\n') ++next_;
    ++number_;
    return true;
  }

  /// Moves to the next line that has content, if there is one.
  bool advance_to_content() {
    while (advance()) {
      if (has_content(line())) return true;
    }
    return false;
  }

  [[nodiscard]] std::string_view line() const { return {text_.data() + start_, end_ - start_}; }
  /// From 1.
  [[nodiscard]] std::int64_t number() const { return number_; }
  /// Where this line and the next one start in the text.
  [[nodiscard]] std::size_t start() const { return start_; }
  [[nodiscard]] std::size_t next() const { return next_; }

 private:
  std::string_view text_;
  std::size_t start_ = 0;
  std::size_t end_ = 0;
  std::size_t next_ = 0;
  std::int64_t number_ = 0;
};

}  // namespace groundwire::io
