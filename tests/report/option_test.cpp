#include "report/browser.hpp"

namespace groundwire::test {
namespace {

using ReportOption = Browser;

TEST_F(ReportOption, EachCommandWritesAPageWithItsDrawings) {
  write("star.txt", "<b> 1\n1 2\n2 3\n3 </svg>\n1 5\n");
  const std::string problem = " star.txt --grounded '<b>' --report r.html ";
  for (const auto& [command, plots] :
       {std::pair{"solve" + problem + "-k 2 --certify --target 9 --output e.csv", 2},
        {"evaluate" + problem + "--edges e.csv", 2},
        {"compare" + problem + "-k 2 --methods fast,optimum", 3}}) {
    SCOPED_TRACE(command);
    const Outcome outcome = run(command, 3);
    ASSERT_EQ(outcome.code, 0) << outcome.err;
    const json seen = open(read("r.html"));
    ASSERT_EQ(seen["saved"].size(), plots);
    EXPECT_THAT(seen["saved"][1]["text"].get<std::string>(),
                AllOf(HasSubstr("grounded: <b>"), HasSubstr("</svg>"), HasSubstr("new edge 2")));
  }
}

TEST_F(ReportOption, ALargeGraphIsNotDrawn) {
  ASSERT_EQ(run("solve gen:road:8000 --random-grounded 2 -k 2 --report r.html").code, 0);
  EXPECT_EQ(occurrences(read("r.html"), "<svg"), 1);
}

TEST_F(ReportOption, NeverReplacesAnotherFileOfTheRun) {
  expect_error(kSolve + "--report same --result same", 2, "would overwrite");
}

}  // namespace
}  // namespace groundwire::test
