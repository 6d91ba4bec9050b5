// Text is UTF-8 inside the program. All decoding is ICU's.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "io/stream/byte_stream.hpp"

namespace groundwire::io {

constexpr std::string_view without_byte_order_mark(std::string_view text) {
  constexpr std::string_view kMark = "\xef\xbb\xbf";
  return text.starts_with(kMark) ? text.substr(kMark.size()) : text;
}

/// Takes a character off a text that is not empty. Negative if its bytes are not UTF-8.
int take_character(std::string_view& text);
void append_character(int code, std::string& text);
std::size_t count_characters(std::string_view text);
std::string_view first_characters(std::string_view text, std::size_t most);

bool is_utf8(std::string_view text);
/// The text with U+FFFD for bytes that are not UTF-8, fit for a message.
std::string to_utf8(std::string_view text);

bool is_encoding(const std::string& name);
/// Each byte's character. False unless the encoding has one byte for each.
bool map_bytes(const char* encoding, std::span<int, 256> codes);
/// What a byte-order mark says: empty for UTF-8, which needs no conversion.
std::optional<std::string> marked_encoding(std::string_view start);
/// The stream as UTF-8. `path` is for messages.
std::unique_ptr<ByteStream> transcode(const std::string& encoding,
                                      std::unique_ptr<ByteStream> stream, std::string path);

}  // namespace groundwire::io
