#include "support/dense.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <map>

#include "support/world.hpp"

namespace groundwire::test {
namespace {

// The dense solver's own absolute error.
constexpr double kRounding = 1e-12;

void expect_within(double found, double exact, double epsilon) {
  EXPECT_GE(found, exact - kRounding);
  EXPECT_LE(found, exact * (1 + epsilon) + kRounding);
}

// The paper's own formulas.
double score(const std::string& method, const DenseSystem& system, const std::vector<double>& u,
             Id node) {
  if (method == "eigen-approx") return u[node];
  double sum = 0;
  for (Id other = 0; other < std::ssize(u); ++other) sum += system.weight(node, other) * u[other];
  return 2 * u[node] * sum;
}

void expect_best_target(const Result& result, const DenseSystem& system,
                        const DenseSystem::Spectrum& spectrum, const std::vector<Id>& grounded,
                        Id target) {
  // Within ε of a repeated eigenvalue, any mixture of the vectors is a right answer.
  if (spectrum.second < spectrum.lowest * (1 + 1.9 * result.settings.options.epsilon)) return;
  const Options& options = result.settings.options;
  const auto is_allowed = [&](Id node) {
    const std::vector<std::string> listed = options.candidates.value_or(GivenNodes{}).labels;
    return !options.max_per_node &&
           (listed.empty() || std::ranges::count(listed, std::to_string(node)) > 0);
  };
  double best = 0;
  for (Id node = 0; node < std::ssize(spectrum.vector); ++node) {
    const auto is_absent = [&](Id source) { return system.weight(source, node) == 0; };
    if (!is_allowed(node) || system.is_grounded(node) || std::ranges::none_of(grounded, is_absent))
      continue;
    best = std::max(best, score(result.method, system, spectrum.vector, node));
  }
  EXPECT_GE(score(result.method, system, spectrum.vector, target), 0.95 * best - 1e-7);
}

Id expected_source(const DenseSystem& system, const std::map<Id, int>& new_edges, Id target) {
  std::pair<int, Id> best = {std::numeric_limits<int>::max(), -1};
  for (const auto& [source, count] : new_edges) {
    if (system.weight(source, target) == 0) best = std::min(best, {count, source});
  }
  return best.second;
}

}  // namespace

DenseSystem::DenseSystem(const Sketch& sketch, std::vector<Id> grounded)
    : grounded_(std::move(grounded)), weights_(sketch.nodes, std::vector<double>(sketch.nodes)) {
  for (const Edge& edge : sketch.edges) {
    if (edge.source != edge.target) add(edge.source, edge.target, edge.weight);
  }
}

void DenseSystem::add(Id first, Id second, double weight) {
  weights_[first][second] = weights_[second][first] = weight;
}

bool DenseSystem::is_grounded(Id node) const { return std::ranges::count(grounded_, node) > 0; }

DenseSystem::Spectrum DenseSystem::spectrum() const {
  const Id nodes = std::ssize(weights_);
  Eigen::MatrixXd laplacian = Eigen::MatrixXd::Zero(nodes, nodes);
  std::vector<Id> followers;
  for (Id row = 0; row < nodes; ++row) {
    if (!is_grounded(row)) followers.push_back(row);
    for (Id column = 0; column < nodes; ++column) {
      laplacian(row, column) -= weights_[row][column];
      laplacian(row, row) += weights_[row][column];
    }
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(laplacian(followers, followers));
  Spectrum spectrum{
      solver.eigenvalues()[0],
      followers.size() > 1 ? solver.eigenvalues()[1] : std::numeric_limits<double>::max(),
      std::vector<double>(nodes)};
  for (Id i = 0; i < std::ssize(followers); ++i) {
    spectrum.vector[followers[i]] = std::abs(solver.eigenvectors()(i, 0));
  }
  return spectrum;
}

double DenseSystem::lambda() const {
  const Id nodes = std::ssize(weights_);
  std::vector<std::vector<double>> weights = weights_;
  std::vector<bool> is_left(nodes, true);
  Eigen::MatrixXd loads = Eigen::MatrixXd::Identity(nodes, nodes);
  Eigen::MatrixXd inverse = Eigen::MatrixXd::Zero(nodes, nodes);
  // The star-mesh transform of each follower in turn.
  for (Id node = 0; node < nodes; ++node) {
    if (is_grounded(node)) continue;
    is_left[node] = false;
    double pivot = 0;
    for (Id other = 0; other < nodes; ++other) pivot += is_left[other] ? weights[node][other] : 0;
    inverse += loads.col(node) * loads.col(node).transpose() / pivot;
    for (Id first = 0; first < nodes; ++first) {
      if (!is_left[first] || weights[node][first] == 0) continue;
      const double share = weights[node][first] / pivot;
      loads.col(first) += share * loads.col(node);
      for (Id second = 0; second < nodes; ++second)
        weights[first][second] += share * weights[node][second];
    }
  }
  return 1 / Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(inverse, Eigen::EigenvaluesOnly)
                 .eigenvalues()[nodes - 1];
}

void expect_right(const Sketch& sketch, const Result& result) {
  if (!world().is_root()) return;
  std::vector<Id> grounded;
  std::map<Id, int> new_edges;
  for (const std::string& label : result.grounded)
    new_edges[grounded.emplace_back(std::stoll(label))] = 0;
  DenseSystem system(sketch, grounded);
  DenseSystem::Spectrum spectrum = system.spectrum();
  expect_within(result.lambda_initial, spectrum.lowest, 1e-6);
  double previous = result.lambda_initial;
  for (const AddedEdge& edge : result.added) {
    SCOPED_TRACE("edge " + edge.source + "," + edge.target);
    const Id source = std::stoll(edge.source);
    const Id target = std::stoll(edge.target);
    EXPECT_EQ(system.weight(source, target), 0);
    if (result.method != "evaluate" && system.is_grounded(source)) {
      EXPECT_FALSE(system.is_grounded(target));
      EXPECT_EQ(source, expected_source(system, new_edges, target));
      if (result.method == "fast" || result.method == "eigen-approx")
        expect_best_target(result, system, spectrum, grounded, target);
      ++new_edges[source];
    }
    system.add(source, target, edge.weight);
    spectrum = system.spectrum();
    expect_within(edge.lambda, spectrum.lowest, result.settings.options.epsilon);
    EXPECT_GE(edge.lambda, std::exchange(previous, edge.lambda)) << "λ fell";
  }
  expect_within(result.lambda_final, spectrum.lowest, 1e-6);
}

Result solve_and_check(const Sketch& sketch, const std::vector<Id>& grounded,
                       const Options& options) {
  Result result = solve(to_network(sketch), ground(grounded), options);
  EXPECT_EQ(std::ssize(result.added), options.k);
  expect_right(sketch, result);
  return result;
}

}  // namespace groundwire::test
