#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "parallel/comm.hpp"

namespace groundwire::io {

/// Throws if write_atomically could not write there. Leaves nothing behind.
void check_writable(const std::string& path);

/// Replaces the file whole or not at all. A device or a pipe is simply written to.
void write_atomically(const std::string& path, std::string_view text);

class OutputFile;

/// The same for a file that all ranks have parts of. The root writes them, a few megabytes at a
/// time. Everything is collective, and an error is thrown on all ranks.
class CollectiveFile {
 public:
  CollectiveFile(const parallel::Comm& comm, const std::string& path);
  CollectiveFile(const CollectiveFile&) = delete;
  CollectiveFile& operator=(const CollectiveFile&) = delete;
  ~CollectiveFile();

  /// Appends each rank's bytes, in rank order.
  void append(std::string_view mine);
  /// Without this the file is left as it was.
  void publish();

 private:
  parallel::Comm comm_;
  std::unique_ptr<OutputFile> file_;  // On the root.
};

}  // namespace groundwire::io
