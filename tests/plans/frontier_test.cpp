// The frontier and the worth of each move, against brute force.
#include "plans/offer.hpp"

namespace groundwire::test {
namespace {

class Plans : public testing::TestWithParam<int> {};

void expect_frontier(const Offer& offer, const std::string& method) {
  SCOPED_TRACE(method);
  Options options = offer.options;
  options.method = method;
  options.frontier = 6;
  options.certify = method == "fast";
  const Result result = offer.run(options);
  ASSERT_EQ(result.frontier.size(), options.budget ? 6 : 3);
  double before = result.lambda_initial * (1 - 1e-6);
  for (int limit = 0; const FrontierPoint& point : result.frontier) {
    const Offer::Rows rows = offer.rows_of(point);
    const double best = offer.best_lambda(++limit);
    EXPECT_EQ(point.limit, limit);
    EXPECT_EQ(point.cost, offer.cost(rows));
    EXPECT_LE(point.cost, limit);
    EXPECT_NEAR(point.lambda / offer.lambda(rows), 1, 4e-6);
    EXPECT_GE(point.lambda, std::exchange(before, point.lambda));
    EXPECT_TRUE(method != "optimum" || point.lambda > best * (1 - 6e-6));
    EXPECT_TRUE(!options.certify || point.upper_bound.value() > best * (1 - 1e-9));
  }
  EXPECT_EQ(result.frontier.back().lambda, result.lambda_final);
  EXPECT_EQ(offer.rows_of(result.frontier.back()), offer.rows_of(result));
}

TEST_P(Plans, HaveAFrontierThatNeverFalls) {
  const Offer offer(GetParam());
  expect_frontier(offer, "fast");
  expect_frontier(offer, std::array{"refine", "optimum", "random"}.at(GetParam() % 3));
}

TEST_P(Plans, SayWhatEachMoveIsWorth) {
  const Offer offer(GetParam());
  Options options = offer.options;
  options.method = "fast";
  options.explain = true;
  const Result result = offer.run(options);
  const Offer::Rows rows = offer.rows_of(result);
  ASSERT_FALSE(rows.empty());
  for (std::size_t place = 0; place < rows.size(); ++place) {
    Offer::Rows others = rows;
    std::erase(others, rows[place]);
    const std::optional<double> without = result.leaders ? (*result.leaders)[place].lambda_without
                                                         : result.added[place].lambda_without;
    EXPECT_NEAR(without.value() / offer.lambda(others), 1, 3e-6);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, Plans, testing::Values(0, 1, 2, 3, 4, 6, 7, 12, 28, 29));

TEST(Frontier, KeepsItsPointsAndTheDesignWhenItIsStopped) {
  const Tuned eager({.seconds_between_reports = 0});
  const Network network = Network::read(session(), "gen:road:200");
  bool is_at_third = false;
  const Callbacks stopping{.progress =
                               [&](const Progress& progress) {
                                 is_at_third = progress.phase.starts_with("finding point 3");
                               },
                           .cancel = [&] { return is_at_third; }};
  const Result result = solve(network, ground({0}), {.k = 8, .frontier = 4}, stopping);
  EXPECT_TRUE(result.cancelled);
  EXPECT_EQ(result.frontier.size(), 2);
  EXPECT_EQ(result.lambda_final, solve(network, ground({0}), {.k = 8}).lambda_final);
}

TEST(Frontier, GivesAComparisonItsCurve) {
  const Comparison comparison = compare(Network::read(session(), "gen:road:200"), ground({0}),
                                        {.k = 8, .frontier = 4}, {.methods = {"fast", "refine"}});
  const std::vector<Comparison::Point>& curve = comparison.runs.at(1).curve;
  ASSERT_EQ(curve.size(), 4);
  for (std::int64_t k = 0; const Comparison::Point& point : curve) {
    EXPECT_EQ(point.k, k += 2);
    EXPECT_GT(point.lambda, comparison.runs[0].curve.at(k - 1).lambda * (1 - 1e-3));
  }
}

// On a path that is grounded at one end, each edge carries the lag of all nodes beyond it.
TEST(Map, HasTheLagsBeforeAndAfter) {
  const Network path = read_text("0 1\n1 2\n2 3\n");
  const auto expect_lags = [](const Result& result, std::array<double, 4> before,
                              std::array<double, 4> after) {
    ASSERT_TRUE(result.drawing.value().has_lags);
    for (std::size_t node = 0; node < before.size(); ++node) {
      EXPECT_NEAR(result.drawing.value().nodes.at(node).initial_lag, before.at(node), 1e-2);
      EXPECT_NEAR(result.drawing.value().nodes.at(node).lag, after.at(node), 1e-2);
    }
  };
  expect_lags(evaluate(path, ground({0}), {.edges = {{{"0", "3"}}}, .keep_drawing = true}),
              {0, 3, 5, 6}, {0, 1.5, 2, 1.5});
  expect_lags(leaders(path, {}, {.k = 1, .candidates = GivenNodes{{"1"}}, .keep_drawing = true}),
              {}, {1, 0, 2, 3});
}

TEST(Frontier, IsRefusedWhereItHasNoMeaning) {
  const Network network = Network::read(session(), "gen:road:50");
  expect_error(ErrorKind::usage, "ask for 1 to",
               [&] { std::ignore = solve(network, ground({0}), {.k = 2, .frontier = 0}); });
  expect_error(ErrorKind::usage, "--target would stop early", [&] {
    std::ignore = solve(network, ground({0}), {.k = 2, .target = 1, .frontier = 2});
  });
  expect_error(ErrorKind::usage, "--frontier is for solve, leaders and compare",
               [&] { std::ignore = evaluate(network, ground({0}), {.frontier = 2}); });
}

}  // namespace
}  // namespace groundwire::test
