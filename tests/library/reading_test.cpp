#include <fmt/core.h>
#include <lzma.h>
#include <zlib.h>

#include <set>

#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

using namespace std::string_literals;

std::string gzip(std::string text) {
  z_stream stream{};
  deflateInit2(&stream, 1, Z_DEFLATED, 16 + MAX_WBITS, 8, Z_DEFAULT_STRATEGY);
  std::string packed(deflateBound(&stream, text.size()), '\0');
  stream.next_in = reinterpret_cast<Bytef*>(text.data());
  stream.avail_in = text.size();
  stream.next_out = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_out = packed.size();
  deflate(&stream, Z_FINISH);
  packed.resize(stream.total_out);
  deflateEnd(&stream);
  return packed;
}

std::string xz(const std::string& text) {
  std::string packed(lzma_stream_buffer_bound(text.size()), '\0');
  std::size_t size = 0;
  EXPECT_EQ(lzma_easy_buffer_encode(
                0, LZMA_CHECK_CRC32, nullptr, reinterpret_cast<const std::uint8_t*>(text.data()),
                text.size(), reinterpret_cast<std::uint8_t*>(packed.data()), &size, packed.size()),
            LZMA_OK);
  return packed.substr(0, size);
}

std::string path_text(Id edges, const std::string& line_end) {
  std::string text;
  for (Id node = 1; node <= edges; ++node) text += fmt::format("{} {}{}", node, node + 1, line_end);
  return text;
}

std::string shape(const std::string& content, const std::string& name = "graph.txt") {
  const NetworkInfo info = read_text(content, name).info();
  return fmt::format("{} nodes {} edges {} components", info.nodes, info.edges, info.components);
}

void expect_fault(const std::string& content, const std::string& part,
                  const std::string& name = "graph.txt") {
  expect_error(ErrorKind::input_output, part, [&] { read_text(content, name); });
}

TEST(EdgeLists, AnyUsualSpellingGivesTheSameGraph) {
  for (const std::string text : {
           "1 2\n2 3\n3 1\n3 4\n",
           "1 2\r\n2 3\r\n3 1\r\n3 4",
           "1 2\r2 3\r3 1\r3 4\r",
           "\xef\xbb\xbf"
           "1,2\n2,3\n3,1\n3,4\n",
           "# a comment\n% another\n\n  1\t\t2 \n2 \t3\n# 5 6\n3 1\n3 4\n\n",
           "1;2;0,5\n2;3;1,5\n;;\n3;1;2\n3;4;1\n",
           "1 2 0,5\n2 3 1,5\n3 1 2,5\n3 4 1,0\n",
           "1, 2\n2, 3\n3, 1\n3, 4\n",
           "one two\n1 2\n2 3\n3 1\n3 4\n",
           "node one\tnode two\n1\t2\n2\t3\n3\t1\n3\t4\n",
           "Weight,TARGET,Source\n5,a,b\n6,b,c\n7,c,a\n8,c,d\n",
           "id,source,target\n10,1,2\n11,2,3\n12,3,1\n13,3,4\n",
           "My network\n\nfrom,to\na,b\nb,c\nc,a\nc,d\n",
           "New York\tLos Angeles\nLos Angeles\tA, B\nA, B\tNew York\nA, B\tC#\n",
           "\"a b\" \"c,\"\"d\"\n\"c,\"\"d\" e\ne \"a b\"\ne \"#f\"\n",
           "a b {'w': 1, 'x': 2}\nb c {'w': 1, 'x': 2}\nc a {'w': 1, 'x': 2}\nc d {'w': 1, 'x': "
           "2}\n",
       }) {
    EXPECT_EQ(shape(text), "4 nodes 4 edges 1 components") << text;
  }
}

TEST(EdgeLists, WhatWasChangedIsCounted) {
  const InputCounts counts = read_text("% asym\n1 2 9\n2 1 9\n1 2\n2 3\n4 4\n").info().input;
  EXPECT_EQ(to_text(counts),
            "dropped 1 self loop, merged 2 repeated or reverse edges, symmetrised 1 one-way arc, "
            "ignored 2 weights");
}

TEST(EdgeLists, BipartiteSidesAreDifferentNodes) {
  const Network network = read_text("% bip unweighted\n1 1\n1 2\n2 2\n");
  EXPECT_EQ(network.info().nodes, 4);
  EXPECT_EQ(solve(network, {.labels = {"R:1"}}, {.k = 1, .method = "eigen-approx"}).added[0].target,
            "L:2");
}

TEST(MatrixMarket, BannersAndSizeLines) {
  const std::string body = "2 1\n3 2\n";
  const std::string expected = "5 nodes 2 edges 3 components";
  EXPECT_EQ(shape("%%MatrixMarket matrix coordinate pattern symmetric\n% c\n5 5 2\n" + body),
            expected);
  EXPECT_EQ(shape("%MatrixMarket matrix coordinate pattern symmetric\n%5 5 2\n" + body), expected);
  EXPECT_EQ(shape("%%MatrixMarket matrix coordinate integer general\n% 5 5 2\n2 1 7\n3 2 2\n"),
            expected);
  EXPECT_EQ(shape("5 5 2\n" + body, "a.MTX"), expected);
  EXPECT_EQ(shape("%%MatrixMarket matrix coordinate real general\n5 5 4\n2 1 -1e3\n3 2 +.5\n4 5 "
                  "0.0\n1 1 2\n"),
            expected);
  EXPECT_EQ(shape("2 3 2\n1 1\n2 1\n", "wide.mtx"), expected);
}

TEST(Dimacs, ArcsEdgesAndPace) {
  const std::string expected = "4 nodes 2 edges 2 components";
  EXPECT_EQ(shape("c roads\np sp 4 4\nc arcs\na 1 2 7\na 2 1 7\na 2 3 1\na 3 2 1\n"), expected);
  EXPECT_EQ(shape("p edge 4 2\ne 1 2\ne 2 3\n"), expected);
  EXPECT_EQ(shape("p tw 4 2\n1 2\n2 3\n"), expected);
}

TEST(Reading, FaultsNameTheirCauseAndLine) {
  expect_error(ErrorKind::input_output, "No such file",
               [] { std::ignore = Network::read(session(), "absent.txt"); });
  expect_error(ErrorKind::input_output, "Is a directory",
               [] { std::ignore = Network::read(session(), "."); });
  expect_fault("", "is empty");
  expect_fault("# nothing\nsource,target\n", "has no edges");
  expect_fault("1 2\n\n3\n", "graph.txt, line 3: expected two node labels");
  expect_fault("a,b\nb,c\nc,\n", "line 3: expected two node labels separated by ','");
  expect_fault("a,b\nb,c\n\"c,d\n", "line 3: the quote");
  expect_fault("1 2\n\0\0\0"s, "binary data");
  expect_fault(
      "\xff\xfe"
      "1",
      "UTF-16");
  expect_fault("*Vertices 2\n*Edges\n1 2\n", "Pajek");
  expect_fault("2 1\n2\n1\n", "METIS", "a.graph");
  expect_fault("3 3 3\n1 2\n2 3\n",
               "line 1: 3 entries are declared, but the file has 2; it is cut short", "a.mtx");
  expect_fault("3 3 1\n1 2\n2 3\n", "but the file has 2", "a.mtx");
  expect_fault("3 3 2\n1 2\n2 4\n", "line 3: node 4 is outside 1 to 3", "a.mtx");
  expect_fault("3 3 2\n0 2\n2 x\n", "line 2: node 0", "a.mtx");
  expect_fault("1 2\n2 3\n", "size line", "a.mtx");
  expect_fault("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 1\n2 3",
               "line 4: expected ROW COLUMN VALUE");
  expect_fault("1000000000000000 1000000000000000 1\n1 2\n", "nodes are declared", "a.mtx");
  expect_fault("p tw 3 3\n1 2\n2 3\n", "cut short");
  expect_fault("p sp 3 2\na 1 2 1\na 2\n", "line 3: expected two node numbers");
  expect_fault("a 1 2 1\n", "expected the DIMACS line", "a.gr");
}

TEST(Reading, CompressedFiles) {
  const std::string text = path_text(100'000, "\n");
  const std::string expected = "100001 nodes 100000 edges 1 components";
  const std::string packed = gzip(text);
  EXPECT_EQ(shape(packed), expected);
  EXPECT_EQ(shape(gzip(text.substr(0, 1001)) + gzip(text.substr(1001))), expected);
  EXPECT_EQ(shape(xz(text)), expected);
  EXPECT_EQ(shape(xz("3 3 1\n1 2\n"), "a.mtx.xz"), "3 nodes 1 edges 2 components");
  expect_fault(packed.substr(0, packed.size() - 3), "gzip data is cut short");
  expect_fault(xz(text).substr(0, 5000), "xz data is cut short");
  std::string damaged = packed;
  damaged[damaged.size() - 6] ^= 1;
  expect_fault(damaged, "gzip data is damaged");
}

TEST(Reading, TheFirstFaultHasItsLineWhereverThePiecesFall) {
  for (const std::string line_end : {"\n", "\r\n", "\r"}) {
    const std::string part = path_text(45'000, line_end);
    const std::string text = fmt::format("# c{0}{1}{1}oops{0}{1}again{0}", line_end, part);
    expect_fault(text,
                 "line 90002: expected two node labels separated by blanks, but found 'oops'");
    expect_fault(gzip(text), "line 90002:");
  }
  expect_fault(path_text(45'000, "\n") + "\0\0"s, "line 45001: binary data");
}

// A comment of growing length moves the ranges' ends through every place in a line.
TEST(Reading, NoLineIsLostOrReadTwiceAtTheEndOfARange) {
  for (std::size_t padding = 0; padding < 40; ++padding) {
    const std::string text =
        fmt::format("{}#{}\r\n7 é\r\n", path_text(6, "\r\n"), std::string(padding, 'x'));
    const NetworkInfo info = read_text(text).info();
    EXPECT_EQ(info.edges, 7) << padding;
    EXPECT_EQ(info.nodes, 8) << padding;
    EXPECT_EQ(info.input.merged_edges, 0) << padding;
  }
}

}  // namespace
}  // namespace groundwire::test
