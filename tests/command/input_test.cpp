#include <array>
#include <fstream>
#include <sstream>

#include "command/command.hpp"

namespace groundwire::test {
namespace {

TEST_F(Command, ConvertsStandardInputOnSomeRanksForOthers) {
  write("towns", "left;right;km\nBern;Biel;0,5\nBiel;Sion;4\n");
  const Outcome converted = shell("gzip <towns | " + command(2) +
                                  "convert - --columns left,right --invert-weights --output g.gwb");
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

TEST_F(Command, ReadingOptionsAreRecorded) {
  write("lines", "from,to,x\n#1,b,-0.5\nb,#1,0.5\ny,z,1\n");
  const std::string call =
      "evaluate lines --grounded b --weight x --invert-weights --absolute-weights --repeats add "
      "--no-comments --encoding latin1 --reached-only --no-diagonal --quiet ";
  const Outcome outcome = run(call + "--result r.json");
  EXPECT_EQ(outcome.err, "");
  EXPECT_THAT(outcome.out, AllOf(HasSubstr(" 4.000"), HasSubstr("2 more nodes left out")));
  const json settings = json::parse(read("r.json"))["settings"];
  const json expected = {
      {"weight", "x"},        {"repeats", "add"},     {"absolute_weights", true},
      {"comments", false},    {"encoding", "latin1"}, {"grounded_generators", false},
      {"reached_only", true}, {"diagonal", false},    {"unweighted", false},
      {"cost", nullptr}};
  for (const auto& [name, value] : expected.items()) EXPECT_EQ(settings.at(name), value);
}

TEST_F(Command, OneMessageAsksAllAndItsLastLineIsAnAnswer) {
  write("lines.csv", "from,to,Length (km)\na,b,2\nb,a,2\nb,Z\xfcrich,3\n#c,a,1\nx,y,5\n");
  write("new.csv", "from,to,Build cost,weight\na,b,70,2\n");
  const std::string call = "solve lines.csv --grounded a --candidate-edges new.csv --budget 80 ";
  const Outcome asked = run(call, 3);
  EXPECT_EQ(asked.code, 3);
  EXPECT_EQ(asked.out, "");
  EXPECT_THAT(asked.err, AllOf(HasSubstr("6 questions"), HasSubstr("line 4"),
                               HasSubstr("--weight 'Length (km)'"), HasSubstr("'x', 'y'"),
                               HasSubstr("--cost 'Build cost'")));
  const std::size_t start = asked.err.find("--", asked.err.find("Add one answer"));
  const Outcome answered =
      run(call + asked.err.substr(start, asked.err.find('\n', start) - start), 0);
  EXPECT_EQ(answered.code, 0) << answered.err;
}

// Each row has a file, its arguments, λ or an exit code or either, and a word of the message.
TEST_F(Command, EachSharedInputGivesWhatIsExpected) {
  const std::string folder = STORED_DIR "/../../../shared/inputs";
  std::ifstream table(folder + "/EXPECTED.tsv");
  if (!table) GTEST_SKIP() << "there is no " << folder;
  std::string line;
  for (std::getline(table, line); std::getline(table, line);) {
    std::array<std::string, 4> cells;
    std::istringstream fields(line);
    for (std::string& cell : cells) std::getline(fields, cell, '\t');
    const auto& [file, arguments, lambda, says] = cells;
    if (file.ends_with("chain.csv")) break;  // The rest test the solver.
    const std::size_t verb = arguments.starts_with('-') ? 0 : arguments.find(' ');
    for (const int ranks : {0, 3}) {
      const Outcome outcome = shell(fmt::format(
          "(cd '{}' && {}{} {} {} --json)", folder, command(ranks),
          verb == 0 ? "evaluate" : arguments.substr(0, verb), file, arguments.substr(verb)));
      SCOPED_TRACE(fmt::format("{} on {} ranks\n{}", line, ranks, outcome.err));
      if (outcome.code == 0 && !lambda.starts_with("exit")) {
        EXPECT_NEAR(json::parse(outcome.out).at("lambda_final").get<double>() / std::stod(lambda),
                    1, 2e-6);
      } else {
        EXPECT_THAT(lambda, HasSubstr(fmt::format("exit {}", outcome.code)));
        EXPECT_THAT(outcome.err, HasSubstr(says));
      }
    }
  }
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

TEST_F(Command, AFileThatUnpacksToFarTooMuchIsRefusedInLittleMemory) {
  if (!kCanCapMemory) GTEST_SKIP();
  // 160 MiB of rows, which would take a gigabyte as edges.
  ASSERT_EQ(shell("yes '1 2' | head -c 4194304 | gzip -9 >part; "
                  "for i in $(seq 40); do cat part; done >rows.gz; tar -cf rows.tar rows.gz")
                .code,
            0);
  for (const char* call : {"{}info rows.gz", "{}info rows.tar", "cat rows.gz | {}info -"}) {
    const Outcome outcome =
        shell("ulimit -d 250000; " + fmt::format(fmt::runtime(call), command(0)));
    EXPECT_EQ(outcome.code, 3) << call;
    EXPECT_THAT(outcome.err, HasSubstr("unpacks to more than 200 times its size"));
  }
}

TEST_F(Command, ControlCharactersAreSpelledOutForTheTerminalAndKeptAsData) {
  const std::string red = "\x1b[31mred";
  write("net\x1b]0;x\a.csv",
        "source,target\n" + red +
            ",a\na,\"two\nlines\u009b\u202e\"\na,b\nb,\"two\nlines\u009b\u202e\"\n");
  write("bad\x9b.csv", "source,target,weight\na,b,1\nb,c,\x7f\u009b\n");
  const std::string solve = "solve net*.csv --grounded '" + red + "' -k 2 ";
  std::string shown;
  for (const auto& [arguments, code] : std::vector<std::pair<std::string, int>>{
           {solve + "--output '\x1b[2J.json'", 0},
           {"compare net*.csv --grounded '" + red + "' -k 1 --methods fast", 0},
           {"solve net*.csv --grounded '\x1b[32mred' -k 1", 2},
           {"info bad*.csv --weighted", 3},
           {"info '\x1b[1mmissing'", 3},
           {solve + "--method '\x1b[1m'", 2}}) {
    const Outcome outcome = run(arguments, 0);
    EXPECT_EQ(outcome.code, code) << outcome.err;
    shown += outcome.out + outcome.err;
  }
  // NOLINTNEXTLINE(misc-misleading-bidirectional): this mark is what must not be shown.
  for (const char* raw : {"\x1b", "\a", "\x7f", "\x9b", "\u202e", "two\n"})
    EXPECT_THAT(shown, Not(HasSubstr(raw)));
  EXPECT_THAT(shown, AllOf(HasSubstr(R"(Grounded  \x1b[31mred)"), HasSubstr(R"(two\x0alines)"),
                           HasSubstr(R"(bad\x9b.csv)"), HasSubstr(R"('\x1b[32mred')"),
                           HasSubstr(R"(net\x1b]0;x\x07.csv)")));
  EXPECT_THAT(run(solve + "--output -", 0).out, HasSubstr(red));
}

TEST_F(Command, PetscsCheckedAllocatorFindsNoFault) {
  for (const char* options : {"-malloc_debug", "-malloc_debug -on_error_mpiabort -malloc_dump"}) {
    const Outcome outcome = run(kSolve + "--quiet " + options, 2);
    EXPECT_EQ(outcome.code, 0);
    EXPECT_THAT(outcome.err, Not(testing::ContainsRegex("PETSC ERROR|orruption")));
  }
}

}  // namespace
}  // namespace groundwire::test
