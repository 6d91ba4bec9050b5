// The program behind ./dev paper, on made-up networks of the right names and sizes.
#include "report/browser.hpp"

namespace groundwire::test {
namespace {

class Experiments : public Browser {
 protected:
  void write_network(const std::string& name, int nodes) const {
    std::string edges;
    for (int node = 1; node < nodes; ++node)
      edges += fmt::format("{} {}\n{} {}\n", node - 1, node, node / 2, node);
    write(name, edges);
  }
  [[nodiscard]] Outcome repeat(const std::string& folder) const {
    return shell(
        fmt::format("timeout 120 '{}' -n 2 '{}' {} paper.html", LAUNCHER_PATH, PAPER_PATH, folder));
  }
};

TEST_F(Experiments, RunOnTheNetworksThatAreThereAndNameTheRest) {
  write_network("out.ucidata-gama", 16);
  write_network("soc-karate.png", 34);
  write_network("Road_Minnesota.txt", 2640);
  const Outcome outcome = repeat(".");
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  EXPECT_EQ(occurrences(outcome.err, "22 of the paper's 24 networks: Dolphins, Karate,"), 1);
  const json seen = open(read("paper.html"));
  ASSERT_EQ(seen["saved"].size(), 2);
  EXPECT_THAT(seen["saved"][0]["text"].get<std::string>(),
              AllOf(HasSubstr("(b) Tribes"), HasSubstr("optimum")));
  EXPECT_THAT(seen["saved"][1]["text"].get<std::string>(),
              AllOf(HasSubstr("(f) Minnesota"), HasSubstr("closeness"), Not(HasSubstr("greedy"))));
  const auto cells = seen["cells"].get<std::vector<std::string>>();
  EXPECT_EQ(cells.at(0), "Minnesota");
  EXPECT_GT(std::stod(cells.at(1)), 0);
  EXPECT_EQ(cells.at(2), "105");
}

TEST_F(Experiments, AWrongFileCostsOnlyItsOwnNetwork) {
  write_network("tribes.txt", 16);
  write_network("dolphins.txt", 20);
  const Outcome outcome = repeat(".");
  EXPECT_EQ(outcome.code, 3);
  EXPECT_THAT(read("paper.html"), AllOf(HasSubstr("is another network"), HasSubstr("(b) Tribes")));
}

TEST_F(Experiments, NeedAFolderWithANetwork) {
  EXPECT_THAT(repeat("nowhere").err, HasSubstr("cannot list the folder 'nowhere'"));
  EXPECT_THAT(repeat(".").err, HasSubstr("none of the paper's networks is in '.'"));
  EXPECT_FALSE(exists("paper.html"));
}

}  // namespace
}  // namespace groundwire::test
