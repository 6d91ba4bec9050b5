#include "io/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <bit>
#include <cerrno>

#include "parallel/error.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kWideBytes = std::size_t{64} << 10U;

class Transcoder final : public ByteStream {
 public:
  Transcoder(const char* encoding, std::unique_ptr<ByteStream> stream, std::string path)
      : encoding_(encoding),
        stream_(std::move(stream)),
        path_(std::move(path)),
        converter_(iconv_open("UTF-8", encoding)) {
    if (reinterpret_cast<std::intptr_t>(converter_) == -1) fail_as("cannot be converted here");
  }
  ~Transcoder() override { iconv_close(converter_); }

  std::size_t read(std::span<char> buffer) override {
    std::size_t filled = 0;
    while (filled < buffer.size() && (used_ < narrow_.size() || convert_more())) {
      const std::size_t count = narrow_.copy(buffer.data() + filled, buffer.size() - filled, used_);
      used_ += count;
      filled += count;
    }
    return filled;
  }

 private:
  bool convert_more() {
    const std::size_t carried = wide_.size();
    wide_.resize(carried + kWideBytes);
    wide_.resize(carried + stream_->read(std::span(wide_).subspan(carried)));
    if (wide_.empty()) return false;
    if (wide_.size() == carried) fail_as("is cut short inside a character");
    narrow_.resize(2 * wide_.size());
    char* input = wide_.data();
    char* output = narrow_.data();
    std::size_t input_left = wide_.size();
    std::size_t output_left = narrow_.size();
    iconv(converter_, &input, &input_left, &output, &output_left);
    if (input_left > 0 && errno != EINVAL) fail_as("holds something that is no character");
    wide_.erase(0, wide_.size() - input_left);
    narrow_.resize(narrow_.size() - output_left);
    used_ = 0;
    return true;
  }

  [[noreturn]] void fail_as(std::string_view cause) const {
    fail(ErrorKind::input_output, "{}: the {} text {}; save the file again, as UTF-8", path_,
         encoding_, cause);
  }

  const char* encoding_;
  std::unique_ptr<ByteStream> stream_;
  std::string path_;
  iconv_t converter_;
  std::string wide_;
  std::string narrow_;
  std::size_t used_ = 0;
};

}  // namespace

Character first_character(std::string_view text) {
  constexpr std::u32string_view kLeastByLength = U"--\x80\x800\x10000";
  const auto lead = static_cast<unsigned char>(text.front());
  const unsigned length = std::countl_one(lead);
  if (length == 0) return {lead, 1};
  if (length == 1 || length > 4 || text.size() < length) return {};
  char32_t code = lead & (0x7fU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if (!continues_character(byte)) return {};
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3fU);
  }
  const bool is_surrogate = code >= 0xd800 && code < 0xe000;
  if (code < kLeastByLength[length] || code > 0x10ffff || is_surrogate) return {};
  return {code, length};
}

std::size_t count_characters(std::string_view text) {
  return text.size() - std::ranges::count_if(text, continues_character);
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t bytes = first_character(text).bytes;
    if (bytes == 0) return false;
    text.remove_prefix(bytes);
  }
  return true;
}

std::string to_utf8(std::string_view text) {
  if (is_utf8(text)) return std::string(text);
  std::string converted;
  for (const char byte : text) append_utf8(from_windows_1252(byte), converted);
  return converted;
}

char32_t from_windows_1252(unsigned char byte) {
  constexpr std::u32string_view kFrom128 = U"€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
  static_assert(kFrom128.size() == 32);
  return byte >= 128 && byte < 160 ? kFrom128[byte - 128] : byte;
}

void append_utf8(char32_t code, std::string& text) {
  const unsigned more =
      (code >= 0x80 ? 1 : 0) + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
  text += static_cast<char>((more == 0 ? 0 : 0xff80U >> more) | code >> (6 * more));
  for (unsigned i = more; i-- > 0;) text += static_cast<char>(0x80U | (code >> (6 * i) & 0x3fU));
}

const char* wide_encoding(std::string_view start) {
  if (start.starts_with(std::string_view("\xff\xfe\0\0", 4))) return "UTF-32LE";
  if (start.starts_with(std::string_view("\0\0\xfe\xff", 4))) return "UTF-32BE";
  if (start.starts_with("\xff\xfe")) return "UTF-16LE";
  return start.starts_with("\xfe\xff") ? "UTF-16BE" : nullptr;
}

std::unique_ptr<ByteStream> transcode(const char* encoding, std::unique_ptr<ByteStream> stream,
                                      std::string path) {
  return std::make_unique<Transcoder>(encoding, std::move(stream), std::move(path));
}

}  // namespace groundwire::io
