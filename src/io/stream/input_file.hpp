#pragma once

#include <string>
#include <string_view>

#include "io/stream/byte_stream.hpp"
#include "parallel/comm.hpp"

namespace groundwire::io {

/// A file that the root has opened and unpacked. All but `stream` is the same on all ranks.
struct InputFile {
  /// Only the root need see a list. It stays as it is if it starts as UTF-8, so that what
  /// groundwire wrote serves beside a network in any encoding.
  enum class Use { network, list };

  /// Collective. The content becomes UTF-8: by its byte-order mark, or else from `encoding`.
  InputFile(const parallel::Comm& ranks, std::string name, const std::string& encoding = {},
            Use use = Use::network);

  /// Whether each rank can read its own range of the content.
  [[nodiscard]] bool is_plain() const { return plain_size >= 0; }
  /// Whether `start` is all of the content.
  [[nodiscard]] bool is_short() const { return start.size() < PeekedStream::kBytes; }

  parallel::Comm comm;
  std::string path;
  std::string shown;   ///< What messages call the file.
  std::string member;  ///< The name of the content, if it is in an archive.
  std::string start;   ///< The first bytes of the content.
  std::int64_t plain_size = -1;
  bool is_transcoded = false;
  std::unique_ptr<ByteStream> stream;  ///< All of the content, on the root.
};

/// Throws unless the start of a file looks like text.
void check_is_text(const std::string& path, std::string_view start);

}  // namespace groundwire::io
