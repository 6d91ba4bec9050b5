#include "report/browser.hpp"

namespace groundwire::test {
namespace {

using ReportOption = Browser;

TEST_F(ReportOption, EachCommandWritesAPageWithItsDrawings) {
  write("star.txt", "<b> 1\n1 2\n2 3\n3 </svg>\n1 5\n");
  const std::string problem = " star.txt --grounded '<b>' --report r.html ";
  for (const auto& [command, plots] :
       {std::pair{"solve" + problem + "-k 2 --certify --target 9 --output e.csv", 3},
        {"evaluate" + problem + "--edges e.csv", 3},
        {"compare" + problem + "-k 2 --methods fast,optimum", 4}}) {
    SCOPED_TRACE(command);
    const Outcome outcome = run(command, 3);
    ASSERT_EQ(outcome.code, 0) << outcome.err;
    const json seen = open(read("r.html"));
    ASSERT_EQ(seen["saved"].size(), plots);
    // The map before comes first, and in a comparison the chart before that.
    EXPECT_THAT(seen["saved"][plots - 2]["text"].get<std::string>(),
                AllOf(HasSubstr("grounded: <b>"), HasSubstr("</svg>"), HasSubstr("new edge 2")));
  }
}

TEST_F(ReportOption, ALargeGraphIsNotDrawn) {
  ASSERT_EQ(run("solve gen:road:8000 --random-grounded 2 -k 2 --report r.html").code, 0);
  EXPECT_EQ(occurrences(read("r.html"), "<svg"), 1);
}

TEST_F(ReportOption, WithCoordinatesALargeGraphIsARasterWithNames) {
  std::string edges;
  std::string places = "node,x,y\n";
  for (int node = 0; node < 7000; ++node) {
    if (node % 100 > 0) edges += fmt::format("n{} n{}\n", node - 1, node);
    if (node >= 100) edges += fmt::format("n{} n{}\n", node - 100, node);
    places += fmt::format("n{},{},{}\n", node, node % 100, node / 100);
  }
  write("grid.txt", edges);
  write("places.csv", places);
  const Outcome outcome =
      run("solve grid.txt --grounded n0,n99 -k 2 --coordinates places.csv --sources nearest "
          "--report r.html --export g.graphml --json");
  ASSERT_EQ(outcome.code, 0) << outcome.err;
  const json seen = open(read("r.html"));
  EXPECT_EQ(seen["fetched"], 0);
  EXPECT_THAT(read("r.html"), HasSubstr("data:image/png"));
  const json added = json::parse(outcome.out)["added"];
  ASSERT_EQ(added.size(), 2);
  for (const json& edge : added) {
    const std::string target = edge["target"];
    EXPECT_EQ(edge["source"], std::stoi(target.substr(1)) % 100 < 50 ? "n0" : "n99");
    EXPECT_THAT(read("r.html"), HasSubstr(target + "</text>"));
  }
  EXPECT_EQ(occurrences(read("g.graphml"), "<node "), 7000);
  expect_error("evaluate grid.txt --grounded n0 --coordinates places.csv --export places.csv", 2,
               "would overwrite");
}

TEST_F(ReportOption, NeverReplacesAnotherFileOfTheRun) {
  expect_error(kSolve + "--report same --result same", 2, "would overwrite");
}

}  // namespace
}  // namespace groundwire::test
