// Objectives that have no accelerators get every method, budgets, targets, checkpoints and a bound.
#include <Eigen/Eigenvalues>

#include "internals/built.hpp"
#include "methods/brute_force.hpp"
#include "methods/inverse_trace.hpp"
#include "methods/questions.hpp"
#include "objective/lowest/lowest_eigenvalue.hpp"
#include "run/state.hpp"
#include "support/events.hpp"

namespace groundwire::test {
namespace {

struct DenseLaplacian {
  DenseLaplacian(const Arcs& arcs, const std::vector<Id>& grounded) {
    const Id nodes = 1 + std::ranges::max(arcs, {}, &Edge::target).target;
    Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(nodes, nodes);
    for (const auto& [source, target, weight] : arcs) {
      if (target >= 0) whole(target, target) += weight;
      if (target >= 0 && source >= 0) whole(target, source) -= weight;
    }
    for (Id node = 0; node < nodes; ++node) {
      if (std::ranges::count(grounded, node) == 0) followers.push_back(node);
    }
    matrix = whole(followers, followers);
  }

  std::vector<Id> followers;
  Eigen::MatrixXd matrix;
};

// Over four orders of magnitude.
double mass_of(Id node) { return std::pow(10.0, static_cast<double>(node * 7 % 9) / 2 - 2); }

double mass_or_none(Id node) { return node % 3 == 1 ? 0 : mass_of(node); }

// M u = A u/λ, whose largest eigenvalue has all its digits.
double dense_lambda_with(double (*mass)(Id), const Arcs& arcs, const std::vector<Id>& grounded) {
  const DenseLaplacian dense(arcs, grounded);
  Eigen::VectorXd masses(dense.followers.size());
  std::ranges::transform(dense.followers, masses.begin(), mass);
  return 1 / Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd>(
                 masses.asDiagonal().toDenseMatrix(), dense.matrix,
                 Eigen::EigenvaluesOnly | Eigen::Ax_lBx)
                 .eigenvalues()
                 .maxCoeff();
}

const OtherObjective kInverseTrace{
    [](const graph::GroundedGraph& grounded, const Options& /*options*/, const Tuning& tuning,
       GlobalIndex /*expected_moves*/) -> std::unique_ptr<objective::Objective> {
      return std::make_unique<InverseTrace>(grounded, tuning);
    },
    [](const Arcs& arcs, const std::vector<Id>& grounded) {
      return 1 / DenseLaplacian(arcs, grounded).matrix.inverse().trace();
    }};

// The pencil has the eigenvalues of M⁻¹A, which is the Laplacian of a directed network.
const OtherObjective kMasses{detail::make_objective,
                             [](const Arcs& arcs, const std::vector<Id>& grounded) {
                               Arcs scaled = arcs;
                               for (Edge& arc : scaled) arc.weight /= mass_of(arc.target);
                               return dense_lambda(scaled, grounded);
                             }};

const OtherObjective kSomeMasses{detail::make_objective,
                                 [](const Arcs& arcs, const std::vector<Id>& grounded) {
                                   return dense_lambda_with(mass_or_none, arcs, grounded);
                                 }};

void expect_brute_force(const OtherObjective& objective, const std::vector<const char*>& questions,
                        int seeds, double (*mass)(Id) = nullptr, Id nodes = 8) {
  int by_fast = 0;
  int by_refine = 0;
  for (const char* question : questions) {
    for (int seed = 0; seed < seeds; ++seed) {
      SCOPED_TRACE(testing::Message() << question << ", seed " << seed);
      Instance instance(question_named(question, nodes), seed, objective);
      if (mass != nullptr) {
        std::vector<GivenMasses::Item>& list = instance.options.masses.emplace().list;
        for (Id node = 0; node < 100; ++node) list.push_back({std::to_string(node), mass(node)});
      }
      by_fast +=
          static_cast<int>(instance.is_optimal(instance.solved("fast", /*certify=*/seed == 0)));
      by_refine += static_cast<int>(instance.is_optimal(instance.solved("refine")));
      std::ignore = instance.solved("greedy");
      std::ignore = instance.solved("optimum");
    }
  }
  const int all = seeds * static_cast<int>(questions.size());
  EXPECT_GE(by_refine, all - 2);
  EXPECT_LT(by_fast, all - 2) << "these instances do not need the swaps";
}

TEST(ToyObjective, AnswersEachQuestionAsBruteForceDoes) {
  expect_brute_force(
      kInverseTrace,
      {"Edges", "RestrictedEdges", "PricedEdges", "EdgesToATarget", "RestrictedAnyEdge", "Lines",
       "PricedLines", "PricedLinesToATarget", "Leaders", "PricedLeaders"},
      /*seeds=*/2);
}

TEST(ToyObjective, HasTheBaselines) {
  const Instance instance(question_named("Edges", 10), 0, kInverseTrace);
  for (const char* method : {"k-center", "degree", "eigenvector", "betweenness", "closeness"})
    std::ignore = instance.solved(method);
}

TEST(ToyObjective, GoesOnFromACheckpoint) {
  const Tuned tuned({.seconds_between_reports = 1000});
  const Folder folder;
  for (const std::string question : {"Edges", "PricedLines"}) {
    for (const std::string method : {"fast", "greedy", "refine"}) {
      SCOPED_TRACE(question);
      Instance instance(question_named(question, 10), 1, kInverseTrace);
      const Result whole = instance.solved(method);
      instance.options.checkpoint = folder.path(question + method);
      instance.options.method = method;
      int calls = 0;
      EXPECT_TRUE(
          instance.run(instance.options, {.cancel = [&] { return ++calls > 1; }}).cancelled);
      const Result rest = instance.solved(method);
      EXPECT_GT(rest.resumed_edges, 0) << method;
      EXPECT_NEAR(rest.lambda_final / whole.lambda_final, 1, 1e-9) << method;
    }
  }
}

TEST(Masses, AnswerEachQuestionAsBruteForceDoes) {
  expect_brute_force(
      kMasses,
      {"Edges", "PricedEdges", "EdgesToATarget", "EdgesToIslands", "RestrictedAnyEdge",
       "PricedLines", "Leaders", "FirstLeaders", "PinnedLeaders"},
      /*seeds=*/1, mass_of);
}

TEST(Masses, MayBe0InEachMethod) {
  expect_brute_force(kSomeMasses,
                     {"Edges", "PricedEdges", "Lines", "PricedLines", "Leaders", "PricedLeaders"},
                     /*seeds=*/2, mass_or_none, 12);
}

// The pencil of a random graph, changed at random, beside its dense twin.
class ChangedPencil {
 public:
  ChangedPencil(int seed, const Tuning& tuning)
      : random_(seed), sketch_(random_graph(random_, 50)) {
    weigh(sketch_, random_, 2 * (seed % 2));
    std::erase_if(sketch_.edges, [](const Edge& edge) { return edge.source == edge.target; });
    grounded_.emplace(
        detail::Access::state(network_.emplace(weighted_network(sketch_.edges, false))).network,
        leaders_);
    linalg::Values masses;
    for (const graph::Key key : grounded_->graph().keys()) masses.push_back(mass_of(key));
    grounded_->set_masses(masses);
    lowest_ = detail::make_objective(*grounded_, {}, tuning, /*expected_moves=*/0);
  }

  void add_edge(bool is_link) {
    const Edge edge{is_link ? follower() : 0, follower(), weight()};
    if (edge.source == edge.target) return;
    sketch_.edges.push_back(edge);
    changes_.push_back({{.node = address_of(*grounded_, edge.target), .weight = edge.weight}});
    if (is_link) changes_.back().other = address_of(*grounded_, edge.source);
  }
  void add_leader() {
    leaders_.push_back(follower());
    changes_.push_back(
        {{.node = address_of(*grounded_, leaders_.back()), .weight = linalg::kInfinity}});
  }
  void set_weight() {
    Edge& edge = sketch_.edges[draw(random_, grounded_->edges())];
    edge.weight = weight();
    changes_.push_back(
        {{address_of(*grounded_, edge.source), address_of(*grounded_, edge.target), edge.weight},
         matrix::Change::Kind::set});
  }

  void expect_right() {
    SCOPED_TRACE(testing::Message() << "after " << changes_.size() << " changes");
    Arcs arcs = sketch_.edges;
    for (const Edge& edge : sketch_.edges) arcs.push_back({edge.target, edge.source, edge.weight});
    const double lambda = dense_lambda_with(mass_of, arcs, leaders_);
    lowest_->assign(changes_);
    for (const double epsilon : {1e-3, 1e-6}) {
      const double value = lowest_->value(epsilon);
      EXPECT_GE(value, lambda * (1 - 1e-9));
      EXPECT_LE(value, lambda * (1 + epsilon + 1e-9));
    }
    EXPECT_TRUE(lowest_->proves_above(0.999 * lambda));
    // Conjugate gradients may break down on a matrix that is shifted beyond λ.
    objective::converges([&] { EXPECT_FALSE(lowest_->proves_above(1.001 * lambda)); });
  }

 private:
  double weight() { return std::ldexp(1, static_cast<int>(draw(random_, 9)) - 4); }
  Id follower() {
    for (;;) {
      const Id node = draw(random_, sketch_.nodes);
      if (std::ranges::count(leaders_, node) == 0) return node;
    }
  }

  Random random_;
  Sketch sketch_;
  std::vector<Id> leaders_{0};
  std::optional<Network> network_;
  std::optional<graph::GroundedGraph> grounded_;
  std::unique_ptr<objective::Objective> lowest_;
  std::vector<matrix::Change> changes_;
};

TEST(Masses, GiveTheGeneralisedEigenvalueInEachWay) {
  struct Way {
    const char* event;
    const char* avoided;
    Tuning tuning;
    bool sets_first = false;  // A whole factor serves only after weights were set.
  };
  for (const auto& [event, avoided, tuning, sets_first] :
       {Way{"GwSolveCore", "GwByInverse", {.least_core_rows = 10, .most_gathered_rows = 0}},
        Way{"GwTemple",
            "GwByInverse",
            {.hub_degree = 3, .least_twin_degree = 1, .least_twin_part = 0, .useful_gap = 1.0001}},
        Way{"GwByInverse", "GwSolveCore", {.most_attempts = 0, .most_gathered_rows = 0}},
        Way{"GwByFactor", "GwByInverse", {}, true}}) {
    for (int seed = 0; seed < 3; ++seed) {
      SCOPED_TRACE(testing::Message() << event << ", seed " << seed);
      const Watched taken(event);
      const Watched other(avoided);
      ChangedPencil pencil(seed, tuning);
      if (sets_first) pencil.set_weight();
      pencil.expect_right();
      for (int step = 0; step < 8; ++step) {
        if (step % 4 < 2) pencil.add_edge(/*is_link=*/step % 4 == 1);
        if (step % 4 == 2) pencil.add_leader();
        if (step % 4 == 3) pencil.set_weight();
        pencil.expect_right();
      }
      EXPECT_TRUE(taken.has_run());
      EXPECT_FALSE(other.has_run());
    }
  }
}

}  // namespace
}  // namespace groundwire::test
