#include "io/piece_reader.hpp"

#include <algorithm>

#include "io/limits.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

std::size_t length_of_whole_lines(std::string_view text, char separator) {
  // A CR at the very end may be the first half of a CRLF.
  if (text.ends_with('\r')) text.remove_suffix(1);
  text = text.substr(0, text.find_last_of("\r\n") + 1);
  if (separator == 0 || text.find('"') == std::string_view::npos) return text.size();
  LineCursor cursor(text, separator);
  while (cursor.advance() && !cursor.is_open()) {
  }
  return cursor.start();
}

}  // namespace

std::string_view PieceReader::next(std::size_t bytes, char separator) {
  buffer_.erase(0, handed_out_);
  handed_out_ = 0;
  for (; stream_ && handed_out_ == 0; bytes = std::min(2 * bytes, kLongestLineBytes / 4)) {
    const std::size_t carried = buffer_.size();
    buffer_.resize(carried + bytes);
    const std::size_t count = stream_->read(std::span(buffer_).subspan(carried));
    buffer_.resize(carried + count);
    handed_out_ = length_of_whole_lines(buffer_, separator);
    if (count < bytes || (handed_out_ == 0 && buffer_.size() > kLongestLineBytes + 1)) {
      stream_.reset();
    }
  }
  if (!stream_) handed_out_ = buffer_.size();
  return std::string_view(buffer_).substr(0, handed_out_);
}

void PieceReader::put_back(std::string_view text) {
  buffer_.replace(0, handed_out_, text);
  handed_out_ = 0;
}

}  // namespace groundwire::io
