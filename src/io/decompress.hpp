#pragma once

#include <memory>
#include <string>

#include "io/byte_stream.hpp"

namespace groundwire::io {

// `path` is for messages. libarchive reads these two as well, but does not check gzip's CRC.
std::unique_ptr<ByteStream> decode_gzip(std::unique_ptr<ByteStream> packed, std::string path);
std::unique_ptr<ByteStream> decode_xz(std::unique_ptr<ByteStream> packed, std::string path);

}  // namespace groundwire::io
