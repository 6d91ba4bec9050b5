#include "io/input_file.hpp"

#include "io/encoding.hpp"
#include "io/fields.hpp"
#include "io/limits.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {

InputFile::InputFile(const parallel::Comm& ranks, std::string name)
    : comm(ranks), path(std::move(name)), shown(path == "-" ? "standard input" : path) {
  parallel::on_root(comm, [&] {
    OpenedFile file = open_file(path);
    member = file.member;
    start = file.content->start();
    plain_size = file.plain_size.value_or(-1);
    is_transcoded = file.is_transcoded;
    stream = std::move(file.content);
  });
  comm.broadcast_range(member);
  comm.broadcast_range(start);
  plain_size = comm.broadcast(plain_size);
  is_transcoded = comm.broadcast(is_transcoded);
  if (!member.empty()) shown += fmt::format(", member {}", excerpt(member));
}

std::string read_small_text(const parallel::Comm& comm, const std::string& path) {
  std::string text;
  parallel::on_root(comm, [&] {
    const OpenedFile file = open_file(path);
    std::string piece(kPeekedBytes, '\0');
    while (const std::size_t count = file.content->read(piece)) {
      check_is_text(path, std::string_view(piece).substr(0, count));
      text.append(piece, 0, count);
      if (text.size() > kLargestSmallFileBytes) {
        fail(ErrorKind::input_output,
             "{}: a list of nodes or new edges has at most {} MiB; is this the right file?", path,
             kLargestSmallFileBytes / kMiB);
      }
    }
    text.erase(0, text.size() - without_byte_order_mark(text).size());
  });
  comm.broadcast_range(text);
  return text;
}

}  // namespace groundwire::io
