#include "io/stream/copies.hpp"

#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <climits>
#include <vector>

#include "graph/hash.hpp"
#include "io/stream/byte_stream.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

constexpr std::uint64_t kNoFile = 0;

// Equal on all hosts that mount one file, and different for a copy. The number of the device would
// not serve, for each host gives its own. A pipe and standard input count as no file.
std::uint64_t identity_of(const std::string& path) {
  struct stat status {};
  if (::stat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode) ||
      ::access(path.c_str(), R_OK) != 0 || !RawFile(path).size())
    return kNoFile;
  return graph::mix(graph::mix(status.st_ino, status.st_size),
                    graph::mix(status.st_ctim.tv_sec, status.st_ctim.tv_nsec));
}

std::uint64_t checksum_of_file(const std::string& path) {
  RawFile file(path);
  std::string block(PeekedStream::kBytes, '\0');
  uLong checksum = 0;
  while (const std::size_t count = file.read(block))
    checksum = crc32_z(checksum, reinterpret_cast<const Bytef*>(block.data()), count);
  return graph::mix(checksum, file.size().value_or(0));
}

// Collective.
std::string rank_and_host(const parallel::Comm& comm, int rank) {
  std::array<char, HOST_NAME_MAX + 1> host{};
  ::gethostname(host.data(), HOST_NAME_MAX);
  return fmt::format("rank {} on {}", rank, comm.broadcast(host, rank).data());
}

}  // namespace

bool all_ranks_have_same_file(const parallel::Comm& comm, const std::string& path) {
  const std::uint64_t mine = identity_of(path);
  const std::vector<std::uint64_t> all = comm.gather_everywhere(std::vector{mine});
  if (std::ranges::count(all, mine) == comm.size()) return mine != kNoFile;

  // Of the ranks that see one copy, the first reads it.
  const bool reads = mine != kNoFile && std::ranges::find(all, mine) - all.begin() == comm.rank();
  std::uint64_t checksum = kNoFile;
  parallel::fail_together(comm, [&] {
    if (reads) checksum = checksum_of_file(path);
  });
  const std::uint64_t roots_checksum = comm.broadcast(checksum);
  const int other = comm.min(reads && checksum != roots_checksum ? comm.rank() : comm.size());
  if (other == comm.size()) return std::ranges::count(all, kNoFile) == 0;

  const std::string root = rank_and_host(comm, 0);
  const std::string place = rank_and_host(comm, other);
  if (all.front() == kNoFile) {
    fail(ErrorKind::input_output,
         "cannot read '{}': {} sees it, but {} does not; put it on a file system that all hosts "
         "share",
         path, place, root);
  }
  fail(ErrorKind::input_output,
       "{}: {} sees another file than {}; copy it again, or put it on a file system that all hosts "
       "share",
       path, place, root);
}

}  // namespace groundwire::io
