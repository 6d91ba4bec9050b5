#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "io/byte_stream.hpp"

namespace groundwire::io {

/// Cuts GML into words, strings and brackets.
class GmlTokens {
 public:
  enum class Kind { word, string, open, close, end };

  explicit GmlTokens(ByteStream& stream) : stream_(&stream) {}
  explicit GmlTokens(std::string_view text) : rest_(text) {}

  /// Throws a LineFault.
  Kind next();
  /// Of a word or a string. Of one that is too long for a label, only a start that is too long too.
  [[nodiscard]] const std::string& text() const { return text_; }
  /// Where the last token starts.
  [[nodiscard]] std::int64_t line() const { return token_line_; }

 private:
  static constexpr int kEnd = -1;

  int peek();
  void pass();
  void keep();
  void skip_space();

  ByteStream* stream_ = nullptr;
  std::string buffer_;
  std::string_view rest_;
  std::string text_;
  std::int64_t line_ = 1;
  std::int64_t token_line_ = 1;
  bool follows_cr_ = false;
};

/// A GML string with its entities, such as &quot; &auml; and &#228;, replaced.
std::string decode_gml_string(std::string_view text);

}  // namespace groundwire::io
