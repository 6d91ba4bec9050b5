#include "io/archive.hpp"

#include <archive.h>
#include <archive_entry.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <vector>

#include "io/fields.hpp"
#include "io/file_names.hpp"
#include "parallel/error.hpp"

namespace groundwire::io {
namespace {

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
  ArchiveStream(Packing packing, std::unique_ptr<ByteStream> packed, std::string path,
                MemberChoice& choice)
      : packing_(packing), packed_(std::move(packed)), path_(std::move(path)) {
    if (!archive_) throw std::bad_alloc();
    if (packing == Packing::bzip2) archive_read_support_filter_bzip2(archive_.get());
    if (packing == Packing::zstd) archive_read_support_filter_zstd(archive_.get());
    if (packing == Packing::zip) archive_read_support_format_zip_streamable(archive_.get());
    if (packing == Packing::tar) archive_read_support_format_tar(archive_.get());
    if (!has_members()) {
      archive_read_support_format_raw(archive_.get());
      archive_read_support_format_empty(archive_.get());
    }
    check(archive_read_open(archive_.get(), this, nullptr, supply, nullptr));
    if (has_members()) {
      choice.name = member_ = find_member(choice.wanted);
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
  [[nodiscard]] bool has_members() const {
    return packing_ == Packing::zip || packing_ == Packing::tar;
  }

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
    constexpr std::array<std::string_view, 4> kNames = {"bzip2", "zstd", "zip", "tar"};
    const char* cause = archive_error_string(archive_.get());
    fail(ErrorKind::input_output,
         "{}: the {} data is damaged or cut short ({}); download or pack the file again", path_,
         kNames.at(static_cast<std::size_t>(packing_)), excerpt(cause != nullptr ? cause : "?"));
  }

  std::optional<std::string> next_file() {
    for (archive_entry* entry = nullptr;;) {
      const int status = archive_read_next_header(archive_.get(), &entry);
      // The warning is for a name that the locale cannot spell.
      check(status == ARCHIVE_WARN ? ARCHIVE_OK : status);
      if (status == ARCHIVE_EOF) return std::nullopt;
      if (archive_entry_filetype(entry) != AE_IFREG) continue;
      const char* name = archive_entry_pathname(entry);
      return name != nullptr ? name : "a member";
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
    for (std::optional<std::string> name; has_members() && (name = next_file());) {
      if (likeness_of(*name) < likeness_of(member_)) continue;
      fail(ErrorKind::input_output,
           "{}: the archive holds both {} and {}; unpack it and name the network", path_,
           excerpt(member_), excerpt(*name));
    }
    // A compressor around the archive has its checksum at the very end.
    while (packed_->read(input_) > 0) {
    }
  }

  Packing packing_;
  std::unique_ptr<ByteStream> packed_;
  std::string path_;
  std::string member_;
  std::vector<char> input_ = std::vector<char>(std::size_t{64} << 10U);
  std::exception_ptr failure_;
  bool has_ended_ = false;
  std::unique_ptr<archive, int (*)(archive*)> archive_{archive_read_new(), archive_read_free};
};

}  // namespace

std::unique_ptr<ByteStream> unpack(Packing packing, std::unique_ptr<ByteStream> packed,
                                   std::string path, MemberChoice& choice) {
  return std::make_unique<ArchiveStream>(packing, std::move(packed), std::move(path), choice);
}

}  // namespace groundwire::io
