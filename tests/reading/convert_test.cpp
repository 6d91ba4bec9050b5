#include <sys/resource.h>
#include <zlib.h>

#include <csignal>
#include <cstring>

#include "io/stream/output_file.hpp"
#include "reading/reading.hpp"
#include "run/state.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

std::string converted(const Network& network, const std::string& name,
                      const std::string& format = {}) {
  const Folder folder;
  std::ignore = network.write(folder.path(name), format);
  return read_file(folder.path(name));
}

TEST(Convert, EachTextFormatIsWrittenInLabelOrder) {
  const Network network = read("% sym\n3 1 2\n10 10 1\n1 2 5\n", "g", {.weighted = true});
  EXPECT_EQ(converted(network, "g.txt"), "# source target weight\n1 2 5\n1 3 2\n10 10 1\n");
  EXPECT_EQ(converted(network, "g.csv"), "source,target,weight\n1,2,5\n1,3,2\n10,10,1\n");
  EXPECT_EQ(converted(network, "g.tsv"), "source\ttarget\tweight\n1\t2\t5\n1\t3\t2\n10\t10\t1\n");
  EXPECT_EQ(converted(network, "g.mtx"),
            "%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 1 5\n3 1 2\n");
  EXPECT_EQ(converted(network, "g.txt", "metis"), "4 2 001\n2 5 3 2\n1 5\n1 2\n\n");
  const Folder folder;
  EXPECT_THAT(network.write(folder.path("g.mtx")), HasSubstr("numbered from 1 in label order"));
  EXPECT_EQ(read("1 2\n").write(folder.path("g.mtx")), "");
}

TEST(Convert, ANameThatPromisesAnotherFormatGetsANotice) {
  const Folder folder;
  EXPECT_THAT(read("1 2\n").write(folder.path("g.csv"), "mtx"), HasSubstr("is written as mtx"));
  EXPECT_EQ(read("1 2\n").write(folder.path("g.dat"), "mtx"), "");
}

TEST(Convert, LabelsThatLookLikeSomethingElseReadBack) {
  const Network network =
      read("from,to\nsource,target\n\"#a\",\"{'b'}\"\n\"two\nlines\",\"x {}\"\n(a),(b)\n");
  for (const char* name : {"g.csv", "g.txt", "g.gwb"}) {
    EXPECT_EQ(contents(read(converted(network, name))), contents(network)) << name;
  }
}

TEST(Convert, WhatCannotBeWrittenLeavesTheOldFile) {
  const Folder folder;
  const std::string path = folder.write("g.graph", "old");
  const Network towns = read("Bern Biel 2.5\n", "g", {.weighted = true});
  expect_error(ErrorKind::usage, "only whole weights", [&] { towns.write(path); });
  expect_error(ErrorKind::usage, "'gml' is not written",
               [&] { towns.write(folder.path("g.gml")); });
  expect_error(ErrorKind::usage, "would not be compressed",
               [&] { towns.write(folder.path("g.txt.gz")); });
  expect_error(ErrorKind::input_output, "No space left", [&] { towns.write("/dev/full"); });
  const Network roads = Network::read(session(), "gen:road:1000");
  rlimit original{};
  getrlimit(RLIMIT_FSIZE, &original);
  const rlimit small{5000, original.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  expect_error(ErrorKind::input_output, "File too large", [&] { roads.write(path, "binary"); });
  setrlimit(RLIMIT_FSIZE, &original);
  EXPECT_EQ(read_file(path), "old");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path("")), {}), 1);
}

TEST(Convert, NoRankHearsOfAFailureWhileTheDraftIsThere) {
  const Folder folder;
  const Network towns = read("Bern Biel 2.5\n", "g", {.weighted = true});
  for (int trial = 0; trial < 200; ++trial) {
    EXPECT_THROW(towns.write(folder.path("g.graph")), Error);
    EXPECT_TRUE(std::filesystem::is_empty(folder.path("")));
    MPI_Barrier(MPI_COMM_WORLD);
  }
}

TEST(Drafts, TheNextWriterRemovesOnlyAKilledRunsOwn) {
  const Folder folder;
  if (!world().is_root()) return;
  const auto files = [&] {
    return std::distance(std::filesystem::directory_iterator(folder.path("")), {});
  };
  std::filesystem::path draft;
  io::write_collectively(parallel::Comm(MPI_COMM_SELF), folder.path("out"),
                         [&](const io::Append& append) {
                           draft = *std::filesystem::directory_iterator(folder.path(""));
                           io::check_writable(folder.path("out"));
                           append("text");
                         });
  EXPECT_EQ(read_file(folder.path("out")), "text");
  // What a killed run leaves: its draft, without a lock.
  std::filesystem::copy(folder.path("out"), draft);
  io::write_atomically(folder.path("other"), "");
  EXPECT_EQ(files(), 3);
  io::check_writable(folder.path("out"));
  EXPECT_EQ(files(), 2);
}

TEST(Binary, AVersion1FileOpens) {
  const auto open = [](const ReadOptions& options) {
    return Network::read(session(), STORED_DIR "/network-v1.gwb", options);
  };
  EXPECT_EQ(contents(open({.weighted = true})), "Bern-Biel, BE Bern-Zürich:2.5 Thun");
  EXPECT_EQ(contents(open({.invert_weights = true})), "Bern-Biel, BE Bern-Zürich:0.4 Thun");
  EXPECT_EQ(notice(open({.unweighted = true})), "ignored 2 weights");
  EXPECT_EQ(open({}).info().components, 2);
  EXPECT_EQ(open({}).info().largest_component, 3);
}

TEST(Binary, EachChangedByteAndEachCutIsRefused) {
  const std::string whole = read_file(STORED_DIR "/network-v1.gwb");
  const ReadOptions options{.format = "binary"};
  for (std::size_t at = 1; at < whole.size(); ++at) {
    std::string changed = whole;
    changed[at] ^= 0x10;
    expect_fault(changed, "binary", "g", options);
    expect_fault(whole.substr(0, at), "binary", "g", options);
  }
  expect_fault(whole + '\0', "longer than its header says");
  expect_fault(compress("gzip", whole.substr(0, 100)), "cut short");
  std::string later = whole;
  later[8] = 4;
  expect_fault(later, "has version 4");
}

TEST(Binary, RightChecksumsDoNotLetAWrongGraphPass) {
  const std::string whole = converted(read("1 2\n2 3\n"), "g.gwb");
  const auto with_word = [&](std::size_t part, std::size_t part_bytes, std::size_t offset,
                             std::uint32_t word) {
    std::string changed = whole;
    std::memcpy(&changed[part + offset], &word, sizeof word);
    const auto checksum = static_cast<std::uint32_t>(
        crc32_z(0, reinterpret_cast<const Bytef*>(&changed[part]), part_bytes));
    std::memcpy(&changed[part + part_bytes], &checksum, sizeof checksum);
    return changed;
  };
  expect_fault(with_word(8, 48, 8, 4'000'000'000), "cut short");
  expect_fault(with_word(8, 48, 12, 1'000'000), "impossible header");
  constexpr std::size_t kComponents = 8 + (48 + 4) + (3 * 4 + 4) + (3 * 8 + 4);
  constexpr std::size_t kHeads = kComponents + (3 * 8 + 4);
  expect_fault(with_word(kComponents, 24, 8, 9), "does not hold a simple, undirected graph");
  for (std::uint32_t head = 0; head < 4; ++head) {
    const std::string changed = with_word(kHeads, 16, 0, head);
    if (changed != whole) expect_fault(changed, "does not hold a simple, undirected graph");
  }
}

TEST(Binary, ItsOrderSharesOutARoadMapEvenlyAndWithFewGhosts) {
  const Network network = read(converted(Network::read(session(), "gen:road:60000"), "g.gwb"));
  const graph::Graph& graph = detail::Access::state(network).network.graph;
  EXPECT_NEAR(graph.owned() * world().size() / 60'000.0, 1, 0.05);
  EXPECT_LT(graph.known() - graph.owned(), graph.owned() / 20);
}

}  // namespace
}  // namespace groundwire::test
