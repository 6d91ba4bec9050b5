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
