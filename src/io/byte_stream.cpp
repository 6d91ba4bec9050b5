#include "io/byte_stream.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "parallel/error.hpp"

namespace groundwire::io {

RawFile::RawFile(std::string path)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) fail_with(errno);
  struct stat status {};
  if (::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) size_ = status.st_size;
}

RawFile::~RawFile() { ::close(descriptor_); }

void RawFile::fail_with(int error) const {
  fail(ErrorKind::input_output, "cannot read '{}': {}; check the path and its permissions", path_,
       std::generic_category().message(error));
}

const std::string& RawFile::peek(std::size_t count) {
  std::string first(count, '\0');
  first.resize(read(first));
  return peeked_ = std::move(first);
}

void RawFile::select(std::int64_t begin, std::int64_t end) {
  if (::lseek(descriptor_, begin, SEEK_SET) < 0) fail_with(errno);
  remaining_ = end - begin;
  peeked_.clear();
}

std::size_t RawFile::read(std::span<char> buffer) {
  if (remaining_) buffer = buffer.first(std::min(std::ssize(buffer), *remaining_));
  std::size_t filled = peeked_.copy(buffer.data(), buffer.size());
  peeked_.erase(0, filled);
  while (filled < buffer.size()) {
    const ssize_t count = ::read(descriptor_, buffer.data() + filled, buffer.size() - filled);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) fail_with(errno);
    if (count > 0) filled += count;
  }
  if (remaining_) *remaining_ -= static_cast<std::int64_t>(filled);
  return filled;
}

}  // namespace groundwire::io
