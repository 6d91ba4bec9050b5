#include "io/binary_arrays.hpp"

#include <zlib.h>

#include <algorithm>

#include "io/binary_format.hpp"
#include "io/limits.hpp"
#include "parallel/agreement.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::io {
namespace {

constexpr std::string_view kCutShort = "is cut short";

}  // namespace

std::uint32_t joint_checksum(const parallel::Comm& comm, std::span<const std::byte> mine) {
  struct Part {
    uLong checksum;
    z_off_t bytes;
  };
  const Part part{crc32_z(0, reinterpret_cast<const Bytef*>(mine.data()), mine.size()),
                  std::ssize(mine)};
  uLong checksum = 0;
  for (const Part& next : comm.gather_everywhere(std::vector{part})) {
    checksum = crc32_combine(checksum, next.checksum, next.bytes);
  }
  return static_cast<std::uint32_t>(checksum);
}

ArrayReader::ArrayReader(InputFile& input, std::int64_t skipped_bytes)
    : input_(input), position_(skipped_bytes) {
  std::string skipped(skipped_bytes, '\0');
  parallel::on_root(input.comm, [&] { input.stream->read(skipped); });
}

void ArrayReader::refuse_if(bool is_wrong, std::string_view cause) const {
  if (!input_.comm.any(is_wrong)) return;
  fail(ErrorKind::input_output, "{}: the binary file {}; copy or convert it again", input_.shown,
       cause);
}

void ArrayReader::read_bytes(std::int64_t bytes, const Grow& grow) {
  const parallel::Comm& comm = input_.comm;
  read_unchecked(bytes, grow);
  std::uint32_t stored = 0;
  read_unchecked(comm.is_root() ? sizeof stored : 0, [&](std::size_t size) {
    return std::span(reinterpret_cast<char*>(&stored), size);
  });
  refuse_if(joint_checksum(comm, std::as_bytes(grow(bytes))) != comm.broadcast(stored),
            "is damaged: a checksum is wrong");
}

void ArrayReader::read_unchecked(std::int64_t bytes, const Grow& grow) {
  if (!input_.is_plain()) return pass_on(bytes, grow);
  const parallel::Comm& comm = input_.comm;
  const std::int64_t start = position_ + comm.sum_before(bytes);
  position_ += comm.sum(bytes);
  refuse_if(position_ > input_.plain_size, kCutShort);
  parallel::fail_together(comm, [&] {
    RawFile file(input_.path);
    file.expect_size(input_.plain_size, comm.rank());
    file.select(start, start + bytes);
    file.read(grow(bytes));
  });
}

// In pieces, so that nothing is allocated for bytes that never come.
void ArrayReader::pass_on(std::int64_t bytes, const Grow& grow) const {
  const parallel::Comm& comm = input_.comm;
  const std::vector<std::int64_t> wanted = comm.gather_everywhere(std::vector{bytes});
  for (int rank = 0; rank < comm.size(); ++rank) {
    for (std::int64_t done = 0; done < wanted[rank];) {
      const std::int64_t size = std::min<std::int64_t>(wanted[rank] - done, kMiB);
      std::vector<char> piece(comm.is_root() ? size : 0);
      bool is_cut = false;
      parallel::on_root(comm, [&] { is_cut = input_.stream->read(piece) < piece.size(); });
      refuse_if(is_cut, kCutShort);
      std::vector<int> counts(comm.size());
      counts[rank] = static_cast<int>(piece.size());
      const parallel::Layout outgoing(std::move(counts));
      piece = parallel::all_to_all(comm, std::move(piece), outgoing,
                                   parallel::incoming_layout(comm, outgoing));
      parallel::fail_together(comm, [&] {
        if (rank == comm.rank()) std::ranges::copy(piece, grow(done + size).begin() + done);
      });
      done += size;
    }
  }
}

void ArrayReader::expect_end() {
  bool has_more = input_.is_plain() && position_ < input_.plain_size;
  parallel::on_root(input_.comm, [&] {
    char byte = 0;
    if (!input_.is_plain()) has_more = input_.stream->read({&byte, 1}) > 0;
  });
  refuse_if(has_more, "is longer than its header says");
}

}  // namespace groundwire::io
