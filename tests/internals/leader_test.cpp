// Nodes that are grounded exactly, against the dense solve of what is left.
#include <set>

#include "internals/dense_matrix.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::test {
namespace {

using linalg::kInfinity;
using matrix::Update;

Sketch shape(int kind, Random& random) {
  Sketch sketch;
  if (kind == 0) sketch.leaves(0, 30);
  if (kind == 1) sketch.path(0, 40);
  if (kind == 2) sketch.grid(0, 8);
  if (kind == 3) {
    for (int arm = 0; arm < 5; ++arm) sketch.clique(sketch.path(0, 1 + arm % 2), 10);
  }
  if (kind >= 4) sketch = random_graph(random, 60);
  std::set<std::pair<Id, Id>> seen;
  std::erase_if(sketch.edges, [&](const Edge& edge) {
    return !seen.insert(std::minmax(edge.source, edge.target)).second;
  });
  for (Edge& edge : sketch.edges)
    edge.weight = kind == 5 ? std::array{0.05, 1.0, 30.0}[draw(random, 3)] : 1;
  return sketch;
}

class Leaders : public testing::TestWithParam<std::tuple<int, int>> {
 protected:
  [[nodiscard]] Update move_of(const Edge& edge) const {
    return moves_of(grounded, {edge}).front();
  }
  [[nodiscard]] Id peak_of(const linalg::Values& vector) const {
    parallel::Scored best;
    for (LocalIndex node = 0; node < vector.size(); ++node) {
      if (vector[node] > best.score) best = {vector[node], grounded.graph().keys()[node]};
    }
    return parallel::argmax(world(), best).key;
  }
  /// The first node leads first. A few moves are finite, and a few come to a node that leads.
  Edge next_move(std::size_t made) {
    if (made == 0) return {kGround, 0, kInfinity};
    const Id target = 1 + draw(random, sketch.nodes - 1);
    if (made % 5 == 3) return {made % 2 == 0 ? kGround : draw(random, target), target, 0.6};
    return {kGround, target, kInfinity};
  }

  const int path = std::get<1>(GetParam());
  Random random{static_cast<std::uint64_t>(path)};
  const Sketch sketch = shape(std::get<0>(GetParam()), random);
  const graph::Network network = build_weighted(sketch);
  const graph::GroundedGraph grounded{network, {}, {}, {graph::Scope::Kept::largest}};
  const parallel::QuietPetscErrors quiet;
  const linalg::SolverOptions options{.condense = path != 2};
  // By turns: the defaults, a deep elimination, the multigrid, hubs and twins, and an expander.
  const Tuning tuning{.hub_degree = path >= 3 ? 3 : 100,
                      .least_expander_nonzeros = path == 4 ? 0 : 100'000,
                      .least_core_rows = path == 0 ? 16 : 1,
                      .mass_ratio_limit = path == 1 ? 1 : 0.005,
                      .least_twin_degree = path == 3 ? 1 : 8,
                      .least_twin_part = 0,
                      .small_core_nonzeros = path == 0 ? 5000 : 0,
                      .most_coarsest_rows = 5,
                      .most_gathered_rows = path < 2 ? 1000 : 0};
  objective::LowestEigenvalue lowest{grounded, options, tuning, 12};
};

TEST_P(Leaders, GiveTheEigenpairOfWhatIsLeft) {
  std::vector<Edge> made;
  for (int round = 0; round < 14; ++round) {
    if (round == 9) {
      undo(lowest, move_of(made.front()));
      made.erase(made.begin());
    } else {
      made.push_back(round % 3 == 1 ? Edge{kGround, peak_of(lowest.eigenpair().vector), kInfinity}
                                    : next_move(made.size()));
      apply(lowest, move_of(made.back()));
    }
    const double lambda = DenseMatrix(sketch, made).lambda();
    const linalg::Eigenpair& pair = lowest.eigenpair(1e-6);
    ASSERT_NEAR(pair.lambda / lambda, 1, 1e-6) << round;
    EXPECT_NEAR(
        lowest.pencil().energy(pair.vector) / linalg::dot(world(), pair.vector, pair.vector),
        lambda, 2e-6 * lambda);
    const linalg::Values ones = lowest.pencil().ones();
    EXPECT_EQ(linalg::dot(world(), ones, ones), lowest.pencil().followers());
    for (LocalIndex node = 0; node < ones.size(); ++node)
      EXPECT_EQ(pair.vector[node] * ones[node], pair.vector[node]);
    if (round % 6 == 1) {
      EXPECT_TRUE(lowest.proves_above(0.9999 * lambda));
    }
  }
  EXPECT_GT(lowest.work().iterations, 0);
}

TEST_P(Leaders, ComeAndGoInAnInverse) {
  std::vector<Edge> edges;
  while (edges.size() < 16) edges.push_back(next_move(edges.size()));
  lowest.make_room_for(moves_of(grounded, edges));
  std::vector<Edge> made(edges.begin(), edges.begin() + 5);
  const double shift = path % 2 == 0 ? 0 : -0.2;
  linalg::Inverse inverse = lowest.inverse(moves_of(grounded, made), shift, 1e-13);
  for (const Edge& edge : std::span(edges).subspan(5)) {
    DenseMatrix(sketch, made).expect_inverse(grounded, inverse, shift);
    inverse.apply(move_of(made.emplace_back(edge)));
    DenseMatrix(sketch, made).expect_inverse(grounded, inverse, shift);
    const auto gone = made.begin() + draw(random, std::ssize(made));
    inverse.apply(move_of({gone->source, gone->target, -gone->weight}));
    made.erase(gone);
  }
  inverse.set_shift(-1);
  DenseMatrix(sketch, made).expect_inverse(grounded, inverse, -1);
}

TEST_P(Leaders, CanLeaveOneFollowerButNotNone) {
  std::vector<Edge> made;
  for (Id node = 0; node < sketch.nodes - 1; ++node) {
    apply(lowest, move_of(made.emplace_back(Edge{kGround, node, kInfinity})));
    if (node > 0 && node < sketch.nodes - 5) continue;
    ASSERT_NEAR(lowest.eigenpair(1e-6).lambda / DenseMatrix(sketch, made).lambda(), 1, 1e-6);
  }
  apply(lowest, move_of({kGround, sketch.nodes - 1, kInfinity}));
  EXPECT_THROW(lowest.eigenpair(), Error);
}

INSTANTIATE_TEST_SUITE_P(ShapesAndPaths, Leaders,
                         testing::Combine(testing::Range(0, 6), testing::Range(0, 5)));

}  // namespace
}  // namespace groundwire::test
