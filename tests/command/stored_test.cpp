// The files in each folder of `stored` were written by that release, which reported these
// eigenvalues.
#include "command/command.hpp"
#include "graph/hash.hpp"

namespace groundwire::test {
namespace {

class StoredFiles : public Command {
 protected:
  void SetUp() override {
    Command::SetUp();
    ASSERT_EQ(shell("cp -r '" STORED_DIR "'/750e77d/. '" STORED_DIR "'/0021ed5/. .").code, 0);
  }

  [[nodiscard]] json result_of(const std::string& arguments, int ranks) const {
    const Outcome outcome = run(arguments + " --json --quiet", ranks);
    EXPECT_EQ(outcome.code, 0) << arguments << '\n' << outcome.err;
    return json::parse(outcome.out);
  }

  static double share_of(double stored, const json& result) {
    return result.at("lambda_final").get<double>() / stored;
  }

  static std::string edges_of(const json& result) {
    std::string edges;
    for (const json& edge : result.at("added")) {
      edges += fmt::format("{}-{} ", edge.at("source").get<std::string>(),
                           edge.at("target").get<std::string>());
    }
    return edges;
  }

  static constexpr double kAccuracy = 2e-6;
};

TEST_F(StoredFiles, ACheckpointOfFastGoesOn) {
  const json result =
      result_of("solve gen:road:400 --grounded 0,399 -k 6 --checkpoint fast.checkpoint", 3);
  EXPECT_EQ(result.at("resumed_edges"), 4);
  EXPECT_EQ(result.at("added").size(), 6);
  EXPECT_THAT(edges_of(result), testing::StartsWith("0-365 399-73 0-195 399-222 "));
}

TEST_F(StoredFiles, ACheckpointWithAnyEdgeGoesOn) {
  const json result = result_of(
      "solve gen:road:40 --grounded 0 -k 4 --method greedy --any-edge "
      "--checkpoint greedy-any-edge.checkpoint",
      2);
  EXPECT_EQ(result.at("resumed_edges"), 3);
  EXPECT_THAT(edges_of(result), testing::StartsWith("0-25 0-17 0-31 "));
  EXPECT_GT(share_of(0.063049132873, result), 1);
}

TEST_F(StoredFiles, CheckpointsOfRefineKeepTheirDesigns) {
  struct Saved {
    const char* options;
    int edges;
    double lambda;
  };
  for (const auto& [options, edges, lambda] :
       {Saved{"refine-finished.checkpoint -k 4", 4, 0.008130813182},
        Saved{"refine-stopped.checkpoint -k 6 --sweeps 5", 6, 0.011461057233},
        Saved{"refine-target.checkpoint -k 6", 6, 0.011461057233}}) {
    SCOPED_TRACE(options);
    const json result = result_of(
        fmt::format("solve gen:road:400 --grounded 0,399 --method refine --checkpoint {}", options),
        2);
    EXPECT_EQ(result.at("resumed_edges"), edges);
    EXPECT_EQ(result.at("added").size(), edges);
    EXPECT_GE(share_of(lambda, result), 1 - kAccuracy);
  }
}

// The file does not say which target it was for, so fewer edges may do, and are searched for.
TEST_F(StoredFiles, ACheckpointThatMeetsTheTargetIsKeptAndNotFallenShortOf) {
  const std::string before = read("refine-target.checkpoint");
  const json result = result_of(
      "solve gen:road:400 --grounded 0,399 --method refine -k 50 --target 0.01 "
      "--checkpoint refine-target.checkpoint",
      0);
  EXPECT_LE(result.at("added").size(), 6);
  EXPECT_EQ(result.at("resumed_edges"), result.at("added").size());
  EXPECT_GE(result.at("lambda_final"), 0.01);
  EXPECT_EQ(read("refine-target.checkpoint"), before);
}

TEST_F(StoredFiles, CheckpointsOfPricedLinesLeadersAndArcsGoOn) {
  struct Saved {
    const char* command;
    const char* name;
    int moves;
    double lambda;
  };
  const std::string lines = "solve mutual.csv --grounded 0 --candidate-edges ";
  for (const auto& [command, name, moves, lambda] :
       {Saved{"{}lines.csv -k 4", "undirected-lines", 4, 0.047380765502},
        Saved{"{}lines.csv -k 3 --directed", "directed-lines", 3, 0.089600746812},
        Saved{"{}priced-lines.csv --budget 8 --method refine", "priced-lines", 3, 0.111702372956},
        Saved{"leaders gen:road:400 -k 3 --method fast", "leaders", 3, 0.005187273513},
        Saved{"leaders gen:road:400 -k 3 --gain 2.5", "pinned", 3, 0.006038218586},
        Saved{"solve arcs.gwb --weighted --directed --grounded 0 -k 2", "arcs", 2,
              0.354451212099}}) {
    SCOPED_TRACE(name);
    const std::string file = fmt::format("{}.checkpoint", name);
    const json result =
        result_of(fmt::format(fmt::runtime(command), lines) + " --checkpoint " + file, moves - 1);
    EXPECT_EQ(result.at("resumed_edges"), moves);
    EXPECT_NEAR(share_of(lambda, result), 1, kAccuracy);
    EXPECT_THAT(read(file), HasSubstr("\"directed\""));
  }
}

// These files do not say whether their network was directed, and its fingerprint is the same.
TEST_F(StoredFiles, ACheckpointOfTheOtherDirectionIsRefusedAndLeftAlone) {
  for (const std::string file : {"undirected-lines.checkpoint", "directed-lines.checkpoint"}) {
    const std::string before = read(file);
    expect_error(fmt::format("solve mutual.csv --grounded 0 --candidate-edges lines.csv -k 6 "
                             "--checkpoint {} {}",
                             file, file.starts_with("directed") ? "" : "--directed"),
                 2, "as its λ shows");
    EXPECT_EQ(read(file), before);
  }
}

// A stopped search saves only an estimate from above, which may as well be the other direction's λ.
TEST_F(StoredFiles, ACheckpointOfDoubtfulDirectionGivesItsEdgesAndIsLeftAlone) {
  const std::string text = read("directed-lines.checkpoint");
  json saved = json::parse(text.substr(text.find('\n')));
  for (json& step : saved.at("steps")) step.at(2) = 0;
  const std::string body = saved.dump() + '\n';
  const std::string unsolved =
      fmt::format("groundwire checkpoint 1 {:016x}\n{}", graph::hash_text(body), body);
  write("saved", unsolved);
  const json result = result_of(
      "solve mutual.csv --grounded 0 --candidate-edges lines.csv -k 3 --checkpoint saved "
      "--output new.csv",
      2);
  EXPECT_EQ(edges_of(result), "3-14 1-8 2-11 ");
  const json fresh = result_of("evaluate mutual.csv --grounded 0 --edges new.csv", 0);
  EXPECT_NEAR(share_of(fresh.at("lambda_final"), result), 1, kAccuracy);
  EXPECT_EQ(read("saved"), unsolved);
}

TEST_F(StoredFiles, ANetworkOfArcsGivesTheSameLambda) {
  const json result = result_of("evaluate arcs.gwb --weighted --directed --grounded 0", 3);
  EXPECT_NEAR(share_of(0.036955590546, result), 1, kAccuracy);
}

TEST_F(StoredFiles, NetworksAndEdgesGiveTheSameLambda) {
  const json named =
      result_of("evaluate named.gwb --weighted --grounded plant --edges named-edges.csv", 3);
  EXPECT_EQ(edges_of(named), "plant-c plant-007 plant-far ");
  EXPECT_NEAR(share_of(0.706671601885, named), 1, kAccuracy);
  const json road = result_of("evaluate road.gwb --grounded 0,399 --edges road-edges.csv", 2);
  EXPECT_NEAR(share_of(0.007321476559, road), 1, kAccuracy);
  const json any = result_of("evaluate gen:road:40 --grounded 0 --edges any-edges.csv", 0);
  EXPECT_NEAR(share_of(0.063049132873, any), 1, kAccuracy);

  ASSERT_EQ(run("convert named.gwb --weighted --output again.csv", 0).code, 0);
  EXPECT_THAT(read("again.csv"), AllOf(HasSubstr("Müller"), HasSubstr("\"d,e\""), HasSubstr("=b")));
}

}  // namespace
}  // namespace groundwire::test
