#include "io/stream/byte_stream.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "parallel/error.hpp"

namespace groundwire::io {

RawFile::RawFile(std::string path)
    : path_(std::move(path)),
      descriptor_(path_ == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                               : ::open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) fail_with(errno);
  const bool is_private = path_ == "-" || path_ == "/dev/stdin" || path_.starts_with("/dev/fd/") ||
                          path_.starts_with("/proc/self/");
  struct stat status {};
  if (!is_private && ::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) {
    size_ = status.st_size;
  }
}

RawFile::~RawFile() { ::close(descriptor_); }

void RawFile::fail_with(int error) const {
  fail(ErrorKind::input_output, "cannot read '{}': {}; check the path and its permissions", path_,
       std::generic_category().message(error));
}

void RawFile::expect_size(std::int64_t size, int rank) const {
  if (size_ == size) return;
  fail(ErrorKind::input_output,
       "{}: the file changed while rank {} read it; run again once it is whole", path_, rank);
}

std::string RawFile::peek(std::size_t count) const {
  std::string first(count, '\0');
  const ssize_t found = ::pread(descriptor_, first.data(), count, 0);
  if (found < 0) fail_with(errno);
  first.resize(found);
  return first;
}

void RawFile::select(std::int64_t begin, std::int64_t end) {
  if (::lseek(descriptor_, begin, SEEK_SET) < 0) fail_with(errno);
  remaining_ = std::max<std::int64_t>(end - begin, 0);
}

std::size_t RawFile::read(std::span<char> buffer) {
  if (remaining_) buffer = buffer.first(std::min(std::ssize(buffer), *remaining_));
  std::int64_t filled = 0;
  while (filled < std::ssize(buffer)) {
    const ssize_t count = ::read(descriptor_, buffer.data() + filled, buffer.size() - filled);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail_with(errno);
    if (count > 0) filled += count;
  }
  if (remaining_) *remaining_ -= filled;
  return filled;
}

PeekedStream::PeekedStream(std::unique_ptr<ByteStream> stream)
    : stream_(std::move(stream)), start_(kBytes, '\0') {
  start_.resize(stream_->read(start_));
}

std::size_t PeekedStream::read(std::span<char> buffer) {
  const std::size_t copied = start_.copy(buffer.data(), buffer.size(), used_);
  used_ += copied;
  return copied == buffer.size() ? copied : copied + stream_->read(buffer.subspan(copied));
}

}  // namespace groundwire::io
