// Every option of solve and leaders either makes another problem, whose checkpoint is refused, or
// leaves the problem as it is. A new option fails this test until it has a row in the table.
#include <map>
#include <regex>
#include <set>

#include "command/command.hpp"

namespace groundwire::test {
namespace {

enum class Problem { same, other };

struct Change {
  Problem problem;
  std::string before;  // The command that writes the checkpoint.
  std::string after;   // The command that finds it.
};

const std::string kPlain = "solve mutual.csv --grounded 0 ";
const std::string kLines = kPlain + "--candidate-edges lines.csv ";
const std::string kArcs = "solve ring.csv --grounded 0 --directed ";
const std::string kNumbers = "solve numbers.csv --grounded 0 ";
const std::string kThird = "solve third.txt --grounded 0 ";
const std::string kApart = "solve apart.txt --grounded 0 ";
const std::string kLeaders = "leaders mutual.csv --grounded 0 --method fast ";

Change same(const std::string& more, const std::string& command = kPlain) {
  return {Problem::same, command, command + more};
}

Change other(const std::string& more, const std::string& command = kPlain) {
  return {Problem::other, command, command + more};
}

Change other(const std::string& first, const std::string& second, const std::string& command) {
  return {Problem::other, command + first, command + second};
}

const std::multimap<std::string, Change> kChanges = {
    {"--grounded", other("0", "1", "solve mutual.csv --grounded ")},
    {"--grounded-file", other("--grounded 0", "--grounded-file nodes.txt", "solve mutual.csv ")},
    {"--random-grounded", other("1", "2", "solve mutual.csv --random-grounded ")},
    {"--grounded-generators", other("--grounded 2", "--grounded-generators", "solve case.m ")},
    {"--seed", other("--seed 2", "solve mutual.csv --random-grounded 2 ")},
    {"--largest-component", other("--all-components", "--largest-component", kApart)},
    {"--reached-only", other("--all-components", "--reached-only", kApart)},
    {"--all-components", other("--largest-component", "--all-components", kApart)},

    {"--method", other("--method greedy")},
    {"--edges", other("--edges lines.csv")},
    {"--candidates", other("--candidates nodes.txt")},
    {"--candidates", other("prices.csv", "dear.csv", kPlain + "--budget 9 --candidates ")},
    {"--candidate-edges", other("--candidate-edges lines.csv")},
    {"--candidate-edges", other("lines.csv", "heavy.csv", kPlain + "--candidate-edges ")},
    {"--candidate-edges",
     other("lines.csv", "turned.csv", kPlain + "--directed --candidate-edges ")},
    {"--list-weight", other("--list-weight none", kPlain + "--candidate-edges heavy.csv ")},
    {"--cost", other("--cost none", kPlain + "--budget 9 --candidates prices.csv ")},
    {"--any-edge", other("--any-edge")},
    {"--max-per-node", other("--max-per-node 1", "solve mutual.csv --grounded 0,1 ")},
    {"--max-per-node", other("--max-per-node 1", kLines)},
    {"--edge-weight", other("--edge-weight 2")},
    {"--edge-weight", other("--edge-weight 2", kLines)},
    {"--gain", other("--gain 1", kLeaders)},
    {"--gain", other("1", "2", kLeaders + "--gain ")},
    {"--gain", {Problem::other, kPlain, kLeaders + "--gain 1"}},
    {"--objective", other("--objective trace")},
    {"--masses", other("--masses masses.csv --other-masses 1")},
    {"--other-masses", other("1", "0", kPlain + "--masses masses.csv --other-masses ")},
    {"--outage-edges", other("--outage-edges circuits.csv",
                             "solve ring.csv --undirected --grounded 0 --objective worst-outage ")},
    {"--loop-closures", other("--loop-closures", "solve laps.g2o --grounded 0 ")},

    {"--directed", other("--directed")},
    {"--directed", other("--directed", kLines)},
    {"--directed", other("--directed", "", kLines)},
    {"--undirected", other("--directed", "--undirected", "solve ring.csv --grounded 0 ")},
    {"--reverse", other("--reverse", kArcs)},
    {"--columns", other("--columns 2,1", kArcs)},
    {"--unweighted", other("--weighted", "--unweighted", kThird)},
    {"--weighted", other("--invert-weights", "--weighted", kThird)},
    {"--invert-weights", other("--weighted", "--invert-weights", kThird)},
    {"--weight", other("length", "x", kNumbers + "--weight ")},
    {"--repeats", other("merge", "add", "solve repeats.txt --grounded 0 --repeats ")},
    {"--labels", other("--labels name", "solve named.gml --grounded 0 ")},
    // These change only how the same network is spelled.
    {"--absolute-weights",
     {Problem::same, kThird + "--weighted",
      "solve signed.txt --grounded 0 --weighted --absolute-weights"}},
    {"--format", same("--format edges")},
    {"--header", same("--header")},
    {"--no-header", same("--no-header", kThird + "--weighted ")},
    {"--no-diagonal", same("--no-diagonal", "solve laplacian.mtx --grounded 1 ")},
    {"--comments", same("--comments")},
    {"--no-comments", same("--no-comments")},
    {"--encoding", same("--encoding latin1")},

    // Limits, which a run may raise.
    {"-k", same("")},
    {"--budget", same("--budget 5")},
    {"--target", same("--target 100")},
    {"--sweeps", same("--sweeps 2", kPlain + "--method refine ")},

    {"--epsilon", same("--epsilon 1e-5")},
    {"--eigensolver", same("--eigensolver krylov-schur")},
    {"--preconditioner", same("--preconditioner jacobi")},
    {"--no-condense", same("--no-condense")},
    {"--certify", same("--certify")},
    {"--frontier", same("--frontier 2")},
    {"--explain", same("--explain")},
    {"--sources", same("--sources nearest")},
    {"--coordinates", same("--coordinates places.csv")},
};

// They say where the result goes.
const std::set<std::string> kOutputs = {"--help",       "--json",   "--result",      "--quiet",
                                        "--report",     "--output", "--eigenvector", "--export",
                                        "--checkpoint", "--title"};

class Fingerprint : public Command {
 protected:
  void SetUp() override {
    Command::SetUp();
    std::map<std::string, std::string> files = {
        {"mutual.csv", "source,target\n"},
        {"ring.csv", "source,target\n7,0\n"},
        {"numbers.csv", "source,target,length,x\n"},
        {"places.csv", "node,x,y\n7,7,1\n"},
        {"repeats.txt", "2 3\n"},
        {"apart.txt", "20 21\n"},
        {"named.gml", "graph [ node [ id 0 label \"0\" ]\n"},
        {"laplacian.mtx",
         "%%MatrixMarket matrix coordinate real symmetric\n4 4 7\n"
         "1 1 1\n2 2 2\n3 3 2\n4 4 1\n2 1 -1\n3 2 -1\n4 3 -1\n"},
        {"masses.csv", "node,mass\n3,2\n"},
        {"circuits.csv", "source,target\n3,4\n"},
        {"nodes.txt", "3\n5\n6\n"},
        {"prices.csv", "node,cost\n3,1\n5,2\n6,2\n"},
        {"dear.csv", "node,cost\n3,1\n5,2\n6,3\n"},
        {"lines.csv", "source,target\n1,5\n1,7\n2,6\n"},
        {"turned.csv", "source,target\n1,5\n1,7\n6,2\n"},
        {"heavy.csv", "source,target,weight\n1,5,1\n1,7,1\n2,6,2\n"}};
    for (int node = 0; node < 7; ++node) {
      const auto row = [&](const char* name, const char* format) {
        files[name] += fmt::format(fmt::runtime(format), node, node + 1, node + 2);
      };
      row("mutual.csv", "{0},{1}\n{1},{0}\n");
      row("ring.csv", "{0},{1}\n");
      row("numbers.csv", "{0},{1},{2}.5,0.{2}\n");
      row("places.csv", "{0},{0},0\n");
      row("repeats.txt", "{0} {1}\n");
      row("apart.txt", "{0} {1}\n");
      row("third.txt", "{0} {1} {2}.5\n");
      row("signed.txt", "{0} {1} -{2}.5\n");
      row("named.gml", "node [ id {1} label \"n{1}\" ] edge [ source {0} target {1} ]\n");
    }
    files["named.gml"] += "]\n";
    for (const auto& [name, text] : files) write(name, text);
    ASSERT_EQ(shell("cp '" STORED_DIR "/../../docs/examples/valley.m' case.m").code, 0);
    ASSERT_EQ(shell("cp '" STORED_DIR "/../../docs/examples/laps.g2o' .").code, 0);
  }

  [[nodiscard]] Outcome save(const std::string& command) const {
    return run(command + " -k 2 --checkpoint saved --json --quiet", 0);
  }

  /// What the command writes where it finds no checkpoint.
  const std::string& checkpoint_of(const std::string& command) {
    const auto [place, is_new] = checkpoints_.try_emplace(command);
    if (is_new) {
      EXPECT_EQ(shell("rm -f saved").code, 0);
      const Outcome outcome = save(command);
      EXPECT_EQ(outcome.code, 0) << outcome.err;
      place->second = read("saved");
    }
    return place->second;
  }

  void expect_outcome(const Change& change) {
    SCOPED_TRACE(change.before + ", then " + change.after);
    const std::string& checkpoint = checkpoint_of(change.before);
    write("saved", checkpoint);
    const Outcome outcome = save(change.after);
    if (change.problem == Problem::same) {
      ASSERT_EQ(outcome.code, 0) << outcome.err;
      EXPECT_EQ(json::parse(outcome.out).at("resumed_edges"), 2);
      return;
    }
    EXPECT_EQ(outcome.code, 2);
    EXPECT_THAT(outcome.err, HasSubstr("this checkpoint is of"));
    EXPECT_EQ(read("saved"), checkpoint);
  }

 private:
  std::map<std::string, std::string> checkpoints_;
};

TEST_F(Fingerprint, EveryOptionHasARow) {
  std::set<std::string> known = kOutputs;
  for (const auto& [option, change] : kChanges) known.insert(option);
  const std::string help = run("solve --help", 0).out + run("leaders --help", 0).out;
  const std::regex option(R"(\n +(?:-h, ?)?(--[a-z-]+|-k))");
  std::set<std::string> offered;
  for (std::sregex_iterator match(help.begin(), help.end(), option), end; match != end; ++match)
    offered.insert(match->str(1));
  EXPECT_THAT(known, testing::ContainerEq(offered));
}

TEST_F(Fingerprint, HoldsWhateverChangesTheProblemAndNothingElse) {
  for (const auto& [option, change] : kChanges) expect_outcome(change);
}

TEST_F(Fingerprint, EigenvaluesOfSlightlyOtherWeightsAreFoundAgain) {
  const std::string exact = kPlain + "--epsilon 1e-12 --edge-weight ";
  const auto first_lambda = [&](const std::string& weight) -> double {
    return json::parse(save(exact + weight).out).at("added").at(0).at("lambda");
  };
  const double lighter = first_lambda("1");
  EXPECT_GT(first_lambda("1.0000001"), lighter * (1 + 1e-9));
}

}  // namespace
}  // namespace groundwire::test
