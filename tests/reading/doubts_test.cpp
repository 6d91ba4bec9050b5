// Tables that could mean two networks give the likely one with a caveat, or are refused.
#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

TEST(Doubts, AShuffledIndexIsNoEnd) {
  const std::string expected = contents(read("1 2\n2 3\n3 4\n2 4\n"));
  for (const std::string header : {",a,b", ",0,1", R"("","x","y")"})
    EXPECT_EQ(contents(read(header + "\n2,1,2\n0,2,3\n3,3,4\n1,2,4\n")), expected) << header;
  EXPECT_EQ(contents(read("\"x\" \"y\"\n\"2\" 1 2\n\"1\" 2 3\n\"4\" 3 4\n\"3\" 2 4\n")), expected);
  EXPECT_THAT(caveats(read("id,p,q\n2,1,2\n0,2,3\n3,3,4\n1,2,4\n")), HasSubstr("--columns"));
  expect_fault("\"from\" \"to\"\n\"a\" \"b\" 5\n\"b\" \"c\" 4\n", "the header has 2");
}

TEST(Doubts, AGuessAmongSeveralColumnsOfNumbersIsACaveat) {
  const ReadOptions weighted{.weighted = true};
  EXPECT_THAT(caveats(read("fbus,tbus,r,x\n1,2,3,4\n2,3,5,6\n", "lines.csv", weighted)),
              HasSubstr("--weight names another, such as x"));
  const Network valued = read("from,to,lanes,value\n1,2,9,2\n2,3,9,4\n", "lines.csv", weighted);
  EXPECT_EQ(contents(valued), contents(read("1 2 2\n2 3 4\n", "lines.txt", weighted)));
  EXPECT_THAT(caveats(valued), HasSubstr("such as lanes"));
  EXPECT_EQ(caveats(read("fbus,tbus,x\n1,2,4\n2,3,6\n", "lines.csv", weighted)), "");
}

TEST(Doubts, MissingEndsEdgeIndexesAndOddWeightsAreCaveats) {
  EXPECT_THAT(caveats(read("1,2\n2,3\n3,NA\n1,3\n")), HasSubstr("missing end"));
  EXPECT_THAT(caveats(read("a,b,c,d,e,f\nb,c,d,e,f,g\n")), HasSubstr("transpose"));
  EXPECT_THAT(caveats(read("1 2 2.\n2 3 4.\n")), HasSubstr("--weighted"));
  EXPECT_EQ(contents(read("+/v8 b\n")), "+/v8-b");
}

TEST(Doubts, PandasNumbersForNamesAreACaveat) {
  for (const char* text : {"0,1\n5,6\n6,1\n", "0,1,2\n5,6,1\n", "0\t1\na\tb\nb\tc\n"}) {
    EXPECT_THAT(caveats(read(text)), HasSubstr("pandas writes such a header")) << text;
    for (const bool header : {true, false})
      EXPECT_THAT(caveats(read(text, "g", {.header = header})), testing::Not(HasSubstr("pandas")));
  }
  for (const char* text : {"0 1\n1 2\n", "0,2\n0,1\n", "source,target\n0,1\n1,2\n"})
    EXPECT_EQ(caveats(read(text)), "") << text;
  const Folder folder;
  const Options added{.edges = {.file = folder.write("new", "0,1\n0,2\n")}};
  EXPECT_THAT(evaluate(read("0 1\n1 2\n"), {.labels = {"0"}}, added).caveats,
              testing::ElementsAre(HasSubstr("pandas")));
}

TEST(Doubts, ACommentWithABlankMayBeARow) {
  EXPECT_THAT(caveats(read("a,b\n# 1 Hit,c\nb,c\n")), HasSubstr("line 2: '# 1 Hit,c'"));
  for (const char* text : {"# Hits, by me\na,b\nb,c\n", "# gene1,gene2\na,b\nb,c\n",
                           "1,2\n# 2,4\n2,3\n", "a b\n# no more\nb c\n"}) {
    EXPECT_EQ(caveats(read(text)), "") << text;
  }
}

TEST(Doubts, APointBetweenSemicolonsMayMarkThousands) {
  const ReadOptions weighted{.weighted = true};
  EXPECT_THAT(caveats(read("a;b;900\nb;c;1.200\n", "g", weighted)),
              HasSubstr("line 2: the point in '1.200'"));
  for (const char* text : {"a;b;0.5\nb;c;1.200\n", "a,b,900\nb,c,1.200\n"})
    EXPECT_EQ(caveats(read(text, "g", weighted)), "") << text;
}

TEST(Doubts, RemovalsCountWhateverTheColumnsAre) {
  EXPECT_EQ(contents(read("% sym dynamic\n1 2 1 1\n2 3 1 2\n1 3 1 3\n1 3 -1 4\n", "out.x",
                          {.columns = {"1", "2"}})),
            contents(read("1 2\n2 3\n")));
}

TEST(Doubts, AMatrixWithNumbersForLabelsOrGaps) {
  const ReadOptions matrix{.format = "matrix"};
  const std::string path = contents(read("1 2\n2 3\n"));
  EXPECT_EQ(contents(read("0,2,nan\n2,0,3\nnan,3,0\n", "m.csv", matrix)), path);
  expect_fault("0,2,inf\n2,0,3\ninf,3,0\n", "no edge", "m.csv", matrix);
  const std::string cornered = "0,1,2,3\n1,0,2,0\n2,2,0,3\n3,0,3,0\n";
  expect_fault(cornered, "--header", "m.csv", matrix);
  EXPECT_EQ(contents(read(cornered, "m.csv", {.format = "matrix", .header = true})), path);
  expect_fault(",2,3,4\n1,2,0,0\n2,0,3,7\n3,0,0,5\n", "--header", "m.csv", matrix);
  EXPECT_EQ(contents(read(",0,1,2\n0,1,2,2\n1,2,3,3\n2,3,4,5\n")),
            contents(read("1 2\n2 3\n3 4\n")));
}

}  // namespace
}  // namespace groundwire::test
