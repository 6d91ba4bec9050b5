#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "io/byte_stream.hpp"

namespace groundwire::io {

inline constexpr std::size_t kLongestLineBytes = std::size_t{16} << 20U;

/// Cuts a stream of text into pieces of whole lines.
class PieceReader {
 public:
  PieceReader(std::unique_ptr<ByteStream> stream, std::string path)
      : stream_(std::move(stream)), path_(std::move(path)) {}

  /// The next piece, of about that size; empty at the end. It is valid until the next call.
  std::string_view next(std::size_t bytes);

 private:
  std::unique_ptr<ByteStream> stream_;
  std::string path_;
  std::string buffer_;
  std::size_t handed_out_ = 0;
};

/// Throws unless the start of a file looks like text that we can read, and returns the length of
/// its byte-order mark.
std::size_t check_is_text(const std::string& path, std::string_view start);

}  // namespace groundwire::io
