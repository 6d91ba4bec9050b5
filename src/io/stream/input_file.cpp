#include "io/stream/input_file.hpp"

#include <array>

#include "io/stream/copies.hpp"
#include "io/stream/unpack.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {

InputFile::InputFile(const parallel::Comm& ranks, std::string name, const std::string& encoding,
                     Use use)
    : comm(ranks), path(std::move(name)), shown(path == "-" ? "standard input" : path) {
  const bool is_everywhere = all_ranks_have_same_file(comm, path);
  parallel::on_root(comm, [&] {
    UnpackedFile file = open_unpacked(path);
    std::string_view lines = file.content->start();
    if (lines.size() == PeekedStream::kBytes) lines = lines.substr(0, lines.find_last_of("\r\n"));
    const std::string actual =
        marked_encoding(lines).value_or(use == Use::list && is_utf8(lines) ? "" : encoding);
    is_transcoded = !actual.empty() && !file.content->start().starts_with("\x89GWB");
    if (is_transcoded)
      file.content =
          std::make_unique<PeekedStream>(transcode(actual, std::move(file.content), shown));
    member = file.member;
    start = file.content->start();
    plain_size = is_everywhere && !is_transcoded && use == Use::network ? file.plain_size : -1;
    stream = std::move(file.content);
  });
  comm.broadcast_range(member);
  comm.broadcast_range(start);
  plain_size = comm.broadcast(plain_size);
  is_transcoded = comm.broadcast(is_transcoded);
  if (!member.empty()) shown += fmt::format(", member {}", excerpt(member));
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
         "text, or name its encoding with --encoding",
         path);
  }
}

}  // namespace groundwire::io
