#include "groundwire/output.hpp"
#include "report/browser.hpp"
#include "report/html/comparison_page.hpp"
#include "report/text/summary.hpp"

namespace groundwire::test {
namespace {

using testing::ContainsRegex;
using testing::ElementsAre;
using testing::IsEmpty;
using testing::StartsWith;

Drawing path_of_four(bool has_grounded) {
  return {.nodes = {{"a", has_grounded}, {"b", false, 0.3}, {"c", false, 0.5}, {"d", false, 0.8}},
          .edges = {{0, 1}, {1, 2}, {2, 3}}};
}

Result priced_lines() {
  Result result{
      .method = "fast",
      .settings = {.options = {.candidate_edges = GivenEdges{.list = {{"a", "d", 2, 1500}}},
                               .budget = 2000}},
      .grounded = {"a"},
      .lambda_initial = 0.125,
      .lambda_final = 0.5,
      .upper_bound = 0.75,
      .added = {{.source = "a", .target = "d", .weight = 2, .lambda = 0.25, .cost = 1500},
                {.source = "b", .target = "d", .lambda = 0.5, .cost = 0.25}},
      .drawing = path_of_four(true),
      .cost = 1500.25};
  result.drawing->candidates = {{0, 2}, {0, 3}, {1, 3}};
  return result;
}

Result two_leaders() {
  return {.method = "refine",
          .settings = {.options = {.k = 2}},
          .lambda_final = 1,
          .upper_bound = 1.5,
          .drawing = path_of_four(false),
          .leaders = std::vector<Leader>{{"b", 0.25}, {"d", 1}}};
}

auto has_only_numbers() { return Not(ContainsRegex("[^a-z](inf|nan)[^a-z]")); }

TEST(Costs, AreInTheDocumentAndTheFilesOnlyIfThereAreAny) {
  Result result = priced_lines();
  const json document = json::parse(to_json(result));
  EXPECT_EQ(document["cost"], 1500.25);
  EXPECT_EQ(document["added"][1]["cost"], 0.25);
  EXPECT_TRUE(document["settings"].at("k").is_null());
  EXPECT_EQ(document["settings"]["budget"], 2000);
  EXPECT_EQ(document["settings"]["listed_candidate_edges"][0]["cost"], 1500);
  EXPECT_EQ(to_csv(result), "source,target,weight,cost\na,d,2,1500\nb,d,1,0.25\n");
  const Comparison comparison{.runs = {{1, result, {{1, 0.25, 1500}}}}};
  EXPECT_EQ(to_csv(comparison),
            "method,trial,k,lambda,cost\nfast,1,0,0.125,0\nfast,1,1,0.25,1500\n");
  EXPECT_EQ(json::parse(to_json(comparison))["results"][0]["curve"][0]["cost"], 1500);

  result = {.added = {{"a", "d"}}};
  json unpriced = json::parse(to_json(result));
  unpriced.erase("settings");  // These have the option --cost.
  EXPECT_THAT(unpriced.dump(), Not(HasSubstr("\"cost\"")));
  EXPECT_EQ(to_csv(result), "source,target,weight\na,d,1\n");
}

TEST(Costs, TheProofNamesTheLimitsThatHold) {
  Result result = priced_lines();
  EXPECT_THAT(
      to_text(result),
      AllOf(HasSubstr("Budget    2,000, of which 1,500.25 is spent"),
            HasSubstr("no listed edges that cost at most 2,000 together can do more than 50%")));
  result.settings.options.k = 3;
  EXPECT_THAT(to_text(result), HasSubstr("no 3 listed edges that cost at most 2,000 together"));
  result.settings.options.budget.reset();
  EXPECT_THAT(to_text(result), HasSubstr("no 3 listed edges can raise λ above 0.75"));
}

TEST(Costs, AnEmptyDesignSaysWhyAndAZeroIsNoInfinity) {
  Result result = priced_lines();
  result.lambda_initial = result.lambda_final = 0;
  result.lambda_lower = result.upper_bound = 0;
  for (AddedEdge& edge : result.added) edge.lambda = 0;
  const Comparison comparison{.runs = {{1, result, {{1, 0, 1500}}}}};
  for (const std::string& text :
       {to_text(result), to_html(result), to_text(comparison), to_html(comparison)})
    EXPECT_THAT(text, has_only_numbers());
  EXPECT_THAT(report::list_caveats(result), ElementsAre(HasSubstr("still not joined")));
  EXPECT_THAT(report::list_caveats(priced_lines()), IsEmpty());

  result.added.clear();
  result.cost = 0;
  EXPECT_EQ(to_csv(result), "source,target,weight,cost\n");
  for (const std::string& text : {to_text(result), to_html(result)})
    EXPECT_THAT(text, AllOf(HasSubstr("the budget of 2,000 buys no edge"), has_only_numbers()));
}

TEST(Costs, WithATargetTheCheapestMethodComesFirst) {
  Result dear = priced_lines();
  dear.settings.options.target = 0.4;
  dear.target_reached = true;
  Result cheap = dear;
  cheap.method = "greedy";
  cheap.cost = 1500;
  dear.added.pop_back();
  const std::string text = to_text(Comparison{.runs = {{1, dear}, {1, cheap}}});
  EXPECT_THAT(text, ContainsRegex("greedy .* 2 +1,500 .*fast .* 1 +1,500.25"));
}

TEST(Costs, TheCurveOfTrialsHasWhatEachGetsForTheMoney) {
  const report::Chart chart =
      report::comparison_chart("", {.runs = {{1, priced_lines(), {{1, 0.25, 10}, {2, 0.5, 30}}},
                                             {2, priced_lines(), {{1, 0.75, 20}}}}});
  std::vector<std::pair<double, double>> points;
  for (const auto& point : chart.lines.at(0).points) points.emplace_back(point.x, point.y);
  EXPECT_EQ(points, (decltype(points){{0, 0.125}, {10, 0.1875}, {20, 0.5}, {30, 0.625}}));
}

TEST(Leaders, StandInPlaceOfTheEdges) {
  Result result = two_leaders();
  const json document = json::parse(to_json(result));
  EXPECT_FALSE(document.contains("added"));
  EXPECT_EQ(document["leaders"][0]["node"], "b");
  EXPECT_EQ(document["leaders"][0]["lambda"], 0.25);
  EXPECT_THAT(to_text(result), AllOf(HasSubstr("Grounded  none"), HasSubstr("with 2 leaders"),
                                     HasSubstr("no 2 leaders can do more than 50% better"),
                                     HasSubstr("one design"), has_only_numbers()));
  result.input.dropped_nodes = 3;
  EXPECT_THAT(to_text(result), HasSubstr("(3 more nodes left out)"));
  result.settings.options.gain = 2.5;
  result.grounded = {"a"};
  EXPECT_THAT(to_text(result),
              AllOf(HasSubstr("Pinned    a"), HasSubstr("no 2 pinned nodes of gain 2.5 can")));
}

using LeadersFile = Command;

TEST_F(LeadersFile, IsReadAsGroundedNodesWhateverTheLabels) {
  write(
      "star.csv",
      "source,target\nhub,\"a,b\"\nhub,=c\nhub,\"#d\"\nhub,e f\nhub,node\nhub,\"g\"\"h\"\nhub,7\n");
  for (const std::vector<std::string>& labels : std::vector<std::vector<std::string>>{
           {"7", "a,b", "=c", "#d", "e f", "node", "g\"h"}, {"a,b"}, {"e f"}, {"node", "7"}}) {
    Result result{.grounded = {labels.begin(), labels.end() - 1},
                  .leaders = std::vector<Leader>{{labels.back()}}};
    write("nodes.csv", to_csv(result));
    EXPECT_THAT(read("nodes.csv"), StartsWith("node\n"));
    const Outcome outcome = run("evaluate star.csv --grounded-file nodes.csv --json");
    ASSERT_EQ(outcome.code, 0) << outcome.err;
    EXPECT_EQ(json::parse(outcome.out)["grounded"], json(labels));
  }
}

TEST_F(Browser, ShowsMoneyCandidatesAndLeaders) {
  const json lines = open(to_html(priced_lines()));
  ASSERT_EQ(lines["saved"].size(), 2);
  EXPECT_THAT(lines["saved"][1]["text"].get<std::string>(), HasSubstr("money spent"));
  EXPECT_THAT(lines["saved"][0]["text"].get<std::string>(),
              AllOf(HasSubstr("candidate"), HasSubstr("a – d, at a cost of 1,500")));
  const json leaders = open(to_html(two_leaders()));
  ASSERT_EQ(leaders["saved"].size(), 2);
  EXPECT_THAT(leaders["saved"][1]["text"].get<std::string>(), HasSubstr("one design in order"));
  EXPECT_THAT(leaders["saved"][0]["text"].get<std::string>(),
              AllOf(HasSubstr("leader 2: d"), Not(HasSubstr("grounded"))));
  EXPECT_THAT(leaders["text"].get<std::string>(), has_only_numbers());
}

}  // namespace
}  // namespace groundwire::test
