#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "io/input_file.hpp"

namespace groundwire::io {

/// Goes through a file of arrays, each followed by its CRC-32. Each rank reads its own slice of a
/// plain file; the root passes on the slices of any other. All calls are collective.
class ArrayReader {
 public:
  ArrayReader(InputFile& input, std::int64_t skipped_bytes);

  /// This rank's slice of the next array. The ranks' slices follow each other.
  template <class T>
  std::vector<T> read(std::int64_t count) {
    std::vector<T> items;
    read_bytes(count * static_cast<std::int64_t>(sizeof(T)), [&](std::size_t bytes) {
      items.resize(bytes / sizeof(T));
      return std::span(reinterpret_cast<char*>(items.data()), bytes);
    });
    return items;
  }

  /// Throws unless the file ends here.
  void expect_end();

  /// Throws on all ranks if it is true on any.
  void refuse_if(bool is_wrong, std::string_view cause) const;

 private:
  /// Makes room for so many bytes in all, and returns them.
  using Grow = std::function<std::span<char>(std::size_t)>;

  void read_bytes(std::int64_t bytes, const Grow& grow);
  void read_unchecked(std::int64_t bytes, const Grow& grow);
  void pass_on(std::int64_t bytes, const Grow& grow) const;

  InputFile& input_;
  std::int64_t position_;
};

}  // namespace groundwire::io
