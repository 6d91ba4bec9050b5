// Masses on graphs that are too large for the exact reference.
#include <cmath>

#include "directed/reference.hpp"

namespace groundwire::test {
namespace {

// One in so many nodes has a mass, between 1 and 10^orders.
GivenMasses scattered_masses(Id nodes, Id one_in, Id orders) {
  Random random(one_in + orders);
  GivenMasses masses;
  for (Id node = 0; node <= nodes; ++node) {
    const double exponent = static_cast<double>(draw(random, 1 + 10 * orders)) / 10;
    masses.list.push_back(
        {std::to_string(node), node % one_in == 0 ? std::pow(10.0, exponent) : 0});
  }
  return masses;
}

// Dividing each row by its mass leaves λ as it is. The reference can take a trace in place of 0.
void expect_right_with_masses(Arcs arcs, const Options& options) {
  const Result result = solve(directed_network(arcs), ground({0}), options);
  if (!world().is_root()) return;
  const auto expect_within = [&](double found, double epsilon) {
    Arcs divided = arcs;
    for (Edge& arc : divided)
      arc.weight /= std::max(1e-30, options.masses.value().list[arc.target].mass);
    EXPECT_FALSE(lambda_exceeds(divided, {0}, found * (1 + 1e-9)));
    EXPECT_TRUE(lambda_exceeds(divided, {0}, found / (1 + epsilon + 1e-9)));
  };
  expect_within(result.lambda_initial, 1e-6);
  for (const AddedEdge& arc : result.added) {
    arcs.push_back({0, std::stoll(arc.target), arc.weight});
    expect_within(arc.lambda, options.epsilon);
  }
  expect_within(result.lambda_final, 1e-6);
}

TEST(DirectedMasses, ACoreThatIsNotGatheredIsRightUnderEachSolver) {
  constexpr Id kNodes = 200;
  const Tuned tuned({.most_coarsest_rows = 8, .most_gathered_rows = 0});
  Random random(0);
  Arcs arcs{{0, 1}};
  add_block(arcs, random, 1, kNodes, kNodes);
  for (const auto& [one_in, orders] : {std::pair{1, 0}, {1, 8}, {3, 8}, {kNodes, 0}}) {
    SCOPED_TRACE(testing::PrintToString(std::pair(one_in, orders)));
    Options options{.k = 2};
    options.masses = scattered_masses(kNodes, one_in, orders);
    expect_right_with_masses(arcs, options);
    options.condense = false;
    options.preconditioner = one_in == 1 ? "boomeramg" : "cholesky";
    options.eigensolver = one_in == 3 ? "krylov-schur" : "lobpcg";
    expect_right_with_masses(arcs, options);
  }
}

// Node 2 hears 1 at the rate 6 and has the mass 3. Node 1 has none, and so follows at once.
TEST(DirectedMasses, ABlockWithoutMassHasNoEigenvalue) {
  Options options{.k = 1, .certify = true};
  options.masses = GivenMasses{.list = {{"1", 0}, {"2", 3}}};
  const Result result = solve(directed_network({{0, 1, 1e-3}, {1, 2, 6}}), ground({0}), options);
  EXPECT_DOUBLE_EQ(result.lambda_initial, 2);
  EXPECT_DOUBLE_EQ(result.lambda_final, 7.0 / 3);
  EXPECT_NEAR(result.upper_bound.value_or(0), 7.0 / 3, 1e-2);
}

// Of two alike nodes in a cycle, the new arc goes to the one that has the mass.
TEST(DirectedMasses, FastFollowsTheMass) {
  const Network network = directed_network({{0, 1}, {1, 2}, {2, 1}, {1, 3}, {3, 1}});
  for (const Id heavy : {2, 3}) {
    Options options{.k = 1};
    options.masses = GivenMasses{.list = {{std::to_string(heavy), 5}}};
    options.other_masses = 0;
    EXPECT_EQ(targets_of(solve(network, ground({0}), options)), std::vector<Id>{heavy});
  }
}

}  // namespace
}  // namespace groundwire::test
