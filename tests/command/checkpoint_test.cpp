// Runs that are stopped, killed or starved, and what the next run makes of their checkpoints.
#include <csignal>
#include <random>

#include "command/command.hpp"

namespace groundwire::test {
namespace {

std::string saving(int k, const std::string& problem = "gen:road:3000 --random-grounded 3") {
  return fmt::format("solve {} -k {} --checkpoint saved --json --quiet ", problem, k);
}

// It would go on for minutes.
const std::string kEndless = saving(8000);

// Each edge's two ends and nothing else.
json ends_in(const json& result) {
  json ends = json::array();
  for (const json& edge : result.at("added"))
    ends.push_back({edge.at("source"), edge.at("target")});
  return ends;
}

json first_of(const json& list, std::size_t count) {
  return {list.begin(), list.begin() + static_cast<std::ptrdiff_t>(std::min(count, list.size()))};
}

class Checkpoint : public Command {
 protected:
  [[nodiscard]] json saved_steps() const {
    const std::string text = read("saved");
    json steps = json::parse(text.substr(text.find('\n'))).at("steps");
    for (json& step : steps) step = first_of(step, 2);
    return steps;
  }

  void expect_refusal(const std::string& arguments, int code, const std::string& part,
                      int ranks = 0) const {
    const std::string before = read("saved");
    const Outcome outcome = run(arguments, ranks);
    EXPECT_EQ(outcome.code, code) << arguments;
    EXPECT_EQ(outcome.out, "");
    EXPECT_EQ(occurrences(outcome.err, "groundwire: error: "), 1) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr(part));
    EXPECT_EQ(read("saved"), before);
  }
};

TEST_F(Checkpoint, ASignalToOneRankStopsAllAndOtherRanksGoOn) {
  const Outcome stopped = disturb(kEndless, 2, "kill -USR1 $(cat pid1)");
  ASSERT_EQ(stopped.code, 75) << stopped.err;
  const json before = ends_in(json::parse(stopped.out));
  const auto count = static_cast<int>(before.size());
  EXPECT_EQ(saved_steps().size(), count);

  const json after = finish(saving(count + 5) + "--output edges.csv", 3);
  EXPECT_EQ(after.at("resumed_edges"), count);
  EXPECT_EQ(after.at("added").size(), count + 5);
  EXPECT_EQ(first_of(ends_in(after), count), before);
  const json again = finish("evaluate gen:road:3000 --random-grounded 3 --edges edges.csv --json");
  EXPECT_NEAR(after.at("lambda_final").get<double>() / again.at("lambda_final").get<double>(), 1,
              2e-6);
}

TEST_F(Checkpoint, ASignalWhileReadingStopsAfterTheFirstEdgeOrIsIgnored) {
  // Opening the pipe waits until the command is reading.
  const std::string feed =
      "timeout 60 sh -c '{ kill -USR1 $(cat pid0); seq 99 | awk \"{ print \\$1, \\$1 + 1 }\"; } "
      ">pipe'";
  ASSERT_EQ(shell("mkfifo pipe").code, 0);
  const Outcome stopped = disturb(saving(5, "pipe --grounded 1"), 0, feed, "true");
  ASSERT_EQ(stopped.code, 75) << stopped.err;
  EXPECT_EQ(saved_steps().size(), 1);

  const Outcome ignored = disturb("solve pipe --grounded 1 -k 5 --json", 0, feed, "true");
  ASSERT_EQ(ignored.code, 0) << ignored.err;
  EXPECT_EQ(json::parse(ignored.out).at("added").size(), 5);
}

TEST_F(Checkpoint, KillsAtRandomMomentsLoseNoSavedEdge) {
  std::mt19937 random(1);
  json steps = json::array();
  for (int round = 0; round < 10; ++round) {
    // Half of the kills fall into the start or the resuming, and half just after a save.
    const std::string condition = round % 2 == 0 ? "[ saved -nt pid0 ]" : "true";
    const Outcome killed =
        disturb(kEndless, 0, fmt::format("sleep 0.{:03}; kill -KILL $(cat pid0)", random() % 150),
                fmt::format("[ -s pid0 ] && {}", condition));
    ASSERT_EQ(killed.code, 128 + SIGKILL) << killed.err;
    const json now = saved_steps();
    ASSERT_EQ(first_of(now, steps.size()), steps) << round;
    steps = now;
  }
  const json result = finish(saving(static_cast<int>(steps.size()) + 1), 2);
  EXPECT_EQ(result.at("resumed_edges"), steps.size());
  EXPECT_EQ(first_of(saved_steps(), steps.size()), steps);
}

TEST_F(Checkpoint, EveryStepwiseMethodGoesOnAsIfNeverStopped) {
  const std::string problem = "gen:social:150 --random-grounded 2 --method ";
  for (const char* method : {"fast", "greedy", "degree", "eigenvector", "betweenness", "closeness",
                             "k-center", "eigen-approx"}) {
    const json whole = finish(saving(6, problem + method));
    ASSERT_EQ(shell("rm saved").code, 0);
    EXPECT_EQ(finish(saving(3, problem + method)).at("resumed_edges"), 0);
    const json resumed = finish(saving(6, problem + method));
    EXPECT_EQ(resumed.at("resumed_edges"), 3) << method;
    EXPECT_EQ(ends_in(resumed), ends_in(whole)) << method;
    ASSERT_EQ(shell("rm saved").code, 0);
  }
}

TEST_F(Checkpoint, RefineKeepsItsBestDesign) {
  const std::string problem = "gen:road:3000 --random-grounded 3 --method refine";
  // A few edges would settle before a slow disk has let a sweep be saved.
  const Outcome stopped = disturb(saving(100, problem) + "--sweeps 1000000000", 0,
                                  "kill -USR1 $(cat pid0)", "grep -qs 'sweeps\":[1-9][0-9]' saved");
  ASSERT_EQ(stopped.code, 75) << stopped.err;
  EXPECT_THAT(read("saved"), testing::ContainsRegex("\"sweeps\":[1-9][0-9]"));
  const double reached = json::parse(stopped.out).at("lambda_final");
  for (const int k : {100, 102}) {
    const json resumed = finish(saving(k, problem) + "--sweeps 1", 2);
    EXPECT_EQ(resumed.at("resumed_edges"), 100);
    EXPECT_EQ(resumed.at("added").size(), k);
    EXPECT_GE(resumed.at("lambda_final"), reached * (1 - 2e-6));
  }
}

TEST_F(Checkpoint, ALowerTargetGivesAFreshRunsAnswerAndKeepsTheSavedEdges) {
  for (const std::string method : {"refine", "fast"}) {
    const std::string problem = "gen:road:400 --grounded 0 --method " + method;
    const json high = finish(saving(200, problem) + "--target 0.02");
    const std::string before = read("saved");
    const json low = finish(saving(200, problem) + "--target 0.005");
    EXPECT_EQ(read("saved"), before);
    EXPECT_LT(low.at("added").size(), high.at("added").size());
    EXPECT_EQ(ends_in(finish(saving(200, problem) + "--target 0.02")), ends_in(high));
    ASSERT_EQ(shell("rm saved").code, 0);
    EXPECT_EQ(ends_in(finish(saving(200, problem) + "--target 0.005")), ends_in(low));
    EXPECT_EQ(ends_in(finish(saving(200, problem) + "--target 0.02")), ends_in(high));
    ASSERT_EQ(shell("rm saved").code, 0);
  }
}

TEST_F(Checkpoint, RefineUnderOtherLimitsDoesAsWellAsAFreshRun) {
  const std::string problem = "gen:road:900 --random-grounded 3 --method refine";
  const double fresh = finish(saving(12, problem)).at("lambda_final");
  for (const std::string& earlier : {saving(5, problem), saving(12, problem) + "--sweeps 1"}) {
    ASSERT_EQ(shell("rm saved").code, 0);
    EXPECT_LT(finish(earlier).at("lambda_final"), fresh);
    EXPECT_GE(finish(saving(12, problem)).at("lambda_final"), fresh * (1 - 2e-6));
  }
}

TEST_F(Checkpoint, ASmallerEpsilonSolvesTheSavedStepsAgain) {
  const std::string problem = "gen:road:30000 --random-grounded 3";
  ASSERT_EQ(finish(saving(4, problem) + "--epsilon 0.5").at("added").size(), 4);
  const json resumed = finish(saving(4, problem) + "--epsilon 1e-8 --output edges.csv").at("added");
  const json exact =
      finish("evaluate " + problem + " --edges edges.csv --epsilon 1e-8 --json").at("added");
  for (std::size_t step = 0; step < 4; ++step)
    EXPECT_NEAR(resumed[step].at("lambda").get<double>() / exact[step].at("lambda").get<double>(),
                1, 2e-8);
}

TEST_F(Command, AnOrderingForALargerLambdaServesTheLaterRunsToo) {
  const Outcome outcome =
      run("compare gen:grid3d:1000 --grounded 0 -k 12 --edge-weight 1e3 --methods fast,refine "
          "--sweeps 1 -log_view",
          0);
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_THAT(outcome.err, testing::ContainsRegex("GwSymbolic +[2-7] 1"));
}

TEST_F(Checkpoint, ProvenStepsAreNotSolvedAgain) {
  const json before = finish(saving(3)).at("added");
  EXPECT_EQ(finish(saving(3)).at("added")[0].at("iterations"), before[0].at("iterations"));
}

TEST_F(Command, MethodsAndProofsShareOneSymbolicElimination) {
  for (const std::string work : {"solve --method refine", "compare --methods fast,refine,greedy"}) {
    const Outcome outcome =
        run(work + " gen:road:3000 --random-grounded 5 -k 4 --certify -log_view", 2);
    ASSERT_EQ(outcome.code, 0) << outcome.err;
    EXPECT_THAT(outcome.err, testing::ContainsRegex("GwSymbolic +1 1"));
    EXPECT_THAT(outcome.err, testing::ContainsRegex("GwDissectCore +1 1"));
  }
}

TEST_F(Checkpoint, AnotherProblemsIsRefusedAndLeftAlone) {
  ASSERT_EQ(finish(saving(3)).at("added").size(), 3);
  expect_refusal(saving(5, "gen:road:3000:2 --random-grounded 3"), 2, "another graph", 3);
  expect_refusal(saving(5) + "--seed 2", 2, "other grounded nodes");
  expect_refusal(saving(5) + "--method degree", 2, "another method");
  expect_refusal(saving(5) + "--edge-weight 2", 2, "another edge weight");
  expect_refusal(saving(2), 2, "raise k");
}

TEST_F(Checkpoint, ACutOrCorruptedOneIsNeverTrusted) {
  ASSERT_EQ(finish(saving(3)).at("added").size(), 3);
  const std::string whole = read("saved");
  std::vector<std::string> spoilt = {"", whole.substr(0, whole.find('\n') + 1),
                                     whole.substr(0, whole.size() - 1), whole + whole,
                                     std::string(whole.size(), '\0')};
  std::mt19937 random(2);
  for (int round = 0; round < 6; ++round) {
    spoilt.push_back(whole.substr(0, random() % whole.size()));
    char& byte = spoilt.emplace_back(whole)[random() % whole.size()];
    byte = static_cast<char>(byte ^ (1 << (random() % 8)));
  }
  for (std::size_t i = 0; i < spoilt.size(); ++i) {
    SCOPED_TRACE(spoilt[i]);
    write("saved", spoilt[i]);
    expect_refusal(saving(5), 3, "damaged", i == 0 ? 2 : 0);
  }
}

TEST_F(Checkpoint, AFullDiskLeavesTheLastOneWhole) {
  const std::string with_small_disk =
      "unshare -rm sh -c 'mount -t tmpfs -o size=16k small disk && . ./steps.sh'";
  write("steps.sh", "");
  if (shell("mkdir disk && " + with_small_disk).code != 0)
    GTEST_SKIP() << "this user may not mount a small disk";
  ASSERT_EQ(finish(saving(3)).at("added").size(), 3);
  const std::string before = read("saved");
  // Open MPI keeps its files in a folder for each user id, and in the namespace that id is root's.
  write("steps.sh", fmt::format("cp saved disk; cd disk; cat /dev/zero >rest 2>/dev/null\n"
                                "TMPDIR=$OLDPWD {}{}\n"
                                "code=$?; cp saved ..; ls -A >../listing; exit $code\n",
                                command(2), saving(6)));
  const Outcome outcome = shell(with_small_disk);
  EXPECT_EQ(outcome.code, 3);
  EXPECT_EQ(occurrences(outcome.err, "No space left"), 1) << outcome.err;
  EXPECT_EQ(read("listing"), "rest\nsaved\n");
  EXPECT_EQ(read("saved"), before);
}

TEST_F(Checkpoint, TheJobEndsWhenARankDies) {
  const Outcome outcome = disturb(kEndless, 3, "kill -KILL $(cat pid1)");
  EXPECT_EQ(outcome.code, is_mpich() ? SIGKILL : 128 + SIGKILL) << outcome.err;
  const auto count = static_cast<int>(saved_steps().size());
  EXPECT_EQ(finish(saving(count + 1)).at("resumed_edges"), count);
}

TEST_F(Checkpoint, TheJobEndsWhenOneRankRunsOutOfMemory) {
  if (!kCanCapMemory) GTEST_SKIP();
  const Outcome outcome = disturb(saving(5, "gen:road:4000000 --random-grounded 3"), 2, ":", "true",
                                  "[ $rank = 1 ] || ulimit -d 250000");
  EXPECT_EQ(outcome.code, 1);
  EXPECT_EQ(occurrences(outcome.err, "memory ran out"), 1) << outcome.err;
}

TEST_F(Checkpoint, TheFirstVersionStillResumes) {
  ASSERT_EQ(shell(fmt::format("cp '{}/checkpoint-v1.txt' saved", STORED_DIR)).code, 0);
  const json steps = saved_steps();
  EXPECT_EQ(finish(saving(5), 2).at("resumed_edges"), 3);
  EXPECT_EQ(first_of(saved_steps(), 3), steps);
}

// Open MPI 4 under a real srun is in tests/slurm. This is what other MPI libraries do.
TEST_F(Command, SeparateCopiesUnderSrunAreRefused) {
  const Outcome outcome = shell("SLURM_STEP_NUM_TASKS=4 PMI_RANK=0 " + command(0) + kSolve);
  EXPECT_EQ(outcome.code, 2);
  EXPECT_THAT(outcome.err, HasSubstr("4 separate copies"));
  EXPECT_EQ(shell("SLURM_STEP_NUM_TASKS=4 " + command(1) + kSolve).code, 0);
}

}  // namespace
}  // namespace groundwire::test
