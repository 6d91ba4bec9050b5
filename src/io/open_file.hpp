#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "io/byte_stream.hpp"

namespace groundwire::io {

struct OpenedFile {
  std::unique_ptr<PeekedStream> content;
  /// Set if the content is the stored bytes of a regular file, so that it can be read in ranges.
  std::optional<std::int64_t> plain_size;
  std::string member;  ///< The name of the content, if it is in an archive.
  bool is_transcoded = false;
};

inline constexpr std::size_t kPeekedBytes = std::size_t{64} << 10U;

/// Opens a file and takes off what its first bytes show: compression, an archive, UTF-16.
OpenedFile open_file(const std::string& path);

/// Throws unless the start of a file looks like text.
void check_is_text(const std::string& path, std::string_view start);

}  // namespace groundwire::io
