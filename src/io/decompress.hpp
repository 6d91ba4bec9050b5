#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "io/byte_stream.hpp"

namespace groundwire::io {

struct OpenedFile {
  std::unique_ptr<ByteStream> content;
  /// Set if the content is the stored bytes of a regular file, so that it can be read in ranges.
  std::optional<std::int64_t> plain_size;
};

/// Opens a file, and decompresses it if its first bytes say gzip or xz.
OpenedFile open_file(const std::string& path);

}  // namespace groundwire::io
