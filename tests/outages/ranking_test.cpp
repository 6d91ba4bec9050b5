#include <fmt/format.h>

#include "outages/brute_force.hpp"
#include "support/property.hpp"

namespace groundwire::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

// What is wrong with one outage of a result, or nothing.
std::string check_outage(const Grid& grid, const Outage& outage) {
  const auto [source, target, weight] = edge_of(outage);
  for (std::size_t place = 0; place < grid.circuits.size(); ++place) {
    const Edge& circuit = grid.circuits[place];
    if (circuit.weight != weight ||
        (std::pair(circuit.source, circuit.target) != std::pair(source, target) &&
         (grid.is_directed ||
          std::pair(circuit.target, circuit.source) != std::pair(source, target))))
      continue;
    const Grid rest = grid.without(place);
    if (is_near(outage.lambda, rest.lambda()) && outage.cut_off == rest.cut_off()) return {};
  }
  return fmt::format("{}-{} of weight {} does not leave {} and cut off {}", source, target, weight,
                     outage.lambda, outage.cut_off);
}

std::string check_ranking(const Grid& grid, std::int64_t count, bool expects_proof = true) {
  Options options = grid.options();
  options.worst = count;
  for (const Edge& edge : std::span(grid.circuits).subspan(grid.read_circuits))
    options.edges.list.push_back(item_of(edge));
  const Result result = outages(grid.network(), ground(grid.grounded), options);
  const OutageRanking ranking = result.outages.value_or(OutageRanking());
  if (ranking.proven != expects_proof) return "the proof is not as expected";
  if (!is_near(result.lambda_intact.value_or(0), grid.lambda())) return "the intact λ is wrong";

  const std::vector<std::size_t> failing = grid.failing();
  std::vector<double> values;
  std::vector<Id> cuts;
  for (std::size_t circuit = 0; circuit < grid.circuits.size(); ++circuit) {
    const bool counts = std::ranges::count(failing, circuit) > 0;
    if (counts) values.push_back(grid.without(circuit).lambda());
    if (const Id cut = grid.without(circuit).cut_off(); cut > 0 && (counts || !grid.listed))
      cuts.push_back(cut);
  }
  std::ranges::sort(values);
  std::ranges::sort(cuts, std::greater());
  if (ranking.bridges != std::ssize(cuts)) return fmt::format("{} bridges", ranking.bridges);
  values.resize(std::min(count, std::ssize(values)));
  cuts.resize(std::min(count, std::ssize(cuts)));
  if (!std::ranges::equal(ranking.worst, values, is_near, &Outage::lambda))
    return "those are not the worst";
  if (!std::ranges::equal(ranking.largest_cuts, cuts, {}, &Outage::cut_off))
    return "those are not the largest cuts";
  std::string faults;
  for (const Outage& outage : ranking.worst) faults += check_outage(grid, outage);
  for (const Outage& outage : ranking.largest_cuts) faults += check_outage(grid, outage);
  return faults;
}

std::string check_random_ranking(Random& random, bool is_directed) {
  const bool has_masses = draw(random, 3) == 0;
  Grid grid = random_grid(random, 4 + draw(random, 30), is_directed, has_masses);
  if (draw(random, 4) == 0) grid.gain = 2;
  if (draw(random, 4) == 0 && !has_masses) {
    for (Edge& circuit : grid.circuits) circuit.weight *= std::pow(10.0, draw(random, 9) - 4);
  }
  for (Id edges = draw(random, 4) - 1; edges > 0; --edges)
    grid.circuits.push_back(random_circuit(random, grid.nodes));
  if (draw(random, 4) == 0) {
    // With all equal, no row's weight is the sum of a pair's others.
    for (Edge& circuit : grid.circuits) circuit.weight = 1;
    grid.listed.emplace();
    for (Id row = 0; row < 6; ++row)
      grid.listed->push_back(draw(random, std::ssize(grid.circuits)));
  }
  return check_ranking(grid, 1 + draw(random, 6));
}

TEST(Outages, OfEdgesAreThoseOfBruteForce) {
  check_property("outages of edges", 60,
                 [](Random& random) { return check_random_ranking(random, false); });
}

TEST(Outages, OfArcsAreThoseOfBruteForce) {
  check_property("outages of arcs", 30,
                 [](Random& random) { return check_random_ranking(random, true); });
}

// The slowest mode lies on the path, and is 0 on the ring. But the ring has a weak closing edge.
Grid path_and_ring() {
  Sketch sketch;
  sketch.path(0, 6);
  sketch.join(6, 0);
  sketch.edges.back().weight = 1e-3;
  for (std::size_t edge = 0; edge < 6; ++edge) sketch.edges.push_back(sketch.edges[edge]);
  sketch.join(sketch.path(0, 7), 0);
  return {.nodes = sketch.nodes,
          .circuits = sketch.edges,
          .grounded = {0},
          .read_circuits = sketch.edges.size()};
}

TEST(Outages, FindsOneThatMakesANewSlowMode) {
  const Grid grid = path_and_ring();
  EXPECT_EQ(check_ranking(grid, 1), "");
  const Result result = outages(grid.network(), ground({0}), {.worst = 1});
  EXPECT_GT(edge_of(result.outages.value_or(OutageRanking()).worst.at(0)).target, 6);
}

TEST(Outages, ACoreThatIsNotFactoredLeavesThemUnproven) {
  const Tuned tuned({.most_gathered_rows = 0});
  Random random(1);
  EXPECT_EQ(check_ranking(random_grid(random, 30, false, false), 3), "");
  const Network mesh = Network::read(session(), "gen:grid2d:2000");
  const Result result = outages(mesh, {.labels = {"0"}}, {.worst = 2});
  const OutageRanking ranking = result.outages.value_or(OutageRanking{.proven = true});
  EXPECT_FALSE(ranking.proven);
  EXPECT_THAT(result.caveats, ElementsAre(HasSubstr("may be worse")));
  ASSERT_EQ(ranking.worst.size(), 2);
  EXPECT_EQ(ranking.worst[1].source, "0");
  expect_error(ErrorKind::usage, "list up to 64 circuits", [&] {
    std::ignore = solve(mesh, {.labels = {"0"}}, {.k = 1, .objective = "worst-outage"});
  });
}

// This graph is large enough to be cut between the ranks in many places.
TEST(Outages, OfARoadNetworkAgreeWithASystem) {
  const Network network = Network::read(session(), "gen:road:3000");
  const Grounding grounding{.random_count = 3};
  const OutageRanking ranking =
      outages(network, grounding, {.worst = 4}).outages.value_or(OutageRanking());
  ASSERT_TRUE(ranking.proven);
  System system(network, grounding);
  const auto without = [&](const auto& edge) {
    system.remove_edge(edge.source, edge.target);
    const std::pair found{system.eigenvalue(), system.cut_off()};
    system.add_edge(edge.source, edge.target, edge.weight);
    return found;
  };
  for (const Outage& outage : ranking.worst)
    EXPECT_PRED2(is_near, outage.lambda, without(outage).first);
  for (const Outage& bridge : ranking.largest_cuts)
    EXPECT_EQ(bridge.cut_off, without(bridge).second);
  EXPECT_EQ(ranking.largest_cuts.size(), 4);
}

TEST(Outages, AreInEveryOutput) {
  const Network network = read_text("source,target,weight\na,b,1\na,b,3\nb,=c,2\n", "grid.csv");
  const Result result = outages(network, {.labels = {"a"}}, {.keep_drawing = true, .worst = 1});
  EXPECT_THAT(to_csv(result), AllOf(HasSubstr("source,target,weight,lambda,cut_off\na,b,3,0.438"),
                                    HasSubstr(",2,0,1\n"), HasSubstr("'=c")));
  EXPECT_THAT(to_json(result), AllOf(HasSubstr("\"bridges\": 1"), HasSubstr("\"proven\": true"),
                                     HasSubstr("\"largest_cuts\": ["), HasSubstr("lambda_intact")));
  EXPECT_THAT(to_text(result), AllOf(HasSubstr("without the circuit from a to b"),
                                     HasSubstr("1 circuit is a bridge"), HasSubstr("Proven")));
}

TEST(Outages, ABadRequestIsRefused) {
  const Network network = read_text("source,target,weight\n0,1,1\n0,1,3\n1,2,2\n", "grid.csv");
  const auto refuses = [&](const Options& options, const std::string& part) {
    expect_error(ErrorKind::usage, part,
                 [&] { std::ignore = outages(network, ground({0}), options); });
  };
  refuses({.worst = 0}, "at least 1");
  refuses({.k = 1}, "not for outages");
  refuses({.objective = "worst-outage"}, "not for outages");
  refuses({.outage_edges = GivenEdges()}, "lists no circuit");
  refuses({.outage_edges = GivenEdges{.list = {{"0", "2"}}}}, "no edge between '0' and '2'");
  refuses({.outage_edges = GivenEdges{.list = {{"0", "1", 2}}}}, "has the weight 2");
  expect_error(ErrorKind::usage, "--outage-edges is for outages and", [&] {
    std::ignore =
        evaluate(network, ground({0}), {.outage_edges = GivenEdges{.list = {{"0", "1"}}}});
  });
  expect_error(ErrorKind::usage, "cut off while no circuit is out", [&] {
    std::ignore = outages(read_text("0 1\n2 3\n"), ground({0}), {.all_components = true});
  });
}

TEST(Outages, AStopKeepsWhatIsSolved) {
  const Tuned tuned({.seconds_between_reports = 0});
  bool is_ranking = false;
  const Result result = outages(
      path_and_ring().network(), ground({0}), {},
      {.progress = [&](const Progress& now) { is_ranking = now.phase == "ranking the outages"; },
       .cancel = [&] { return is_ranking; }});
  EXPECT_TRUE(result.cancelled);
  EXPECT_FALSE(result.outages.value_or(OutageRanking{.proven = true}).proven);
  EXPECT_PRED2(is_near, result.lambda_intact.value_or(0), path_and_ring().lambda());
  EXPECT_THAT(result.caveats, ElementsAre(HasSubstr("was stopped")));
}

}  // namespace
}  // namespace groundwire::test
