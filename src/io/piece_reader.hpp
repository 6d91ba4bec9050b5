#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "io/byte_stream.hpp"

namespace groundwire::io {

/// Cuts a stream of text into pieces of whole lines.
class PieceReader {
 public:
  explicit PieceReader(std::unique_ptr<ByteStream> stream) : stream_(std::move(stream)) {}

  /// The next piece, of about that size; empty at the end. It is valid until the next call. With a
  /// separator, as LineCursor takes it, no piece ends inside a quoted field. The reader ends early
  /// after the start of a line that is too long, which is then too long itself.
  std::string_view next(std::size_t bytes, char separator = 0);

  /// Makes the next piece start with this text.
  void put_back(std::string_view text);

 private:
  std::unique_ptr<ByteStream> stream_;
  std::string buffer_;
  std::size_t handed_out_ = 0;
};

}  // namespace groundwire::io
