#include "command/command.hpp"

namespace groundwire::test {
namespace {

TEST_F(Command, ConvertsStandardInputOnSomeRanksForOthers) {
  write("towns", "left;right;km\nBern;Biel;0,5\nBiel;Sion;4\n");
  const Outcome converted =
      shell("gzip <towns | " + command(2) + "convert - --header --invert-weights --output g.gwb");
  EXPECT_EQ(converted.code, 0) << converted.err;
  EXPECT_EQ(shell(command(3) + "convert g.gwb --weighted --output g.out --to edges").code, 0);
  EXPECT_EQ(read("g.out"), "source\ttarget\tweight\nBern\tBiel\t2\nBiel\tSion\t0.25\n");
  EXPECT_EQ(run("convert towns --output towns").code, 2);
  EXPECT_EQ(run("info towns --header --no-header").code, 2);
}

TEST_F(Command, CompareReadsEachListOnceSoItMayBeAPipe) {
  write("candidates", "5\n6\n7\n8\n");
  write("edges", "source,target\n10,900\n");
  const Outcome outcome =
      shell("mkfifo c e; timeout 60 cp candidates c & timeout 60 cp edges e & " + command(2) +
            "compare gen:road:1000 --random-grounded 2 -k 2 --trials 2 --methods fast,refine "
            "--candidates c --edges e --json");
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  const json results = json::parse(outcome.out)["results"];
  ASSERT_EQ(results.size(), 4);
  EXPECT_THAT(results[3]["added"][1]["target"], testing::AnyOf("5", "6", "7", "8"));
}

TEST_F(Command, ReadingOptionsAreRecordedAndCaveatsSurviveQuiet) {
  write("lines", "from,to,x\n#1,b,-0.5\nb,#1,0.5\ny,z,1\n");
  const std::string call =
      "evaluate lines --grounded b --weight x --invert-weights --absolute-weights --repeats add "
      "--no-comments --encoding latin1 --quiet ";
  const Outcome outcome = run(call + "--result r.json");
  EXPECT_EQ(outcome.err, "");
  EXPECT_THAT(outcome.out, HasSubstr("4.000000e+00\nCaveat    2 of 4 nodes are left out"));
  const json settings = json::parse(read("r.json"))["settings"];
  const json expected = {
      {"weight", "x"},     {"repeats", "add"},     {"absolute_weights", true},
      {"comments", false}, {"encoding", "latin1"}, {"grounded_generators", false}};
  for (const auto& [name, value] : expected.items()) EXPECT_EQ(settings.at(name), value);
  EXPECT_THAT(run(call + "--output -").err, HasSubstr("warning: 2 of 4 nodes are left out"));
}

TEST_F(Command, AnOutputsNameIsHonouredOrDoubted) {
  write("g", "1 2\n2 3\n");
  EXPECT_THAT(run("solve g --grounded 1 -k 1 --output e.tsv --eigenvector v.tsv", 0).err,
              Not(HasSubstr("notice")));
  EXPECT_EQ(read("e.tsv"), "source\ttarget\tweight\n1\t3\t1\n");
  EXPECT_THAT(read("v.tsv"), testing::StartsWith("node\teigenvector\tscore\n2\t"));
  EXPECT_EQ(run("compare g --grounded 1 -k 1 --methods fast --csv c.tsv", 0).code, 0);
  EXPECT_THAT(read("c.tsv"), testing::StartsWith("method\ttrial\tk\tlambda\nfast\t1\t0\t"));
  EXPECT_THAT(
      run("evaluate g --grounded 1 --edges e.tsv --output e.graphml --result r.csv", 0).err,
      AllOf(HasSubstr("'e.graphml' is written as csv"), HasSubstr("'r.csv' is written as json")));
}

TEST_F(Command, ConvertReportsAClosedPipe) {
  const Outcome outcome = shell("mkfifo pipe; timeout 60 head -c 10 pipe >/dev/null & " +
                                command(0) + "convert gen:road:100000 --output pipe");
  EXPECT_EQ(outcome.code, 3);
  EXPECT_THAT(outcome.err, HasSubstr("Broken pipe"));
}

TEST_F(Command, AnEndlessLineIsRefusedUnderAMemoryCap) {
  if (!kCanCapMemory) GTEST_SKIP();
  for (const char* start : {"1 2\\n3 ", "<graphml>\\n<a b=\"x"}) {
    const Outcome outcome = shell(fmt::format(
        "ulimit -d 1500000; (printf '{}'; yes x | tr -d '\\n') | {}info -", start, command(0)));
    EXPECT_EQ(outcome.code, 3);
    EXPECT_THAT(outcome.err,
                AllOf(HasSubstr("standard input, line 2: "), HasSubstr("longer than 64 MiB")));
  }
}

}  // namespace
}  // namespace groundwire::test
