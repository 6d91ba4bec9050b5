// Masses through the public calls: their values, their lists and their errors.
#include <Eigen/Eigenvalues>
#include <cmath>

#include "support/property.hpp"

namespace groundwire::test {
namespace {

// With node 0 grounded. The largest eigenvalue of M^½ A⁻¹ M^½ is 1/λ.
double lambda_with_masses(const std::vector<Edge>& edges, const std::vector<double>& masses) {
  const Id nodes = std::ssize(masses);
  Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(nodes, nodes);
  for (const auto& [source, target, weight] : edges) {
    whole(source, source) += weight;
    whole(target, target) += weight;
    whole(source, target) -= weight;
    whole(target, source) -= weight;
  }
  const Eigen::MatrixXd roots = Eigen::Map<const Eigen::VectorXd>(masses.data(), nodes)
                                    .tail(nodes - 1)
                                    .cwiseSqrt()
                                    .asDiagonal();
  const Eigen::MatrixXd inverse = whole.bottomRightCorner(nodes - 1, nodes - 1).llt().solve(roots);
  return 1 / Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(roots * inverse, Eigen::EigenvaluesOnly)
                 .eigenvalues()
                 .maxCoeff();
}

GivenMasses listed(const std::vector<double>& masses) {
  GivenMasses given;
  for (const double mass : masses) given.list.push_back({std::to_string(given.list.size()), mass});
  return given;
}

// Over eight orders, with none, half or nearly all of them 0, and in any unit.
std::vector<double> draw_masses(Random& random, Id nodes) {
  const Id one_in = std::array<Id, 4>{1, 2, 20, 10'000}.at(draw(random, 4));
  const Id orders = 8 * draw(random, 2);
  const double unit = std::pow(1e12, static_cast<double>(draw(random, 3) - 1));
  std::vector<double> masses(nodes);
  for (double& mass : masses) {
    if (draw(random, one_in) == 0)
      mass = unit * std::pow(10.0, static_cast<double>(draw(random, 1 + 10 * orders)) / 10);
  }
  masses[1 + draw(random, nodes - 1)] = unit;
  return masses;
}

TEST(Masses, GiveEachStepItsEigenvalueAndItsProofs) {
  check_property("masses", 24, [](Random& random) -> std::string {
    Sketch sketch = random_graph(random, 10 + draw(random, 120));
    sketch.path(0, 4);  // So that there are three candidates at least.
    for (Edge& edge : sketch.edges)
      edge.weight = std::ldexp(1, static_cast<int>(draw(random, 7)) - 3);
    const std::vector<double> masses = draw_masses(random, sketch.nodes);
    Options options{
        .k = 3, .certify = true, .condense = draw(random, 4) > 0, .masses = listed(masses)};
    options.method = std::array{"fast", "greedy", "refine"}.at(draw(random, 3));
    const Network network = Network::from_edges(
        session(), std::span(sketch.edges).first(world().is_root() ? sketch.edges.size() : 0),
        {.repeats = "add"});
    const Result result = solve(network, ground({0}), options);
    const auto is_off = [&](double found, double epsilon) {
      const double exact = lambda_with_masses(sketch.edges, masses);
      return found < exact * (1 - 1e-9) || found > exact * (1 + epsilon + 1e-9);
    };
    if (is_off(result.lambda_initial, 1e-6)) return "λ before";
    for (const AddedEdge& edge : result.added) {
      sketch.edges.push_back({0, std::stoll(edge.target), edge.weight});
      if (is_off(edge.lambda, options.epsilon)) return "a step's λ";
    }
    if (is_off(result.lambda_final, 1e-6)) return "λ after";
    const double exact = lambda_with_masses(sketch.edges, masses);
    return result.lambda_lower.value() > exact || result.upper_bound.value() < exact ? "a bound"
                                                                                     : "";
  });
}

// A path from the grounded node 0. Only its end has a mass, which hangs on three edges in series.
const char* const kPath = "0 1\n1 2\n2 3\n";
constexpr double kPathLambda = 1 / (3 * 2.5);

TEST(Masses, AreReadAsPeopleSaveThem) {
  const Folder folder;
  const Network network = read_text(kPath);
  for (const char* text :
       {"node,mass\n3,2.5\n", "3 2.5\n", "3,2.5\n1,0\n", "bus;rating\r\n3;2,5\r\n",
        "mass,node\n2.5,3\n", "\xEF\xBB\xBFnode,Name,Mass (MVA)\n3,Biel,2.5\n0,Bern,7\n",
        ",mass\n1,0.0\n3,2.5\n", "node\tinertia\n3\t2.5\n"}) {
    const Options options{.masses = GivenMasses{.file = folder.write("masses.csv", text)},
                          .other_masses = 0};
    EXPECT_NEAR(evaluate(network, ground({0}), options).lambda_final, kPathLambda, 1e-6) << text;
  }
}

TEST(Masses, ThatLeaveADoubtAreAnError) {
  const Folder folder;
  const Network network = read_text(kPath);
  const auto expect = [&](const char* text, std::optional<double> other, ErrorKind kind,
                          const char* part) {
    const Options options{.masses = GivenMasses{.file = folder.write("masses.csv", text)},
                          .other_masses = other};
    expect_error(kind, part, [&] { std::ignore = evaluate(network, ground({0}), options); });
  };
  expect("node,mass\n3,2\n", {}, ErrorKind::usage, "lack 2 of the 3 followers, such as '1'");
  expect("node,mass\n3,0\n0,1\n", 0, ErrorKind::usage, "all followers have the mass 0");
  expect("node,mass\n3,2\n", -1, ErrorKind::usage, "--other-masses is -1");
  expect("node,mass\n3,2\n7,1\n", 1, ErrorKind::usage, "line 3: '7' is no node");
  expect("node,mass\n3,2\n2,-1\n", 1, ErrorKind::input_output, "line 3: the mass of '2' is -1");
  expect("node,mass\n3,2\n2,\n", 1, ErrorKind::input_output, "line 3");
  expect("node,mass\n3,2\n3,1\n", 1, ErrorKind::input_output, "a mass twice");
  expect("node,p,q\n3,2,1\n", 1, ErrorKind::input_output, "which column holds the masses");
  expect_error(ErrorKind::usage, "--masses lacks",
               [&] { std::ignore = evaluate(network, ground({0}), {.other_masses = 1}); });
  expect_error(ErrorKind::usage, "grounding them all", [&] {
    std::ignore = leaders(network, ground({0}), {.k = 1, .masses = listed({0, 0, 0, 1})});
  });
  expect_error(ErrorKind::usage, "the component of '2'", [&] {
    std::ignore = solve(read_text("0 1\n2 3\n"), ground({0}),
                        {.k = 1, .all_components = true, .masses = listed({0, 1, 0, 0})});
  });
}

TEST(Masses, FollowASystemThroughItsChanges) {
  System system(read_text(kPath), ground({0}),
                {.masses = GivenMasses{{{"1", 0}, {"2", 0}, {"3", 2.5}}}});
  EXPECT_NEAR(system.eigenvalue(), kPathLambda, 1e-6);
  system.add_edge("1", "3", 0.5);
  EXPECT_NEAR(system.eigenvalue(), 1 / (2 * 2.5), 1e-6);
  system.remove_edge("1", "2");
  EXPECT_NEAR(system.eigenvalue(), kPathLambda, 1e-6);
  system.ground("1");
  EXPECT_NEAR(system.eigenvalue(), 1 / (2 * 2.5), 1e-6);
  // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): not C's free.
  expect_error(ErrorKind::usage, "has no mass", [&] { system.free("0"); });
  system.ground("3");
  expect_error(ErrorKind::usage, "no follower with a mass",
               [&] { std::ignore = system.eigenvalue(); });
}

TEST(Masses, BelongToACheckpoint) {
  const Folder folder;
  const Network network = read_text(kPath);
  Options options{.k = 1, .checkpoint = folder.path("saved"), .masses = listed({0, 1, 2, 3})};
  std::ignore = solve(network, ground({0}), options);
  EXPECT_EQ(solve(network, ground({0}), options).resumed_edges, 1);
  options.masses = listed({0, 1, 2, 4});
  expect_error(ErrorKind::usage, "masses",
               [&] { std::ignore = solve(network, ground({0}), options); });
}

}  // namespace
}  // namespace groundwire::test
