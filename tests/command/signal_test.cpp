// Runs that get Ctrl-C or SIGTERM. Each would go on for minutes, and is signalled when its log
// shows that it has come far enough.
#include <csignal>

#include "command/command.hpp"

namespace groundwire::test {
namespace {

using testing::ContainsRegex;

const std::string kNetwork = " gen:road:3000 --random-grounded 3 ";
const std::string kFiles = "--result r.json --output e.csv --report r.html ";
// A few edges would settle before the signal comes.
const std::string kEndlessSearch = "-k 100 --sweeps 1000000000 ";
const std::string kRefine = "solve" + kNetwork + "--method refine " + kEndlessSearch;
const std::string kIsSweeping = "grep -qs 'sweep [1-9][0-9]' .err";
constexpr int kInterrupted = 128 + SIGINT;
constexpr int kTerminated = 128 + SIGTERM;

class Signal : public Command {
 protected:
  [[nodiscard]] double true_lambda() const {
    return finish("evaluate" + kNetwork + "--edges e.csv --json").at("lambda_final");
  }

  /// With rank 1 frozen, rank 0 can confirm nothing. It gets SIGTERM, and SIGINT as soon as the
  /// shell's `condition` holds.
  [[nodiscard]] Outcome interrupt_while_stuck(const std::string& arguments,
                                              const std::string& condition) const {
    return disturb(arguments, 2,
                   fmt::format("kill -STOP $(cat pid1); kill -TERM $(cat pid0); "
                               "until {} || ! kill -0 $job; do sleep 0.005; done; "
                               "kill -INT $(cat pid0); kill -CONT $(cat pid1)",
                               condition),
                   kIsSweeping);
  }
};

TEST_F(Signal, TheBestDesignGoesToAllOutputs) {
  struct Case {
    const char* kill;
    int ranks;
    const char* more;
    int code;
  };
  for (const auto& [kill, ranks, more, code] :
       {Case{"kill -INT $(cat pid0)", 0, "", kInterrupted},
        Case{"kill -TERM $(cat pid0)", 0, "--checkpoint saved", kTerminated},
        Case{"kill -HUP $(cat pid0)", 0, "", 128 + SIGHUP},
        Case{"kill -TERM $(cat pid2)", 3, "", kTerminated}}) {
    SCOPED_TRACE(kill);
    ASSERT_EQ(shell("rm -f r.* e.csv v.csv x.graphml").code, 0);
    const Outcome outcome =
        disturb(kRefine + kFiles + "--eigenvector v.csv --export x.graphml " + more, ranks, kill,
                kIsSweeping);
    ASSERT_EQ(outcome.code, code) << outcome.err;
    const json result = json::parse(read("r.json"));
    EXPECT_EQ(result.at("cancelled"), true);
    EXPECT_EQ(result.at("added").size(), 100);
    EXPECT_GE(result.at("lambda_final"), true_lambda() * (1 - 2e-6));
    EXPECT_EQ(occurrences(outcome.out, "refine, stopped early"), 1);
    EXPECT_THAT(read("r.html"), HasSubstr("was stopped after 100 edges"));
    EXPECT_EQ(occurrences(read("v.csv"), "\n"), 1 + 3000 - 3);
    EXPECT_THAT(read("x.graphml"),
                AllOf(HasSubstr(R"(<data key="cancelled">true)"), HasSubstr("</graphml>")));
  }
  EXPECT_TRUE(exists("saved"));
}

TEST_F(Signal, TheDesignIsWrittenBeforeItIsConfirmedAndASecondSignalEndsTheRun) {
  const Outcome outcome = interrupt_while_stuck(kRefine + kFiles, "grep -qs 'a rank' .out");
  EXPECT_EQ(outcome.code, kInterrupted) << outcome.err;
  const json result = json::parse(read("r.json"));
  EXPECT_EQ(result.at("cancelled"), true);
  EXPECT_THAT(outcome.out, HasSubstr("stopped early"));
  EXPECT_THAT(read("r.html"), HasSubstr("was stopped after"));
  const double shown = result.at("lambda_final");
  const double lambda = true_lambda();
  EXPECT_GE(shown, lambda * (1 - 2e-6));
  // Which design was at hand depends on the pace.
  if (result.at("confirmed_to").is_null()) {
    EXPECT_THAT(outcome.out, AllOf(ContainsRegex("λ +at most"), Not(HasSubstr("λ after  "))));
  } else {
    EXPECT_LE(shown, lambda * (1 + result.at("confirmed_to").get<double>()));
  }
}

TEST_F(Signal, CompareKeepsItsFinishedRuns) {
  const std::string compare =
      "compare" + kNetwork + kEndlessSearch + "--methods fast,refine --result r.json --csv c.csv";
  const Outcome outcome = disturb(compare, 0, "kill -INT $(cat pid0)", "grep -qs refine: .err");
  ASSERT_EQ(outcome.code, kInterrupted) << outcome.err;
  const json comparison = json::parse(read("r.json"));
  EXPECT_EQ(comparison.at("cancelled"), true);
  EXPECT_EQ(comparison.at("results").at(0).at("cancelled"), false);
  EXPECT_EQ(comparison.at("results").at(1).at("cancelled"), true);
  EXPECT_THAT(outcome.out, HasSubstr("refine (stopped"));
  EXPECT_THAT(read("c.csv"), HasSubstr("fast,1,100,"));
}

TEST_F(Signal, EvaluateKeepsItsFirstSteps) {
  std::string edges;
  for (int edge = 0; edge < 100'000; ++edge) edges += fmt::format("0 {}\n", 1 + edge % 2999);
  write("many", edges);
  const Outcome outcome = disturb("evaluate gen:road:3000 --grounded 0 --edges many --json", 0,
                                  "kill -TERM $(cat pid0)", "grep -qs 'λ = ' .err");
  ASSERT_EQ(outcome.code, kTerminated) << outcome.err;
  EXPECT_EQ(json::parse(outcome.out).at("cancelled"), true);
}

TEST_F(Signal, WhileReadingItEndsTheRunAndLeavesOldOutputsAlone) {
  write("e.csv", "old");
  ASSERT_EQ(shell("mkfifo pipe").code, 0);
  // Opening the pipe waits until the command is reading. It stays open, so the reading never ends.
  const Outcome outcome = disturb("solve pipe --grounded 1 -k 5 --output e.csv", 0,
                                  "exec 3>pipe; kill -INT $(cat pid0)", "true");
  EXPECT_EQ(outcome.code, kInterrupted);
  EXPECT_EQ(outcome.out, "");
  EXPECT_EQ(read("e.csv"), "old");
}

TEST_F(Signal, AJobScriptWaitsForTheDesignAndDoesNotRequeueItself) {
  if (is_mpich()) GTEST_SKIP() << "the script starts whichever mpirun is on the path";
  write("site.sh", fmt::format("program_folder=$(dirname '{}')\n", COMMAND_PATH));
  write("job.sh", "set -euo pipefail\nsource '" STORED_DIR
                  "/../../jobs/common.sh'\nrun_across_restarts solve job \"$@\"\n");
  const Outcome outcome = shell(
      fmt::format("GROUNDWIRE_SITE=site.sh bash job.sh {} --method refine {} & job=$!; "
                  "until {} || ! kill -0 $job; do sleep 0.005; done; kill -TERM $job; wait $job",
                  kNetwork, kEndlessSearch, kIsSweeping));
  EXPECT_EQ(outcome.code, kTerminated) << outcome.err;
  EXPECT_THAT(outcome.err, Not(HasSubstr("requeueing")));
  EXPECT_EQ(json::parse(read("job.json")).at("cancelled"), true);
}

TEST_F(Signal, InsideMetisItIsNoError) {
  if (!kCanPreload) GTEST_SKIP();
  const Outcome outcome =
      disturb(kRefine, 0, ":", "true",
              "export TERMINATE_IN_METIS=1 LD_PRELOAD='" TERMINATE_IN_METIS_PATH "'");
  EXPECT_EQ(outcome.code, kTerminated);
  EXPECT_THAT(outcome.err, Not(HasSubstr("error")));
}

}  // namespace
}  // namespace groundwire::test
