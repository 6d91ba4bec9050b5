// Compression and archives.
#pragma once

#include <memory>
#include <string>

#include "io/stream/byte_stream.hpp"

namespace groundwire::io {

struct UnpackedFile {
  std::unique_ptr<PeekedStream> content;
  std::int64_t plain_size = -1;  ///< If the content is the stored bytes of a regular file.
  std::string member{};          ///< The name of the content, if it is in an archive.
};

/// Opens a file and takes off the packing that its first bytes show. Of an archive it takes the
/// likeliest member, and reading that to its end throws if a later one is as likely a network.
UnpackedFile open_unpacked(const std::string& path);

}  // namespace groundwire::io
