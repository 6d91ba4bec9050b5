#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

namespace groundwire::io {

class ByteStream {
 public:
  virtual ~ByteStream() = default;
  /// Fills the buffer, unless the stream ends first. Returns the number of bytes.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

/// A file's bytes as they are stored. Errors name the file.
class RawFile final : public ByteStream {
 public:
  explicit RawFile(std::string path);
  RawFile(const RawFile&) = delete;
  RawFile& operator=(const RawFile&) = delete;
  ~RawFile() override;

  /// Known for a regular file, but not for a pipe.
  [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }
  /// The first bytes, which read still returns.
  const std::string& peek(std::size_t count);
  /// Makes the stream of a regular file the bytes from `begin` up to `end`.
  void select(std::int64_t begin, std::int64_t end);

  std::size_t read(std::span<char> buffer) override;

 private:
  [[noreturn]] void fail_with(int error) const;

  std::string path_;
  int descriptor_;
  std::optional<std::int64_t> size_;
  std::optional<std::int64_t> remaining_;
  std::string peeked_;
};

}  // namespace groundwire::io
