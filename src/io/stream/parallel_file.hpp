#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "parallel/comm.hpp"

namespace groundwire::io {

/// A file that all ranks write at once, through MPI-IO. All methods are collective. Those that can
/// fail return this rank's errno, or 0.
class ParallelFile {
 public:
  /// The root's path, of a file that exists. Null if some rank or MPI-IO cannot reach it.
  static std::unique_ptr<ParallelFile> open(const parallel::Comm& comm, std::string path);

  ParallelFile(const parallel::Comm& comm, MPI_File file) : comm_(comm), file_(file) {}
  ParallelFile(const ParallelFile&) = delete;
  ParallelFile& operator=(const ParallelFile&) = delete;
  ~ParallelFile();

  /// Appends each rank's bytes, in rank order.
  [[nodiscard]] int append(std::string_view mine);

  /// Brings all ranks' bytes to the disk, and closes the file.
  [[nodiscard]] int finish();

 private:
  parallel::Comm comm_;
  MPI_File file_;
  GlobalIndex size_ = 0;
};

}  // namespace groundwire::io
