// Planned links, pinned nodes and components without ground, against the dense solve.
#include "internals/dense_matrix.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::test {
namespace {

using graph::Scope;
using matrix::Update;

constexpr Edge kFirstGrounded{kGround, 0, std::numeric_limits<double>::infinity()};

class Scopes : public testing::TestWithParam<int> {
 protected:
  Random random{static_cast<std::uint64_t>(GetParam())};
  Sketch sketch = random_graph(random, 60);
  const parallel::QuietPetscErrors quiet;
  const linalg::SolverOptions options{.condense = GetParam() < 2};
  const Tuning tuning{.least_core_rows = 3,
                      .least_twin_degree = 2,
                      .least_twin_part = 0,
                      .most_coarsest_rows = 5,
                      .most_gathered_rows = GetParam() % 2 == 0 ? 1000 : 0};
};

TEST_P(Scopes, PlannedLinksNeedNoNewAnalysis) {
  const graph::Network network = build(sketch);
  const graph::GroundedGraph grounded(network, std::vector<graph::Key>{0});
  std::vector<Edge> links{sketch.edges.back(), sketch.edges[sketch.edges.size() / 2]};
  std::erase_if(links, [](const Edge& edge) { return edge.source == 0 || edge.target == 0; });
  while (links.size() < 6) {
    const Id target = 2 + draw(random, sketch.nodes - 2);
    links.push_back({1 + draw(random, target - 1), target, 0.7});
  }
  objective::LowestEigenvalue lowest(grounded, options, tuning, 12);
  EXPECT_FALSE(lowest.has_room_for(moves_of(grounded, links).back()));
  lowest.make_room_for(moves_of(grounded, links));
  lowest.final_bracket();
  linalg::Inverse inverse = lowest.inverse({}, 0, 1e-13);
  lowest.make_room_for({});
  for (int i = 0; i < 6; ++i) links.push_back({links[i].target, links[i].source, 3});

  std::vector<Edge> made{kFirstGrounded};
  for (const Edge& link : links) {
    const Update move = moves_of(grounded, {link}).front();
    ASSERT_TRUE(inverse.covers(move));
    inverse.apply(move);
    apply(lowest, move);
    made.push_back(link);
    const DenseMatrix dense(sketch, made);
    EXPECT_NEAR(lowest.eigenpair(1e-6).lambda / dense.lambda(), 1, 1e-6);
    EXPECT_TRUE(lowest.has_room_for(move));
    dense.expect_inverse(grounded, inverse, 0);
  }
  for (const Edge& link : links) {
    inverse.apply(moves_of(grounded, {{link.target, link.source, -link.weight}}).front());
    made.erase(made.begin() + 1);
    DenseMatrix(sketch, made).expect_inverse(grounded, inverse, 0);
  }
}

TEST_P(Scopes, PinnedNodesStayFollowers) {
  sketch.clique(5, 20);
  const graph::Network network = build(sketch);
  const Id twin = sketch.nodes - 2;
  const graph::GroundedGraph grounded(network, std::vector<graph::Key>{twin, 3}, {}, {.gain = 2.5});
  EXPECT_TRUE(grounded.grounded().empty());
  EXPECT_EQ(grounded.pinned().front().key, 3);
  EXPECT_EQ(grounded.followers(), sketch.nodes);
  objective::LowestEigenvalue lowest(grounded, options, tuning);
  const double lambda = DenseMatrix(sketch, {{kGround, 3, 2.5}, {kGround, twin, 2.5}}).lambda();
  EXPECT_NEAR(lowest.eigenpair(1e-6).lambda / lambda, 1, 1e-6);
  EXPECT_TRUE(lowest.proves_above(0.999 * lambda));
}

TEST_P(Scopes, LambdaIsZeroUntilEveryComponentHasGround) {
  const Id path = sketch.node();
  sketch.path(path, 9);
  const Id clique = sketch.node();
  sketch.clique(clique, 12);
  const graph::Network network = build(sketch);
  const graph::GroundedGraph largest(network, {}, {}, {Scope::Kept::largest});
  EXPECT_EQ(largest.nodes(), path);
  EXPECT_EQ(largest.floating(), 1);

  const graph::GroundedGraph grounded(network, {}, {}, {Scope::Kept::all});
  objective::LowestEigenvalue lowest(grounded, options, tuning);
  lowest.final_bracket();
  const std::vector<Edge> edges{
      {path + 2, clique + 1, 2}, {path, clique, 1}, {kGround, 7, 1}, {clique + 3, 11, 0.5}};
  const std::vector<Update> moves = moves_of(grounded, edges);
  for (int made = 0; made < 4; ++made) {
    const linalg::Eigenpair& pair = lowest.eigenpair();
    EXPECT_EQ(lowest.floating(), (std::array{3, 2, 2, 1}[made]));
    EXPECT_EQ(pair.lambda, 0);
    EXPECT_EQ(linalg::dot(world(), pair.vector, pair.vector), sketch.nodes - (made < 3 ? 0 : path));
    linalg::Inverse inverse = lowest.inverse(lowest.pencil().updates(), -0.1, 1e-13);
    DenseMatrix(sketch, {edges.begin(), edges.begin() + made})
        .expect_inverse(grounded, inverse, -0.1);
    apply(lowest, moves[made]);
  }
  EXPECT_NEAR(lowest.eigenpair(1e-6).lambda / DenseMatrix(sketch, edges).lambda(), 1, 1e-6);
  undo(lowest, moves[2]);
  EXPECT_EQ(lowest.floating(), 1);
  EXPECT_EQ(lowest.eigenpair().lambda, 0);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Scopes, testing::Range(0, 4));

TEST(Scope, TheLargestComponentIsFoundWithTheJoinedEdges) {
  Sketch sketch;
  sketch.path(0, 9);
  const Id first = sketch.path(sketch.node(), 6);
  const Id second = sketch.path(sketch.node(), 6);
  const graph::Network network = build(sketch);
  const auto node = [&](Id key) { return graph::Node{key, *network.graph.locate({&key, 1})[0]}; };
  const std::vector<graph::NewEdge> joined{{node(first), node(second)}};
  EXPECT_EQ(graph::GroundedGraph(network, {}, joined, {Scope::Kept::largest}).nodes(), 14);
}

}  // namespace
}  // namespace groundwire::test
