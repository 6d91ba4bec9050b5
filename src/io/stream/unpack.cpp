#include "io/stream/unpack.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <filesystem>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "io/file_names.hpp"
#include "io/limits.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

using namespace std::string_view_literals;

// How much the name of an archive's member is that of a network.
enum class Likeness { never, unlikely, possible, sure };

// The archive has no member of the likeness wanted. Start again, and ask for less.
struct OnlyLesserMembers : std::exception {
  explicit OnlyLesserMembers(Likeness likeness) : best(likeness) {}
  Likeness best;
};

struct Packing {
  std::string_view name;
  std::size_t offset;
  std::string_view magic;
  int (*support)(archive*);
  std::string_view unpacker;

  [[nodiscard]] bool has_members() const { return name == "zip" || name == "tar"; }
};

constexpr std::array<Packing, 8> kPackings = {{
    {"xz", 0, "\xfd\x37zXZ\0"sv, archive_read_support_filter_xz, "xz -d"},
    {"bzip2", 4, "1AY&SY", archive_read_support_filter_bzip2, "bzip2 -d"},
    {"bzip2", 4, "\x17\x72\x45\x38", archive_read_support_filter_bzip2, "bzip2 -d"},
    {"zstd", 0, "\x28\xb5\x2f\xfd", archive_read_support_filter_zstd, "zstd -d --long=31"},
    {"zstd", 1, "\x2a\x4d\x18", archive_read_support_filter_zstd, "zstd -d --long=31"},
    {"zip", 0, "PK\x03\x04", archive_read_support_format_zip_streamable, "unzip or 7z"},
    {"tar", 257, "ustar\0"sv, archive_read_support_format_tar, "tar -xf"},
    {"tar", 257, "ustar  \0"sv, archive_read_support_format_tar, "tar -xf"},
}};

Likeness likeness_of(const std::string& member) {
  const std::filesystem::path path = to_lower(member);
  const std::string name = path.filename();
  const std::string extension = extension_of(name);
  const auto starts = [&](std::string_view word) { return name.starts_with(word); };
  const auto has = [&](std::string_view word) { return name.find(word) != std::string::npos; };
  if (starts("out.")) return Likeness::sure;
  if (std::ranges::any_of(words_of(". meta. ent. rel. licen copying citation"), starts) ||
      has("readme") || is_one_of(extension, ".html .htm .md .pdf .bib .png .jpg .doc .docx")) {
    return Likeness::never;
  }
  // SuiteSparse keeps coordinates and right-hand sides in NAME/NAME_coord.mtx and the like.
  const std::string folder = path.parent_path().filename();
  if (extension == ".mtx" && starts(folder + '_')) return Likeness::possible;
  if (!format_of_extension(extension).empty() && !is_one_of(extension, ".txt .csv .tsv")) {
    return Likeness::sure;
  }
  return has("edge") || has("link") ? Likeness::possible : Likeness::unlikely;
}

class ArchiveStream final : public ByteStream {
 public:
  /// Sets `member` if the packing has members.
  ArchiveStream(const Packing& packing, std::unique_ptr<ByteStream> packed, std::string path,
                Likeness wanted, std::string& member)
      : packing_(packing), packed_(std::move(packed)), path_(std::move(path)) {
    if (!archive_) throw std::bad_alloc();
    packing.support(archive_.get());
    if (!packing.has_members()) {
      archive_read_support_format_raw(archive_.get());
      archive_read_support_format_empty(archive_.get());
    }
    check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
    if (packing.has_members()) {
      member = member_ = find_member(wanted);
    } else {
      has_ended_ = !next_file();
      if (archive_filter_count(archive_.get()) < 2) check(ARCHIVE_FATAL);
    }
  }

  std::size_t read(std::span<char> buffer) override {
    std::size_t filled = 0;
    while (filled < buffer.size() && !has_ended_) {
      const la_ssize_t count =
          archive_read_data(archive_.get(), buffer.data() + filled, buffer.size() - filled);
      check(count);
      filled += count;
      has_ended_ = count == 0;
      if (has_ended_) check_the_rest();
    }
    return filled;
  }

 private:
  static la_ssize_t supply(archive* /*archive*/, void* data, const void** bytes) {
    auto& self = *static_cast<ArchiveStream*>(data);
    try {
      *bytes = self.input_.data();
      return static_cast<la_ssize_t>(self.packed_->read(self.input_));
    } catch (...) {
      self.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  void check(la_ssize_t status) const {
    if (failure_) std::rethrow_exception(failure_);
    if (status >= 0) return;
    const char* text = archive_error_string(archive_.get());
    const std::string cause = text != nullptr ? text : "?";
    // Deflate64, a password, or a window or dictionary that is too large.
    for (const char* word : {"nsupported", "assphrase", "ncrypt", "memory"}) {
      if (cause.find(word) == std::string::npos) continue;
      fail(
          ErrorKind::input_output,
          "{}: the {} data is packed in a way that is not read ({:.100}); unpack it first, with {}",
          path_, packing_.name, cause, packing_.unpacker);
    }
    fail(ErrorKind::input_output,
         "{}: the {} data is damaged or cut short ({}); download or pack the file again", path_,
         packing_.name, excerpt(cause));
  }

  std::optional<std::string> next_file() {
    // libarchive gives only the names that the thread's locale can spell.
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    for (archive_entry* entry = nullptr;;) {
      const locale_t callers = uselocale(utf8);
      const int status = archive_read_next_header(archive_.get(), &entry);
      const bool has_entry = status == ARCHIVE_OK || status == ARCHIVE_WARN;
      const char* name = has_entry ? archive_entry_pathname(entry) : nullptr;
      uselocale(callers);
      if (status == ARCHIVE_EOF) return std::nullopt;
      check(has_entry ? ARCHIVE_OK : status);
      if (archive_entry_filetype(entry) == AE_IFREG) return to_utf8(name != nullptr ? name : "?");
    }
  }

  std::string find_member(Likeness wanted) {
    Likeness best = Likeness::never;
    while (const std::optional<std::string> name = next_file()) {
      if (*name == "[Content_Types].xml" || *name == "mimetype" || name->starts_with("xl/") ||
          name->starts_with("docProps/") || name->starts_with("_rels/")) {
        fail(ErrorKind::input_output, "{}: the file is a spreadsheet; save it as CSV", path_);
      }
      best = std::max(best, likeness_of(*name));
      if (best >= wanted) return *name;
    }
    if (best != Likeness::never) throw OnlyLesserMembers(best);
    fail(ErrorKind::input_output, "{}: the archive holds no network; unpack it and name the file",
         path_);
  }

  void check_the_rest() {
    for (std::optional<std::string> name; packing_.has_members() && (name = next_file());) {
      if (likeness_of(*name) < likeness_of(member_)) continue;
      fail(ErrorKind::input_output,
           "{}: the archive holds both {} and {}; unpack it and name the network", path_,
           excerpt(member_), excerpt(*name));
    }
    // A compressor around the archive has its checksum at the very end.
    while (packed_->read(input_) > 0) {
    }
  }

  const Packing& packing_;
  std::unique_ptr<ByteStream> packed_;
  std::string path_;
  std::string member_;
  std::vector<char> input_ = std::vector<char>(PeekedStream::kBytes);
  std::exception_ptr failure_;
  bool has_ended_ = false;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

// libarchive reads gzip as well, but does not check its CRC.
class GzipStream final : public ByteStream {
 public:
  GzipStream(std::unique_ptr<ByteStream> packed, std::string path)
      : packed_(std::move(packed)), path_(std::move(path)) {
    constexpr int kGzipWindow = 16 + MAX_WBITS;
    if (inflateInit2(&state_, kGzipWindow) != Z_OK) throw std::bad_alloc();
  }
  ~GzipStream() override { inflateEnd(&state_); }

  std::size_t read(std::span<char> buffer) override {
    state_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    state_.avail_out = buffer.size();
    while (state_.avail_out > 0) {
      if (state_.avail_in == 0) {
        state_.next_in = reinterpret_cast<Bytef*>(input_.data());
        state_.avail_in = packed_->read(input_);
        if (state_.avail_in == 0 && status_ == Z_STREAM_END) break;
      }
      // A file may hold several members, as pigz and cat make them, and zeros as padding.
      if (status_ == Z_STREAM_END) {
        for (; state_.avail_in > 0 && *state_.next_in == 0; --state_.avail_in) ++state_.next_in;
        if (state_.avail_in == 0) continue;
        inflateReset(&state_);
      }
      status_ = inflate(&state_, Z_NO_FLUSH);
      if (status_ == Z_OK || status_ == Z_STREAM_END) continue;
      fail(ErrorKind::input_output, "{}: the gzip data is {}; download or compress the file again",
           path_, status_ == Z_BUF_ERROR ? "cut short" : "damaged");
    }
    return buffer.size() - state_.avail_out;
  }

 private:
  std::unique_ptr<ByteStream> packed_;
  std::string path_;
  std::vector<char> input_ = std::vector<char>(PeekedStream::kBytes);
  z_stream state_{};
  int status_ = Z_OK;
};

// A packed file's bytes, which any number of readers can go through.
struct PackedFile {
  std::string path;
  std::shared_ptr<const std::string> piped{};  // All of them, if the file can be read only once.
};

class PackedBytes final : public ByteStream {
 public:
  explicit PackedBytes(const PackedFile& packed) : piped_(packed.piped) {
    if (!piped_) file_.emplace(packed.path);
  }

  [[nodiscard]] std::int64_t bytes_read() const { return bytes_read_; }

  std::size_t read(std::span<char> buffer) override {
    const std::size_t count =
        file_ ? file_->read(buffer) : piped_->copy(buffer.data(), buffer.size(), bytes_read_);
    bytes_read_ += static_cast<std::int64_t>(count);
    return count;
  }

 private:
  std::shared_ptr<const std::string> piped_;
  std::optional<RawFile> file_;
  std::int64_t bytes_read_ = 0;
};

// Stops a small file from unpacking to more than memory holds. A parser needs many times the
// memory of its text, so the limit alone would come too late. When the file expands more than
// networks do, it is first unpacked to its end in a trial that keeps nothing.
class BoundedExpansion final : public ByteStream {
 public:
  BoundedExpansion(std::unique_ptr<ByteStream> stream, const PackedBytes& packed, std::string path,
                   std::function<void()> trial)
      : stream_(std::move(stream)),
        packed_(packed),
        path_(std::move(path)),
        trial_(std::move(trial)) {}

  std::size_t read(std::span<char> buffer) override {
    constexpr std::int64_t kUsualExpansion = 20;
    const std::size_t count = stream_->read(buffer);
    unpacked_ += static_cast<std::int64_t>(count);
    if (trial_ && unpacked_ > kUsualExpansion * packed_.bytes_read()) std::exchange(trial_, {})();
    if (unpacked_ > kFreelyUnpackedBytes + kMostExpansion * packed_.bytes_read()) {
      fail(ErrorKind::input_output,
           "{}: the file unpacks to more than {} times its size; if that is right, unpack it first",
           path_, kMostExpansion);
    }
    return count;
  }

 private:
  std::unique_ptr<ByteStream> stream_;
  const PackedBytes& packed_;  // Owned by the stream.
  std::string path_;
  std::function<void()> trial_;
  std::int64_t unpacked_ = 0;
};

bool is_gzip(std::string_view start) { return start.starts_with("\x1f\x8b"); }

const Packing* find_packing(std::string_view start) {
  const auto* const found = std::ranges::find_if(kPackings, [&](const Packing& packing) {
    return start.size() >= packing.offset &&
           start.substr(packing.offset).starts_with(packing.magic);
  });
  return found == kPackings.end() ? nullptr : found;
}

bool is_packed(const UnpackedFile& file) {
  return is_gzip(file.content->start()) || find_packing(file.content->start()) != nullptr;
}

std::unique_ptr<ByteStream> take_off_packing(UnpackedFile& file, const std::string& path,
                                             Likeness wanted) {
  const std::string_view start = file.content->start();
  if (is_gzip(start)) return std::make_unique<GzipStream>(std::move(file.content), path);
  return std::make_unique<ArchiveStream>(*find_packing(start), std::move(file.content), path,
                                         wanted, file.member);
}

UnpackedFile unpack(const PackedFile& packed, Likeness wanted, const std::function<void()>& trial) {
  auto bytes = std::make_unique<PackedBytes>(packed);
  const PackedBytes& stored = *bytes;
  UnpackedFile file{std::make_unique<PeekedStream>(std::move(bytes))};
  for (int packings = 1; is_packed(file); ++packings) {
    if (packings > kMostPackings) {
      fail(ErrorKind::input_output, "{}: the file is packed more than {} times; unpack it first",
           packed.path, kMostPackings);
    }
    file.content = std::make_unique<PeekedStream>(std::make_unique<BoundedExpansion>(
        take_off_packing(file, packed.path, wanted), stored, packed.path, trial));
  }
  return file;
}

void for_each_block(ByteStream& stream, const std::function<void(std::string_view)>& visit) {
  std::string block(PeekedStream::kBytes, '\0');
  while (const std::size_t count = stream.read(block)) visit({block.data(), count});
}

}  // namespace

UnpackedFile open_unpacked(const std::string& path) {
  auto raw = std::make_unique<RawFile>(path);
  const std::int64_t size = raw->size().value_or(-1);
  UnpackedFile stored{std::make_unique<PeekedStream>(std::move(raw)), size};
  if (!is_packed(stored)) return stored;

  PackedFile packed{path};
  if (size < 0) {
    std::string bytes;
    for_each_block(*stored.content, [&](std::string_view block) { bytes += block; });
    packed.piped = std::make_shared<const std::string>(std::move(bytes));
  }
  for (Likeness wanted = Likeness::sure;;) {
    try {
      return unpack(packed, wanted, [packed, wanted] {
        for_each_block(*unpack(packed, wanted, {}).content, [](std::string_view /*block*/) {});
      });
    } catch (const OnlyLesserMembers& lesser) {
      wanted = lesser.best;
    }
  }
}

}  // namespace groundwire::io
