#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace groundwire::io {

class ByteStream {
 public:
  ByteStream() = default;
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  /// Fills the buffer, unless the stream ends first. Returns the number of bytes.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

/// A file's bytes as they are stored; `-` is standard input. Errors name the file.
class RawFile final : public ByteStream {
 public:
  explicit RawFile(std::string path);
  ~RawFile() override;

  /// Known for a regular file that other processes can open too.
  [[nodiscard]] std::optional<std::int64_t> size() const { return size_; }
  /// Throws unless the file has the size that rank 0 found.
  void expect_size(std::int64_t size, int rank) const;
  /// The first bytes of a regular file, which read still returns.
  [[nodiscard]] std::string peek(std::size_t count) const;
  /// Makes the stream of a regular file the bytes from `begin` up to `end`.
  void select(std::int64_t begin, std::int64_t end);

  std::size_t read(std::span<char> buffer) override;

 private:
  [[noreturn]] void fail_with(int error) const;

  std::string path_;
  int descriptor_;
  std::optional<std::int64_t> size_;
  std::optional<std::int64_t> remaining_;
};

/// A stream whose first bytes can be seen before they are read.
class PeekedStream final : public ByteStream {
 public:
  static constexpr std::size_t kBytes = std::size_t{64} << 10U;

  explicit PeekedStream(std::unique_ptr<ByteStream> stream);

  [[nodiscard]] std::string_view start() const { return start_; }
  std::size_t read(std::span<char> buffer) override;

 private:
  std::unique_ptr<ByteStream> stream_;
  std::string start_;
  std::size_t used_ = 0;
};

}  // namespace groundwire::io
