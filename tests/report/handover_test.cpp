// What a report must have if it is to be handed over.
#include <cmath>

#include "groundwire/output.hpp"
#include "report/browser.hpp"
#include "report/plots/layout.hpp"
#include "report/plots/shading.hpp"
#include "report/text/words.hpp"

namespace groundwire::test {
namespace {

using testing::ContainsRegex;
using testing::StartsWith;

// A path whose last node is joined to the first, which is grounded.
Result closed_path() {
  return {
      .method = "fast",
      .settings = {.options = {.k = 1, .title = "Plan <A>"}},
      .nodes = 3,
      .edges = 2,
      .grounded = {"1"},
      .lambda_initial = 0.4,
      .lambda_final = 1,
      .added = {{.source = "1",
                 .target = "3",
                 .lambda = 1,
                 .name = "<i>007</i>",
                 .lambda_without = 0.4}},
      .drawing = Drawing{.nodes = {{"1", true}, {"2", false, 0.8, 0.5}, {"3", false, 0.6, 0.85}},
                         .edges = {{0, 1}, {1, 2}}},
      .frontier = {{.limit = 1, .lambda = 1, .cost = 1, .upper_bound = 1.25}},
      .node_names = {{"2", "<Mill>"}, {"3", "Ford"}}};
}

TEST(Numbers, HaveFourDigitsAndBoundsAreRoundedOutwards) {
  EXPECT_EQ(report::value_text(2.54512), "2.545");
  EXPECT_EQ(report::value_text(0.00382), "0.003820");
  EXPECT_EQ(report::value_text(999.97), "1,000");
  EXPECT_EQ(report::value_text(1.99321e-5), "1.993e-05");
  EXPECT_EQ(report::bound_text(2.54512, /*is_upper=*/true), "2.546");
  EXPECT_EQ(report::bound_text(2.54592, /*is_upper=*/false), "2.545");
}

TEST_F(Browser, OpensWithTheAnswerAndDrawsThePlan) {
  const json seen = open(to_html(closed_path()));
  EXPECT_THAT(
      seen["text"].get<std::string>(),
      StartsWith("Plan <A>\n\nWith 1 new edge, λ rises from 0.4000 to 1.000, by a factor of 2.5."));
  std::vector<std::string> figures;
  for (const json& file : seen["saved"]) figures.push_back(file["text"]);
  EXPECT_THAT(
      figures,
      testing::ElementsAre(
          AllOf(HasSubstr("Before"), HasSubstr("slowest: 3 Ford"), Not(HasSubstr("new edge"))),
          AllOf(HasSubstr("After"), HasSubstr("slowest: 2 <Mill>"), HasSubstr("<i>007</i>")),
          HasSubstr("as the edges are added"),
          AllOf(HasSubstr("<i>007</i>"), HasSubstr("0.4000 (−60%)")),
          HasSubstr("proven upper bound")));
}

TEST_F(Browser, ZoomsAllMapsAndNamesWhatIsInView) {
  const json seen = open(to_html(closed_path()), R"js(
    const size = selector => [...document.querySelectorAll(selector)].at(-1).getBoundingClientRect().width;
    const sign = size('.map .pin');
    document.querySelector('button[title="Zoom in"]').click();
    seen.signs = size('.map .pin') / sign;
    seen.zooms = [...document.querySelectorAll('.map')].map(map => map.transform.baseVal[0].matrix.a);
    seen.names = document.querySelector('.names').textContent;)js");
  EXPECT_EQ(seen["zooms"], json({2, 2}));
  EXPECT_NEAR(seen["signs"].get<double>(), 1, 0.01);
  EXPECT_THAT(seen["names"].get<std::string>(),
              AllOf(HasSubstr("3 Ford"), Not(HasSubstr("slowest"))));
}

TEST(Maps, ShareAScaleOnWhichTheFasterNetworkIsPaler) {
  const Result result = closed_path();
  const report::Shading before(result, result.drawing.value(), report::Moment::before);
  const report::Shading after(result, result.drawing.value(), report::Moment::after);
  EXPECT_DOUBLE_EQ(before.of_node(2), 1 / result.lambda_initial);
  EXPECT_DOUBLE_EQ(after.of_node(1), 1 / result.lambda_final);
  report::ColourScale scale;
  before.widen(scale);
  after.widen(scale);
  EXPECT_GT(scale.shade_of(before.of_node(2)), 2 * scale.shade_of(after.of_node(1)));
}

TEST(Maps, TellTheNodesAtOneSiteApart) {
  Drawing drawing{.nodes = std::vector<Drawing::Node>(40), .positions = {40, {5, 5}}};
  drawing.positions.back() = {9, 7};
  const report::Layout layout = report::lay_out(drawing);
  for (std::size_t i = 0; i < layout.positions.size(); ++i) {
    const auto [x, y] = layout.positions[i];
    EXPECT_TRUE(x >= 0 && x <= layout.width && y >= 0 && y <= layout.height);
    for (std::size_t j = 0; j < i; ++j)
      ASSERT_GT(std::hypot(x - layout.positions[j].x, y - layout.positions[j].y), 20);
  }
}

TEST(Outages, AreDrawnWithTheBridgesApart) {
  Result result = closed_path();
  result.added.clear();
  result.frontier.clear();
  result.lambda_intact = result.lambda_initial = result.lambda_final;
  result.outages = {.worst = {{"1", "2", 1, 0.75}},
                    .bridges = 3,
                    .largest_cuts = {{"2", "3", 1, 0, 17}},
                    .proven = true};
  EXPECT_THAT(
      to_html(result),
      AllOf(HasSubstr("is that of 1 – 2 &#60;Mill&#62;: it lowers λ from 1.000 to 0.7500, by 25%."),
            HasSubstr("outage 1: "), HasSubstr("0.7500 (−25%)"), ContainsRegex("3 bridges.*>17<")));
  result.outages = {.worst = {{"1", "2", 1, 1.25}}};
  EXPECT_THAT(to_html(result), HasSubstr("No outage that was found lowers λ, which is 1.000."));
}

TEST(Arcs, AreCalledArcs) {
  Result result = closed_path();
  result.settings.reading.directed = true;
  result.upper_bound = 2;
  const std::string page = to_html(result);
  for (const std::string& text : {to_text(result), page.substr(0, page.find("<details>"))})
    EXPECT_THAT(text, AllOf(HasSubstr("1 new arc"), HasSubstr("2 arcs"), Not(HasSubstr("edge"))));
}

TEST(Trace, IsLoweredInEverySentence) {
  Result result{.settings = {.options = {.k = 1}},
                .leaders = std::vector<Leader>{{.node = "a", .trace = 8}},
                .objective = "trace",
                .trace_initial = INFINITY,
                .trace_final = 8,
                .lower_bound = 6};
  EXPECT_THAT(to_html(result), AllOf(HasSubstr("the trace falls from ∞ to 8.000."),
                                     HasSubstr("25% better (trace ≥ 6.000)"), Not(HasSubstr("λ"))));
  EXPECT_THAT(to_text(result),
              AllOf(HasSubstr("trace after   8.000  (down from ∞"), Not(HasSubstr("λ"))));
}

}  // namespace
}  // namespace groundwire::test
