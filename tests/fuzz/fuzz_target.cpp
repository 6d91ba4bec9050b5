// libFuzzer's entry. GROUNDWIRE_FUZZ names the parser: a format, `detect` for detection and
// unpacking, or `lists` for the files of labels, new edges and coordinates. Any input must give a
// graph or an error about the input.
#include <sys/mman.h>
#include <unistd.h>
#include <zlib.h>

#include <cstdlib>
#include <cstring>

#include "io/binary/format.hpp"
#include "io/read_graph.hpp"
#include "io/table/lists.hpp"
#include "parallel/runtime.hpp"

namespace groundwire::fuzz {
namespace {

// A random change never gets past the checksums, so they are set right.
void mend_checksums(std::string& file) {
  io::BinaryHeader header;
  std::size_t start = io::kBinaryMagic.size();
  if (file.size() < start + sizeof header) return;
  std::memcpy(&header, &file[start], sizeof header);
  const auto bytes = [](std::int64_t count, std::size_t each) { return count * each; };
  for (const std::size_t size :
       {sizeof header, bytes(header.nodes, 4), bytes(header.nodes, 8), bytes(header.nodes, 8),
        bytes(header.arcs, 4), bytes(header.arcs, header.flags == 0 && header.version == 1 ? 0 : 8),
        bytes(header.labels, 4), bytes(header.label_bytes, 1)}) {
    if (size > file.size() || start + size + 4 > file.size()) return;
    const auto checksum =
        static_cast<std::uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(&file[start]), size));
    std::memcpy(&file[start + size], &checksum, sizeof checksum);
    start += size + sizeof checksum;
  }
}

std::string path_with(const std::string& content) {
  static const int descriptor = memfd_create("input", 0);
  if (ftruncate(descriptor, 0) != 0 ||
      pwrite(descriptor, content.data(), content.size(), 0) != std::ssize(content)) {
    std::abort();
  }
  return fmt::format("/proc/self/fd/{}", descriptor);
}

void parse(const std::string& parser, std::string content) {
  const parallel::Comm comm(MPI_COMM_SELF);
  if (parser == "binary") mend_checksums(content);
  const std::string path = path_with(content);
  // The length picks the options, so that a seed is a plain file.
  const std::size_t choice = content.size();
  ReadOptions options{.weighted = choice % 2 == 0,
                      .invert_weights = choice % 8 == 0,
                      .format = parser == "detect" ? "" : parser,
                      .labels = choice % 3 == 0 ? "name" : "id",
                      .weight = choice % 11 == 0 ? "length" : "",
                      .repeats = choice % 5 == 0 ? "add" : "",
                      .absolute_weights = choice % 4 == 0,
                      .encoding = choice % 17 == 0 ? "shift_jis" : "",
                      .directed = choice % 23 < 8,
                      .reverse = choice % 23 < 3,
                      .unweighted = choice % 2 == 1 && choice % 11 != 0 && choice % 29 < 9};
  if (choice % 13 < 2) options.comments = choice % 13 == 0;
  options.loop_closures = parser == "g2o" && choice % 31 < 16;
  if (choice % 7 < 2) options.header = choice % 7 == 0;
  if (choice % 19 < 2) options.columns = {choice % 19 == 0 ? "source" : "3", "2"};
  if (parser == "lists") {
    io::ListReader reader{comm, options, {.end_names = {"a", "b"}, .weight_name = "length"}};
    const io::Costs costs = choice % 5 == 0 ? io::Costs::ignored : io::Costs::needed;
    if (choice % 3 == 0) gather_edges(comm, reader.read_edges({.file = path}, 1, costs));
    if (choice % 3 == 1) gather_labels(comm, reader.read_nodes({.file = path}, costs));
    if (choice % 3 == 2)
      reader.read_coordinates({.file = path}, io::read_network(comm, "gen:grid2d:4"));
    io::ask(reader.origin.questions);
    return;
  }
  io::ask(io::read_network(comm, path, options).origin.questions);
}

}  // namespace
}  // namespace groundwire::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using groundwire::ErrorKind;
  // It is never released, because libFuzzer ends the process from anywhere.
  [[maybe_unused]] static const auto* const runtime =
      new auto(groundwire::parallel::Runtime::acquire(MPI_COMM_WORLD, {}));
  static const char* const parser = std::getenv("GROUNDWIRE_FUZZ");
  try {
    groundwire::fuzz::parse(parser != nullptr ? parser : "detect", {data, data + size});
  } catch (const groundwire::Error& error) {
    // A column that the options name may be absent.
    if (error.kind() != ErrorKind::input_output && error.kind() != ErrorKind::usage) throw;
  }
  return 0;
}
