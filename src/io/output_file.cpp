#include "io/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <random>
#include <system_error>

#include "parallel/error.hpp"

namespace groundwire::io {
namespace {

namespace fs = std::filesystem;

constexpr mode_t kReadWriteForAll = 0666;  // Less the umask.
constexpr int kMostLinks = 40;

[[noreturn]] void fail_to_write(const std::string& path, int error) {
  fail(ErrorKind::input_output, "cannot write '{}': {}; choose another path or make room there",
       path, std::generic_category().message(error));
}

void require(bool succeeded, const std::string& path) {
  if (!succeeded) fail_to_write(path, errno);
}

// An open file. It is named in errors by the path that the user gave.
class Sink {
 public:
  Sink(const fs::path& actual, int flags, const std::string& path)
      : path_(path),
        descriptor_(::open(actual.c_str(), O_WRONLY | O_CLOEXEC | flags, kReadWriteForAll)) {
    require(descriptor_ >= 0, path_);
  }
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  ~Sink() { ::close(descriptor_); }

  void write(std::string_view text) const {
    while (!text.empty()) {
      const ssize_t count = ::write(descriptor_, text.data(), text.size());
      require(count >= 0 || errno == EINTR, path_);
      if (count > 0) text.remove_prefix(count);
    }
  }
  void flush_to_disk() const { require(::fsync(descriptor_) == 0, path_); }

 private:
  const std::string& path_;
  int descriptor_;
};

// A new file beside the destination, which vanishes unless it takes the destination's place.
class Draft {
 public:
  explicit Draft(const std::string& path)
      : path_(path),
        destination_(follow_links(path)),
        draft_(destination_.parent_path() /
               fmt::format(".groundwire-{:08x}", std::random_device()())),
        sink_(draft_, O_CREAT | O_EXCL, path) {}
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { ::unlink(draft_.c_str()); }

  void publish(std::string_view text) const {
    sink_.write(text);
    sink_.flush_to_disk();
    struct stat old {};
    if (::stat(destination_.c_str(), &old) == 0) ::chmod(draft_.c_str(), old.st_mode & ALLPERMS);
    require(::rename(draft_.c_str(), destination_.c_str()) == 0, path_);
  }

 private:
  static fs::path follow_links(fs::path path) {
    std::error_code error;
    for (int links = 0; links < kMostLinks && fs::is_symlink(path, error); ++links) {
      path = path.parent_path() / fs::read_symlink(path, error);
    }
    return path;
  }

  const std::string& path_;
  fs::path destination_;
  fs::path draft_;
  Sink sink_;
};

// /dev/stdout and the like name an open file, which must not be replaced even if it is regular.
bool is_written_in_place(const std::string& path) {
  std::error_code error;
  return fs::is_other(path, error) || path.starts_with("/dev/std") || path.starts_with("/dev/fd/");
}

}  // namespace

void check_writable(const std::string& path) {
  if (path.empty()) fail_to_write(path, ENOENT);
  std::error_code error;
  if (fs::is_directory(path, error)) fail_to_write(path, EISDIR);
  require(::access(path.c_str(), W_OK) == 0 || errno == ENOENT, path);
  if (!is_written_in_place(path)) const Draft trial(path);
}

void write_atomically(const std::string& path, std::string_view text) {
  if (is_written_in_place(path)) {
    Sink(path, O_APPEND, path).write(text);
  } else {
    Draft(path).publish(text);
  }
}

}  // namespace groundwire::io
