#include "command/command.hpp"

namespace groundwire::test {
namespace {

TEST_F(Command, SolvesWritesAndEvaluatesAgain) {
  const Outcome solved = run(kSolve + "--output edges.csv --result result.json");
  ASSERT_EQ(solved.code, 0) << solved.err;
  EXPECT_THAT(solved.out, AllOf(HasSubstr("λ after"), HasSubstr("time units")));
  EXPECT_THAT(solved.err, AllOf(HasSubstr("3/3 edges"), Not(HasSubstr("\r"))));
  const json result = json::parse(read("result.json"));
  const Outcome evaluated =
      run("evaluate gen:road:3000 --random-grounded 2 --edges edges.csv --json --quiet", 3);
  EXPECT_EQ(evaluated.err, "");
  const json again = json::parse(evaluated.out);
  EXPECT_EQ(again["method"], "evaluate");
  EXPECT_EQ(again["settings"]["k"], 3);
  EXPECT_EQ(again["grounded"], result["grounded"]);
  EXPECT_NEAR(again["lambda_final"].get<double>() / result["lambda_final"].get<double>(), 1, 1e-6);
}

TEST_F(Command, KeepsEveryFieldOfVersion1) {
  const json stored = json::parse(std::ifstream(STORED_DIR "/result-v1.json"));
  const json now = json::parse(run("solve gen:road:100 --grounded 0,99 -k 2 --json").out);
  const json stored_fields = stored.flatten();
  const json fields = now.flatten();
  for (const auto& [pointer, value] : stored_fields.items()) {
    ASSERT_TRUE(fields.contains(pointer)) << pointer;
    EXPECT_STREQ(fields[pointer].type_name(), value.type_name()) << pointer;
  }
  EXPECT_NEAR(now["lambda_final"].get<double>() / stored["lambda_final"].get<double>(), 1, 1e-6);
}

TEST_F(Command, InfoDescribesTheWholeFile) {
  write("graph.txt", "a b\nb a\nc é\né d\n");
  const Outcome outcome = run("info graph.txt --json");
  const json info = json::parse(outcome.out);
  EXPECT_EQ(info["nodes"], 5);
  EXPECT_EQ(info["edges"], 3);
  EXPECT_EQ(info["components"], 2);
  EXPECT_EQ(info["largest_component"], 3);
  EXPECT_EQ(occurrences(outcome.err, "notice"), 1);
  EXPECT_THAT(info["questions"].dump(), HasSubstr("--undirected"));
  EXPECT_THAT(shell("cat graph.txt | " + command(0) + "info /dev/stdin").out, HasSubstr("3 nodes"));
}

TEST_F(Command, PetscShowsTheDefaultPathOnStderr) {
  const Outcome outcome = run(
      "solve -eps_view gen:road:3000 --random-grounded 2 -k 1 -log_view --json -eps_nonsense 3");
  EXPECT_TRUE(json::accept(outcome.out));
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("type: lobpcg"), HasSubstr("type: mg"), HasSubstr("type: mpiaij"),
                    HasSubstr("EPSSolve"), HasSubstr("GwCondense")));
  EXPECT_EQ(occurrences(outcome.err, "groundwire: warning"), 1);
  EXPECT_THAT(outcome.err, HasSubstr("option -eps_nonsense"));
}

TEST_F(Command, PetscOptionsOverrideOurs) {
  write("options", "-eps_type gd\n-st_pc_type gamg\n-eps_view\n");
  const Outcome outcome = run(kSolve + "-options_file options");
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_THAT(outcome.err,
              AllOf(HasSubstr("type: gd"), HasSubstr("type: gamg"), Not(HasSubstr("warning"))));
}

TEST_F(Command, WrongUsageExitsWith2) {
  expect_error("", 2, "name a command");
  expect_error("slove gen:road:9", 2, "'slove' is no command");
  expect_error(kSolve + "--colour", 2, "no option --colour");
  expect_error(kSolve + "--gain=2", 2, "not for solve; a new edge has --edge-weight");
  expect_error("evaluate gen:road:9 --grounded 0 -k 1", 2, "-k is for solve, leaders and compare");
  expect_error(kSolve + "--metod fast", 2, "did you mean --method?");
  expect_error(kSolve + "--method gready", 2, "did you mean greedy?");
  expect_error(kSolve + "-json", 2, "needs two dashes");
  expect_error(kSolve + "--json --output -", 2, "both go to stdout");
  expect_error(kSolve + "--epsilon tiny", 2, "--epsilon needs a number");
  expect_error(kSolve + "--output --json", 2, "--output needs a value");
  expect_error("solve gen:road:9 --grounded 0", 2, "-k is required");
  expect_error("solve gen:road:9 --grounded 0 -k 1.5", 2, "whole number");
  expect_error("solve gen:road:9 --grounded 0 -k -1", 2, "0 or more");
  expect_error("solve gen:road:9 --grounded -5 -k 1", 2, "'-5'");
  expect_error(kSolve + "-eps_type nonsense", 2, "nonsense");
  expect_error(kSolve + "-st_pc_type nonsense", 2, "nonsense");
  expect_error(kSolve + "-options_file absent", 2, "absent");
}

TEST_F(Command, CommonMistakesGetTheirRemedy) {
  write("names.csv", "\"Smith, J\",Jones\nJones,Müller\n");
  for (const auto& [arguments, remedy] : std::vector<std::pair<std::string, std::string>>{
           {"--json " + kSolve, "--json must come after the command solve"},
           {kSolve + "-o e.csv", "did you mean --output?"},
           {kSolve + "--format csv", "did you mean edges?"},
           {kSolve + "--format edges,mtx", "takes no 'edges,mtx'"},
           {kSolve + "--eps_monitor", "take one dash"},
           {kSolve + "--json out.json", "--result"},
           {kSolve + "--output no/e.csv", "create the folder"},
           {kSolve + "--quiet -log_veiw", "nothing used the PETSc option -log_veiw"},
           {"convert names.csv --output names.json", "'json' is not written"},
           {"evaluate names.csv --grounded 'Smith, J'", "needs double quotes"}}) {
    EXPECT_THAT(run(arguments, 0).err, HasSubstr(remedy));
  }
  EXPECT_THAT(run("solve names.csv --grounded '\"Smith, J\"' -k 1", 0).out,
              HasSubstr("1  Smith, J  Müller  1.0"));
}

TEST_F(Command, BadFilesExitWith3AndLeaveNoOutput) {
  write("graph.txt", "1 2\n2\n");
  expect_error("solve graph.txt --grounded 1 -k 0 --output edges.csv --result r.json", 3,
               "graph.txt, line 2");
  EXPECT_FALSE(exists("edges.csv") || exists("r.json"));
  expect_error("solve graph.txt --grounded 1 -k 0 --result no/r.json", 3,
               "cannot write 'no/r.json'");
  expect_error("solve graph.txt --grounded 1 -k 0 --output ./graph.txt", 2, "would overwrite");
}

TEST_F(Command, FilesOfPetscsOptionsAreCheckedBeforehand) {
  expect_error(kSolve + "-log_view :absent/log", 3, "cannot write 'absent/log'");
}

TEST_F(Command, ComparesAndWritesCurves) {
  const Outcome outcome =
      run("compare gen:road:400 --random-grounded 2 -k 4 --trials 2 --csv curves.csv --result "
          "all.json");
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("of the best"), HasSubstr("standard deviation"),
                                 HasSubstr("Left out: optimum")));
  const json results = json::parse(read("all.json"))["results"];
  ASSERT_EQ(results.size(), 20);
  EXPECT_EQ(results[19]["trial"], 2);
  EXPECT_EQ(results[19]["curve"][3]["lambda"], results[19]["lambda_final"]);
  EXPECT_TRUE(results[2]["guarantee"].is_null() && results[2].contains("guarantee_note"));
  EXPECT_EQ(occurrences(read("curves.csv"), "\n"), 1 + 20 * 5);
}

TEST_F(Command, CertifiesInWordsAndWritesTheEigenvector) {
  write("graph.csv", "from,to,weight\nplant,=b,2\n=b,c,4\nc,\"d,e\",1\n");
  const Outcome outcome = run(
      "solve graph.csv --invert-weights --grounded plant -k 1 --certify --eigenvector u.csv", 3);
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("Proven: no 1 edge from grounded nodes can do more than"));
  EXPECT_THAT(read("u.csv"),
              testing::MatchesRegex("node,eigenvector,score\n'=b,.*\nc,.*\n\"d,e\",.*\n"));
}

TEST_F(Command, NoConvergenceExitsWith4) {
  expect_error(kSolve + "-eps_max_it 1", 4, "did not converge");
}

TEST_F(Command, AFullDiskCostsNoOtherOutput) {
  const Outcome outcome = run(kSolve + "--output /dev/full --result result.json");
  EXPECT_EQ(outcome.code, 3);
  EXPECT_THAT(outcome.out, HasSubstr("λ after"));
  EXPECT_TRUE(json::accept(read("result.json")));
  EXPECT_EQ(run(kSolve + ">/dev/full", 0).code, 3);
}

TEST_F(Command, RunsWithoutALauncherDoNotDisturbEachOther) {
  const Outcome outcome = shell("seq 60 | TMPDIR=$PWD xargs -P 6 -I @ " + command(0) +
                                "info gen:road:9 >/dev/null && ls");
  EXPECT_EQ(outcome.code, 0) << outcome.err;
  // Open MPI 5 leaves a folder of its own.
  EXPECT_THAT(outcome.out, Not(HasSubstr("groundwire")));
}

TEST_F(Command, HelpIsPrintedOnce) {
  EXPECT_EQ(occurrences(run("solve --help", 3).out, "Pick k new edges"), 1);
  EXPECT_THAT(run("help solve", 0).out, HasSubstr("--certify"));
  EXPECT_THAT(run("--version", 0).out, AllOf(testing::StartsWith("groundwire 0."),
                                             HasSubstr("SLEPc 3."), HasSubstr("-bit indices")));
}

TEST_F(Command, ATerminalGetsAProgressBar) {
  if (shell("command -v script").code != 0) GTEST_SKIP() << "there is no script command";
  for (const int ranks : {0, 2}) {
    // These launchers get lines.
    if (ranks > 0 && (launcher_sets("PRTE_LAUNCHED") || is_mpich())) continue;
    EXPECT_THAT(
        shell(fmt::format("TERM=xterm script -qec \"{}{}\" /dev/null", command(ranks), kSolve)).out,
        HasSubstr("#####] 3/3"));
  }
}

TEST_F(Command, ProgressOnATerminalStaysOutOfARedirectedResult) {
  if (shell("command -v script").code != 0) GTEST_SKIP() << "there is no script command";
  const Outcome outcome = shell(
      fmt::format("TERM=xterm script -qec \"{}{}--json >result\" /dev/null", command(2), kSolve));
  EXPECT_THAT(outcome.out, HasSubstr("3/3"));
  EXPECT_TRUE(json::accept(read("result")));
}

TEST_F(Command, UnderOpenMpi5TheResultComesLast) {
  if (is_mpich()) GTEST_SKIP() << "MPICH does not start under the variable that imitates it";
  const Outcome outcome =
      shell("PRTE_LAUNCHED=1 " + command(0) + kSolve + "--json -log_view -eps_nonsense 2>&1");
  const std::size_t start = outcome.out.find("{\n  \"format_version");
  ASSERT_NE(start, std::string::npos);
  EXPECT_THAT(outcome.out.substr(0, start), AllOf(HasSubstr("EPSSolve"), HasSubstr("warning")));
  EXPECT_TRUE(json::accept(outcome.out.substr(start)));
}

}  // namespace
}  // namespace groundwire::test
