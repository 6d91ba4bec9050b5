#include "groundwire/output.hpp"
#include "report/browser.hpp"
#include "report/html/comparison_page.hpp"

namespace groundwire::test {
namespace {

using testing::IsSupersetOf;

const std::string kScriptLabel = "<script>x=1</script>";
const std::string kQuoteLabel = R"("'><img src=x>&amp;)";
const std::string kBrokenLabel = "caf\xe9\x01";

Result run_on_a_path(const std::string& method, double lambda) {
  return {.method = method,
          .settings = {.graph = "</title><script>.txt",
                       .grounding = {.labels = {kScriptLabel}},
                       .options = {.k = 2, .method = method}},
          .nodes = 4,
          .edges = 3,
          .grounded = {kScriptLabel},
          .lambda_initial = 0.125,
          .lambda_final = lambda,
          .added = {{.source = kScriptLabel, .target = kQuoteLabel, .lambda = 0.25},
                    {.source = kScriptLabel, .target = kBrokenLabel, .lambda = lambda}},
          .drawing = Drawing{.nodes = {{kScriptLabel, true},
                                       {"b", false, 0.3},
                                       {kQuoteLabel, false, 0.5},
                                       {kBrokenLabel, false, 0.8}},
                             .edges = {{0, 1}, {1, 2}, {2, 3}}}};
}

Comparison::Run trial_of(std::int64_t trial, const std::string& method, double lambda) {
  return {trial, run_on_a_path(method, lambda), {{1, 0.25}, {2, lambda}}};
}

TEST_F(Browser, ShowsARunWithItsLabelsAsTextAndSavesEachPlot) {
  Result result = run_on_a_path("fast", 0.5);
  result.upper_bound = 0.75;
  result.lambda_lower = 0.4995;
  result.settings.options.target = 0.6;
  const json seen = open(to_html(result));
  EXPECT_EQ(seen["scripts"], 1);
  EXPECT_EQ(seen["fetched"], 0);
  EXPECT_EQ(seen["overflows"], false);
  EXPECT_THAT(seen["cells"].get<std::vector<std::string>>(),
              IsSupersetOf({kScriptLabel, kQuoteLabel, std::string("caf\uFFFD\uFFFD")}));
  EXPECT_THAT(seen["text"].get<std::string>(),
              AllOf(HasSubstr("more than 50% better"), HasSubstr("λ is at least 0.499"),
                    Not(HasSubstr("lobpcg")), Not(HasSubstr("seconds"))));
  EXPECT_THAT(to_html(result), testing::ContainsRegex("<details>.*lobpcg.*</details>"));
  ASSERT_EQ(seen["saved"].size(), 2);
  for (const json& file : seen["saved"]) EXPECT_EQ(file["is_svg"], true);
  EXPECT_THAT(seen["saved"][1]["text"].get<std::string>(),
              AllOf(HasSubstr("upper bound"), HasSubstr("target"), HasSubstr("×4")));
  EXPECT_EQ(seen["saved"][0]["name"], "After-λ-0-5000.svg");
  EXPECT_THAT(seen["saved"][0]["text"].get<std::string>(), HasSubstr(kQuoteLabel));
}

TEST_F(Browser, ShowsMeansAndWhatWasSampledOrLeftOut) {
  Comparison comparison{.runs = {trial_of(1, "fast", 0.5), trial_of(1, "closeness", 0.3),
                                 trial_of(2, "fast", 0.7), trial_of(2, "closeness", 0.3)},
                        .left_out = {{"optimum", "k < 3 <b>only</b>"}}};
  comparison.runs[1].result.sampled_sources = 256;
  const json seen = open(to_html(comparison));
  EXPECT_EQ(seen["scripts"], 1);
  EXPECT_THAT(seen["cells"].get<std::vector<std::string>>(),
              IsSupersetOf({"0.6000", "0.141", "0.514", "closeness (sampled)"}));
  EXPECT_THAT(seen["text"].get<std::string>(),
              AllOf(HasSubstr("optimum (k < 3 <b>only</b>)"), HasSubstr("256 source nodes")));
  EXPECT_EQ(seen["saved"].size(), 3);
}

TEST(ComparisonChart, HasThePointsOfAllTrialsAndTheMeanOfTheirBounds) {
  Comparison comparison{.runs = {trial_of(1, "fast", 0.5), trial_of(1, "degree", 0.3),
                                 trial_of(2, "fast", 0.75), trial_of(2, "degree", 0.3)}};
  comparison.runs[3].curve.pop_back();
  const std::array bounds = {1.0, 1.0, 2.0, 2.0};
  for (std::size_t i = 0; i < bounds.size(); ++i) comparison.runs[i].result.upper_bound = bounds[i];
  const report::Chart chart = report::comparison_chart("", comparison);
  ASSERT_EQ(chart.lines.size(), 2);
  const report::Chart::Point last = chart.lines[0].points.back();
  EXPECT_EQ(last.x, 2);
  EXPECT_EQ(last.y, 0.625);
  EXPECT_EQ(last.spread.value_or(report::Chart::Spread{}).low, 0.5);
  EXPECT_EQ(last.spread.value_or(report::Chart::Spread{}).high, 0.75);
  EXPECT_EQ(chart.lines[1].points.back().x, 1);
  ASSERT_EQ(chart.levels.size(), 1);
  EXPECT_EQ(chart.levels[0].y, 1.5);
}

TEST(Page, SaysThatARunWasStoppedOrThatNoneRan) {
  Result result = run_on_a_path("fast", 0.5);
  result.cancelled = true;
  result.added.clear();
  EXPECT_THAT(to_html(result), AllOf(HasSubstr("stopped after 0 edges"), Not(HasSubstr("nan"))));
  EXPECT_THAT(to_html(Comparison{}), HasSubstr("No method ran"));
}

}  // namespace
}  // namespace groundwire::test
