#include "io/open_file.hpp"

#include <array>

#include "io/archive.hpp"
#include "io/decompress.hpp"
#include "io/encoding.hpp"
#include "io/limits.hpp"
#include "parallel/error.hpp"

namespace groundwire::io {
namespace {

using namespace std::string_view_literals;

// Stops a small file from unpacking to more than memory holds.
class BoundedExpansion final : public ByteStream {
 public:
  BoundedExpansion(std::unique_ptr<ByteStream> stream, const RawFile& file, std::string path)
      : stream_(std::move(stream)), file_(file), path_(std::move(path)) {}

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count = stream_->read(buffer);
    unpacked_ += static_cast<std::int64_t>(count);
    if (unpacked_ > kFreelyUnpackedBytes + kMostExpansion * file_.bytes_read()) {
      fail(ErrorKind::input_output,
           "{}: the file unpacks to more than {} times its size; if that is right, unpack it first",
           path_, kMostExpansion);
    }
    return count;
  }

 private:
  std::unique_ptr<ByteStream> stream_;
  const RawFile& file_;  // Owned by the stream.
  std::string path_;
  std::int64_t unpacked_ = 0;
};

// Nothing, and the content stays, if it is not packed.
std::unique_ptr<ByteStream> take_off_packing(OpenedFile& file, const std::string& path,
                                             MemberChoice& choice) {
  const std::string_view start = file.content->start();
  const auto has = [&](std::size_t offset, std::string_view magic) {
    return start.size() >= offset && start.substr(offset).starts_with(magic);
  };
  if (has(0, "\x1f\x8b")) return decode_gzip(std::move(file.content), path);
  if (has(0, "\xfd\x37zXZ\0"sv)) return decode_xz(std::move(file.content), path);
  if (has(0, "BZh") && (has(4, "1AY&SY") || has(4, "\x17\x72\x45\x38"))) {
    return unpack(Packing::bzip2, std::move(file.content), path, choice);
  }
  if (has(0, "\x28\xb5\x2f\xfd") || has(1, "\x2a\x4d\x18")) {
    return unpack(Packing::zstd, std::move(file.content), path, choice);
  }
  if (has(0, "PK\x03\x04")) return unpack(Packing::zip, std::move(file.content), path, choice);
  if (has(257, "ustar\0"sv) || has(257, "ustar  \0"sv)) {
    return unpack(Packing::tar, std::move(file.content), path, choice);
  }
  return nullptr;
}

OpenedFile open_content(const std::string& path, std::optional<Likeness> wanted) {
  auto raw = std::make_unique<RawFile>(path);
  const RawFile& stored = *raw;
  OpenedFile file{nullptr, stored.size(), {}};
  // A pipe gives no second chance, so the first member that could be a network is taken.
  MemberChoice choice{wanted.value_or(stored.size() ? Likeness::sure : Likeness::unlikely), {}};
  const auto replace_content = [&](std::unique_ptr<ByteStream> stream) {
    file.content = std::make_unique<PeekedStream>(std::move(stream), kPeekedBytes);
  };
  replace_content(std::move(raw));
  for (int packings = 1; auto inner = take_off_packing(file, path, choice); ++packings) {
    if (packings > kMostPackings) {
      fail(ErrorKind::input_output, "{}: the file is packed more than {} times; unpack it first",
           path, kMostPackings);
    }
    replace_content(std::make_unique<BoundedExpansion>(std::move(inner), stored, path));
    file.plain_size.reset();
  }
  if (const char* encoding = wide_encoding(file.content->start())) {
    replace_content(transcode(encoding, std::move(file.content), path));
    file.plain_size.reset();
    file.is_transcoded = true;
  }
  file.member = to_utf8(choice.name);
  return file;
}

}  // namespace

OpenedFile open_file(const std::string& path) {
  for (std::optional<Likeness> wanted;;) {
    try {
      return open_content(path, wanted);
    } catch (const OnlyLesserMembers& lesser) {
      wanted = lesser.best;
    }
  }
}

void check_is_text(const std::string& path, std::string_view start) {
  struct Signature {
    std::string_view magic;
    std::string_view advice;
  };
  constexpr std::string_view kUnpack = "is packed in a way that is not read; unpack it first";
  constexpr std::array<Signature, 7> kSignatures = {{
      {"\xd0\xcf\x11\xe0", "is a spreadsheet; save it as CSV"},
      {"7z\xbc\xaf", kUnpack},
      {"Rar!\x1a", kUnpack},
      {"\x04\x22\x4d\x18", kUnpack},
      {"\x1f\x9d", kUnpack},
      {"MATLAB 5.0", "is a MAT-file; save the matrix as Matrix Market"},
      {"\x89GWB", "is in groundwire's binary format, which holds only a network; drop --format"},
  }};
  for (const Signature& signature : kSignatures) {
    if (start.starts_with(signature.magic)) {
      fail(ErrorKind::input_output, "{}: the file {}", path, signature.advice);
    }
  }
  if (start.find('\0') != std::string_view::npos) {
    fail(ErrorKind::input_output,
         "{}: the file holds binary data, or UTF-16 without a byte-order mark; save it as UTF-8 "
         "text",
         path);
  }
}

}  // namespace groundwire::io
