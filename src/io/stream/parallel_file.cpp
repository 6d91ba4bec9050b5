#include "io/stream/parallel_file.hpp"

#include <unistd.h>

#include <cerrno>

#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

// ROMIO takes what is before a colon for a kind of file system, and Open MPI 4 extends the name in
// a buffer of 256 bytes.
bool suits_mpi_io(const std::string& path) {
  constexpr std::size_t kLongestPath = 230;
  return path.find(':') == std::string::npos && path.size() <= kLongestPath;
}

// MPI's error classes lose the cause, which the system call beneath has left behind.
int cause_of_failure() { return errno == 0 ? EIO : errno; }

}  // namespace

std::unique_ptr<ParallelFile> ParallelFile::open(const parallel::Comm& comm, std::string path) {
  comm.broadcast_range(path);
  // MPI_File_open may hang if only some ranks see the file, as on a node's own disk.
  if (!comm.all(suits_mpi_io(path) && ::access(path.c_str(), W_OK) == 0)) return nullptr;
  MPI_File file = MPI_FILE_NULL;
  const int status = MPI_File_open(comm.raw(), path.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL, &file);
  if (comm.any(status != MPI_SUCCESS)) return nullptr;
  MPI_File_set_errhandler(file, MPI_ERRORS_RETURN);
  return std::make_unique<ParallelFile>(comm, file);
}

ParallelFile::~ParallelFile() {
  if (file_ == MPI_FILE_NULL) return;
  parallel::free_in_step(comm_.raw(), [file = file_]() mutable { MPI_File_close(&file); });
}

// Each rank has one long stretch, which a collective write would only send around.
int ParallelFile::append(std::string_view mine) {
  constexpr std::size_t kMostBytesAtOnce = std::size_t{1} << 30U;
  GlobalIndex offset = size_ + comm_.sum_before(std::ssize(mine));
  size_ += comm_.sum(std::ssize(mine));
  while (!mine.empty()) {
    const auto bytes = static_cast<int>(std::min(mine.size(), kMostBytesAtOnce));
    MPI_Status status;
    int written = 0;
    errno = 0;
    if (MPI_File_write_at(file_, offset, mine.data(), bytes, MPI_BYTE, &status) == MPI_SUCCESS)
      MPI_Get_count(&status, MPI_BYTE, &written);
    // Open MPI reports success on a full disk, and only the count tells.
    if (written <= 0) return cause_of_failure();
    mine.remove_prefix(written);
    offset += written;
  }
  return 0;
}

int ParallelFile::finish() {
  errno = 0;
  const int error = MPI_File_sync(file_) == MPI_SUCCESS ? 0 : cause_of_failure();
  const bool is_closed = MPI_File_close(&file_) == MPI_SUCCESS;
  file_ = MPI_FILE_NULL;
  return error != 0 || is_closed ? error : cause_of_failure();
}

}  // namespace groundwire::io
