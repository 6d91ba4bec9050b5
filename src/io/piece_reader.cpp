#include "io/piece_reader.hpp"

#include <algorithm>
#include <array>

#include "parallel/error.hpp"

namespace groundwire::io {

std::string_view PieceReader::next(std::size_t bytes) {
  buffer_.erase(0, handed_out_);
  for (;; bytes *= 2) {
    const std::size_t carried = buffer_.size();
    buffer_.resize(carried + bytes);
    const std::size_t count = stream_->read(std::span(buffer_).subspan(carried));
    buffer_.resize(carried + count);
    // A CR at the very end may be the first half of a CRLF, so the last byte ends no piece.
    handed_out_ =
        count < bytes ? buffer_.size() : buffer_.find_last_of("\r\n", buffer_.size() - 2) + 1;
    if (count == bytes && handed_out_ > 0 && buffer_.compare(handed_out_ - 1, 2, "\r\n") == 0) {
      ++handed_out_;
    }
    if (count < bytes || handed_out_ > 0) return std::string_view(buffer_).substr(0, handed_out_);
    if (buffer_.size() > kLongestLineBytes) {
      fail(ErrorKind::input_output, "{}: a line is longer than {} MiB; is this a network file?",
           path_, kLongestLineBytes >> 20U);
    }
  }
}

std::size_t check_is_text(const std::string& path, std::string_view start) {
  struct Signature {
    std::string_view magic;
    std::string_view advice;
  };
  constexpr std::string_view kUtf16 = "is UTF-16 text; save it as UTF-8";
  constexpr std::array<Signature, 6> kSignatures = {{
      {"\xff\xfe", kUtf16},
      {"\xfe\xff", kUtf16},
      {"BZh91AY", "is compressed with bzip2; unpack it, or use gzip or xz"},
      {"\x28\xb5\x2f\xfd", "is compressed with zstd; unpack it, or use gzip or xz"},
      {"PK\x03\x04", "is a zip archive or a spreadsheet; unpack it, or save it as CSV"},
      {"\x1f\x8b", "is compressed twice; unpack it once"},
  }};
  for (const Signature& signature : kSignatures) {
    if (start.starts_with(signature.magic)) {
      fail(ErrorKind::input_output, "{}: the file {}", path, signature.advice);
    }
  }
  if (start.find('\0') != std::string_view::npos) {
    fail(ErrorKind::input_output,
         "{}: the file holds binary data, not text; if it is an archive, unpack it first", path);
  }
  constexpr std::string_view kUtf8Mark = "\xef\xbb\xbf";
  return start.starts_with(kUtf8Mark) ? kUtf8Mark.size() : 0;
}

}  // namespace groundwire::io
