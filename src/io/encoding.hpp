// Labels are UTF-8 inside the program, whatever the file's encoding.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "io/byte_stream.hpp"

namespace groundwire::io {

constexpr std::string_view without_byte_order_mark(std::string_view text) {
  constexpr std::string_view kMark = "\xef\xbb\xbf";
  return text.starts_with(kMark) ? text.substr(kMark.size()) : text;
}

constexpr bool continues_character(char byte) {
  return (static_cast<unsigned char>(byte) & 0xc0U) == 0x80U;
}

struct Character {
  char32_t code = 0;
  std::size_t bytes = 0;  ///< 0 if they are not UTF-8.
};

/// The text must not be empty.
Character first_character(std::string_view text);
std::size_t count_characters(std::string_view text);
bool is_utf8(std::string_view text);
/// The text itself if it is UTF-8. Any other is taken as Windows-1252, which includes Latin-1.
std::string to_utf8(std::string_view text);
char32_t from_windows_1252(unsigned char byte);
void append_utf8(char32_t code, std::string& text);

/// iconv's name for UTF-16 or UTF-32 if the text starts with such a byte-order mark, or null.
const char* wide_encoding(std::string_view start);
/// The stream as UTF-8. `path` is for messages.
std::unique_ptr<ByteStream> transcode(const char* encoding, std::unique_ptr<ByteStream> stream,
                                      std::string path);

}  // namespace groundwire::io
