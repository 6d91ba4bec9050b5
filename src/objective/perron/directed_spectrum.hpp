#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "graph/grounded_graph.hpp"
#include "linalg/basics.hpp"
#include "linalg/directed/root.hpp"
#include "objective/perron/sensitivity.hpp"
#include "objective/perron/tangent.hpp"

namespace groundwire::linalg {
class PerronSolver;
struct DirectedDomain;
}  // namespace groundwire::linalg

namespace groundwire::objective {

/// Finds λ and its two vectors for a directed graph. A link is an arc from its `node` to its
/// `other`.
///
/// λ is the least over the strongly connected blocks of the followers, each with the arcs from all
/// other nodes as its ground. A block with ground but no mass has no eigenvalue. The vectors are
/// those of that block, and 0 elsewhere. They exist and are unique even where λ is repeated and
/// defective in the whole matrix. All but the accessors are collective, with the same arguments on
/// all ranks.
class DirectedSpectrum {
 public:
  using Values = linalg::Values;
  using Move = linalg::Update;

  /// The graph and the settings must outlive this.
  DirectedSpectrum(const graph::GroundedGraph& graph, const linalg::Settings& settings,
                   GlobalIndex expected_moves, std::function<void()> poll);
  DirectedSpectrum(const DirectedSpectrum&) = delete;
  DirectedSpectrum& operator=(const DirectedSpectrum&) = delete;
  ~DirectedSpectrum();

  /// Other arcs between followers, or other grounded nodes, than before cost a new search for the
  /// blocks and a new ordering.
  void assign(std::span<const Move> moves);

  /// The right vector, with an upper bound that is proven to be within a factor of 1 + ε. Throws if
  /// there is none. While blocks have no ground, λ is 0 and the vector is their indicator.
  const linalg::Eigenpair& eigenpair(double epsilon);
  /// Proven, for the last eigenpair.
  [[nodiscard]] double lower_bound() const { return root_.lower / (1 + rounding()); }
  /// By owned node, from an eigenpair to that ε. For arcs between followers, the right vector is
  /// roughly continued to the followers that listen to its block.
  [[nodiscard]] Sensitivity sensitivity(double epsilon, bool is_for_links);
  /// From an eigenpair to that ε.
  [[nodiscard]] DiagonalTangent tangent(double epsilon);
  /// For each number of further moves up to `most_moves`, a bound that λ is proven not to exceed.
  [[nodiscard]] Values bounds_by_counting(GlobalIndex most_moves);

  /// For the last eigenpair. A leader is none.
  [[nodiscard]] bool is_follower(LocalIndex node) const { return is_follower_[node]; }
  /// How many blocks have no ground. While there is one, λ is 0.
  [[nodiscard]] GlobalIndex floating() const { return floating_; }
  [[nodiscard]] GlobalIndex iterations() const;
  [[nodiscard]] GlobalIndex core_nodes() const { return core_nodes_; }

 private:
  [[nodiscard]] const parallel::Comm& comm() const { return grounded_.comm(); }
  [[nodiscard]] const graph::Graph& graph() const { return linked_ ? *linked_ : grounded_.graph(); }
  [[nodiscard]] bool is_inner(LocalIndex node, LocalIndex neighbour) const {
    return is_follower_[node] && is_follower_[neighbour] && blocks_[node] == blocks_[neighbour];
  }
  // λ of the node alone. It is infinite without a mass.
  [[nodiscard]] double own_lambda(LocalIndex node) const {
    return grounded_.mass(node) > 0 ? diagonal_[node] / grounded_.mass(node) : linalg::kInfinity;
  }
  [[nodiscard]] double rounding() const;
  void update();
  void find_blocks();
  void find_floating();
  [[nodiscard]] linalg::DirectedDomain make_domain() const;
  [[nodiscard]] Values block_indicator() const;
  void analyse();
  void solve(double epsilon);
  void pick_floating_block();
  const Values& left_vector(double tolerance);
  void add_other_floating_blocks(Values& left);
  [[nodiscard]] Values continued_vector() const;

  const graph::GroundedGraph& grounded_;
  const linalg::Settings& settings_;
  GlobalIndex expected_moves_;
  std::function<void()> poll_;
  std::vector<Move> moves_;
  bool is_updated_ = false;

  // What depends on the links and on the nodes that moves have grounded.
  std::optional<std::vector<Move>> shaping_moves_;
  std::optional<graph::Graph> linked_;
  std::vector<bool> is_follower_;   // These two cover the ghosts.
  std::vector<graph::Key> blocks_;  // By their least keys.
  Values outer_weights_;
  Values inner_weights_;                       // 0 for a node that is a block by itself.
  linalg::Preconditioning preconditioning_{};  // What one solver has found, the next starts from.
  std::unique_ptr<linalg::PerronSolver> solver_;
  double design_lambda_ = 0;
  GlobalIndex earlier_iterations_ = 0;
  GlobalIndex core_nodes_ = 0;

  Values added_;  // The ground that is due to moves.
  Values ground_;
  Values diagonal_;        // 0 where a node is no follower.
  bool may_float_ = true;  // No move takes a block's ground away.
  GlobalIndex floating_ = 0;
  std::vector<bool> is_floating_;

  linalg::Eigenpair pair_;
  linalg::PerronRoot root_;
  std::optional<double> epsilon_;  // Of the pair, if that is of the present matrix.
  bool is_single_ = false;
  Values left_;
  std::optional<double> left_tolerance_;
};

}  // namespace groundwire::objective
