#include <fmt/format.h>

#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

std::string utf16(std::u16string_view text, bool is_big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(is_big_endian ? unit >> 8U : unit);
    bytes += static_cast<char>(is_big_endian ? unit : unit >> 8U);
  }
  return bytes;
}

TEST(Packing, EachCompressorWholeJoinedCutAndDamaged) {
  const std::string text = path_text(60'000);
  for (const char* filter : {"gzip", "xz", "bzip2", "zstd"}) {
    SCOPED_TRACE(filter);
    const std::string packed = compress(filter, text);
    EXPECT_EQ(read(packed).info().largest_component, 60'001);
    EXPECT_EQ(contents(read(compress(filter, "1 2\n2") + compress(filter, " 3\n"))), "1-2 2-3");
    expect_fault(packed.substr(0, packed.size() - 3), "cut short");
    expect_fault(packed.substr(0, 100), "cut short");
  }
  std::string damaged = compress("gzip", text);
  damaged[damaged.size() - 6] ^= 1;
  expect_fault(damaged, "gzip data is damaged");
  EXPECT_EQ(contents(read(compress("xz", "3 3 1\n1 2\n"), "a.mtx.xz")), "1-2 3");
}

TEST(Packing, TheNetworkIsFoundAmongAnArchivesMembers) {
  const std::string other = "some words\n";
  const std::string matrix = "2 2 1\n2 1\n";
  for (const Members& members : std::vector<Members>{
           {{"k/README.k", other},
            {"k/meta.k", other},
            {"k/out.k", "% sym\n1 2\n"},
            {"k/ent.k.name", other}},
           {{"g.mtx", matrix}, {"readme.html", other}, {"__MACOSX/._g.mtx", other}},
           {{"g/g_coord.mtx", other}, {"g/g.mtx", matrix}, {"g/g_nodename.txt", other}},
           {{"g.txt", other},
            {"g.gml", "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]"}},
           {{"nodes.csv", other}, {"edges.csv", "1,2\n"}},
           {{"LICENSE", other}, {"data.txt.gz", compress("gzip", "1 2\n")}},
       }) {
    EXPECT_EQ(contents(read(pack("zip", nullptr, members))), "1-2") << members[0].first;
    EXPECT_EQ(contents(read(pack("gnutar", "bzip2", members))), "1-2") << members[0].first;
  }
  EXPECT_EQ(notice(read(pack("pax", nullptr, {{"a.txt", "1 2\n"}}))),
            "read 'a.txt' from the archive");
}

TEST(Packing, ArchivesThatDoNotHoldOneNetwork) {
  expect_fault(pack("zip", nullptr, {{"a.edges", "1 2\n"}, {"b.edges", "1 3\n"}}),
               "both 'a.edges' and 'b.edges'");
  expect_fault(pack("ustar", "gzip", {{"README", "1 2\n"}}), "holds no network");
  expect_fault(pack("zip", nullptr, {{"[Content_Types].xml", "<Types/>"}}),
               "a spreadsheet; save it as CSV");
  expect_fault(pack("zip", nullptr, {{"a.txt", "1 2\n3\n"}}), "member 'a.txt', line 2:");
  for (const char* format : {"zip", "ustar"}) {
    expect_fault(pack(format, nullptr, {{"a.edges", path_text(5000)}}).substr(0, 3000),
                 "cut short");
  }
}

TEST(Packing, AMembersNameMayBeInAnyScript) {
  std::string zip = pack("zip", nullptr, {{"r__seau.edges", "1 2\n"}, {"other.txt", "1 3\n"}});
  zip.replace(zip.find("__"), 2, "é");
  zip[7] |= 0x08;  // The name is UTF-8.
  EXPECT_EQ(contents(read(zip)), "1-2");
  EXPECT_EQ(notice(read(zip)), "read 'réseau.edges' from the archive");
}

TEST(Packing, WhatIsNotUnpackedIsNotCalledDamaged) {
  std::string deflate64 = pack("zip", nullptr, {{"a.edges", "1 2\n"}});
  deflate64[8] = 9;
  expect_fault(deflate64, "deflation-64-bit)); unpack it first, with unzip");
  // A frame with a window of 2 GiB, and one stored block.
  expect_fault(std::string("\x28\xb5\x2f\xfd\0\xa8\x20\0\0"
                           "1 2\n",
                           13),
               "zstd -d --long=31");
}

TEST(Encodings, AnyCanBeNamed) {
  EXPECT_EQ(contents(read("\x93\x8c,\x83\x5c\n", "g", {.encoding = "shift_jis"})), "ソ-東");
  EXPECT_EQ(contents(read(utf16(u"é b\n", false), "g", {.encoding = "utf-16le"})), "b-é");
  EXPECT_EQ(contents(read("\uFEFFé b\n", "g", {.encoding = "latin2"})), "b-é");
  EXPECT_EQ(contents(read("<graphml><graph><node id='\xb3'/></graph></graphml>", "g",
                          {.encoding = "latin2"})),
            "ł");
  expect_fault(path_text(30'000) + "a \xff\n", "line 30001: the utf-8 text holds", "g",
               {.encoding = "utf-8"});
  expect_error(ErrorKind::usage, "is no encoding",
               [] { read("1 2\n", "g", {.encoding = "runes"}); });
}

TEST(Packing, ExpansionAndNestingAreBounded) {
  const std::string mebibyte = compress("zstd", "#" + std::string(1 << 20, ' ') + '\n');
  std::string bomb = compress("zstd", path_text(300));
  for (int i = 0; i < 10'000 && bomb.size() < 60'000; ++i) bomb += mebibyte;
  expect_fault(bomb, "unpacks to more than 200 times its size");
  std::string nested = "1 2\n";
  for (int i = 0; i < 5; ++i) nested = compress("gzip", nested);
  expect_fault(nested, "packed more than 4 times");
}

TEST(Encodings, Utf16BecomesUtf8) {
  for (const bool is_big_endian : {false, true}) {
    EXPECT_EQ(contents(read(utf16(u"\uFEFFfrom\tto\r\né\t😀\r\n", is_big_endian))), "é-😀");
    EXPECT_EQ(
        contents(read(utf16(u"\uFEFF<?xml version='1.0' encoding='UTF-16'?><graphml><graph><node "
                            u"id='é'/></graph></graphml>",
                            is_big_endian))),
        "é");
  }
  expect_fault(utf16(u"\uFEFF1 2\n", false) + '3', "cut short inside a character");
  expect_fault(utf16(u"\uFEFF1 \xd800 2\n", false), "no character");
  expect_fault(utf16(u"1 2\n", false), "UTF-16 without a byte-order mark");
}

}  // namespace
}  // namespace groundwire::test
