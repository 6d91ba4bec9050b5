#include "io/text/encoding.hpp"

#include <unicode/ucnv.h>
#include <unicode/unistr.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <array>

#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

// Null if ICU has none of that name. It stops at bytes that are no character.
icu::LocalUConverterPointer open_converter(const char* encoding) {
  UErrorCode status = U_ZERO_ERROR;
  icu::LocalUConverterPointer converter(ucnv_open(encoding, &status));
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr,
                      &status);
  return converter;
}

class Transcoder final : public ByteStream {
 public:
  Transcoder(std::string encoding, std::unique_ptr<ByteStream> stream, std::string path)
      : encoding_(std::move(encoding)), stream_(std::move(stream)), path_(std::move(path)) {}

  std::size_t read(std::span<char> buffer) override {
    char* output = buffer.data();
    char* const end = output + buffer.size();
    while (output < end && !has_ended_) {
      if (next_ == end_ && !is_last_) {
        const std::size_t count = stream_->read(input_);
        next_ = input_.data();
        end_ = next_ + count;
        is_last_ = count < input_.size();
      }
      char* const start = output;
      UErrorCode status = U_ZERO_ERROR;
      ucnv_convertEx(to_.getAlias(), from_.getAlias(), &output, end, &next_, end_, pivot_.begin(),
                     &pivot_next_, &pivot_end_, pivot_.end(), 0, is_last_ ? 1 : 0, &status);
      line_ += std::count(start, output, '\n');
      if (status == U_BUFFER_OVERFLOW_ERROR) break;
      if (status > U_ZERO_ERROR) {
        fail_at_line(path_, line_ + std::count(pivot_next_, pivot_end_, u'\n'),
                     "the {} text {}; check --encoding, or save the file again as UTF-8", encoding_,
                     status == U_TRUNCATED_CHAR_FOUND ? "is cut short inside a character"
                                                      : "holds something that is no character");
      }
      has_ended_ = is_last_;
    }
    return output - buffer.data();
  }

 private:
  std::string encoding_;
  std::unique_ptr<ByteStream> stream_;
  std::string path_;
  icu::LocalUConverterPointer from_ = open_converter(encoding_.c_str());
  icu::LocalUConverterPointer to_ = open_converter("UTF-8");
  std::array<char, PeekedStream::kBytes> input_{};
  const char* next_ = input_.data();
  const char* end_ = next_;
  std::array<UChar, 4096> pivot_{};
  UChar* pivot_next_ = pivot_.data();
  UChar* pivot_end_ = pivot_next_;
  std::int64_t line_ = 1;
  bool is_last_ = false;
  bool has_ended_ = false;
};

}  // namespace

int take_character(std::string_view& text) {
  std::size_t bytes = 0;
  UChar32 code = 0;
  U8_NEXT(text, bytes, text.size(), code);  // NOLINT: ICU's macro.
  text.remove_prefix(bytes);
  return code;
}

void append_character(int code, std::string& text) { icu::UnicodeString(code).toUTF8String(text); }

std::size_t count_characters(std::string_view text) {
  std::size_t count = 0;
  for (; !text.empty(); ++count) take_character(text);
  return count;
}

std::string_view first_characters(std::string_view text, std::size_t most) {
  std::string_view rest = text;
  for (; !rest.empty() && most > 0; --most) take_character(rest);
  return text.substr(0, text.size() - rest.size());
}

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    if (take_character(text) <= 0) return false;
  }
  return true;
}

std::string to_utf8(std::string_view text) {
  std::string shown;
  return icu::UnicodeString::fromUTF8({text.data(), static_cast<int>(text.size())})
      .toUTF8String(shown);
}

bool is_encoding(const std::string& name) { return open_converter(name.c_str()).isValid() != 0; }

bool map_bytes(const char* encoding, std::span<int, 256> codes) {
  const icu::LocalUConverterPointer converter = open_converter(encoding);
  if (converter.isNull() != 0 || ucnv_getMaxCharSize(converter.getAlias()) != 1) return false;
  for (char byte = 0; int& code : codes) {
    code = icu::UnicodeString(&byte, 1, encoding).char32At(0);
    ++byte;
  }
  return true;
}

std::optional<std::string> marked_encoding(std::string_view start) {
  UErrorCode status = U_ZERO_ERROR;
  const char* name =
      ucnv_detectUnicodeSignature(start.data(), static_cast<int>(start.size()), nullptr, &status);
  // The mark of UTF-7 is plain text, with which a label may start.
  if (name == nullptr || std::string_view(name) == "UTF-7") return std::nullopt;
  return std::string_view(name) == "UTF-8" ? "" : name;
}

std::unique_ptr<ByteStream> transcode(const std::string& encoding,
                                      std::unique_ptr<ByteStream> stream, std::string path) {
  return std::make_unique<Transcoder>(encoding, std::move(stream), std::move(path));
}

}  // namespace groundwire::io
