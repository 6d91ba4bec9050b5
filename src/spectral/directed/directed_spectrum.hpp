#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "graph/grounded_graph.hpp"
#include "linalg/basics.hpp"
#include "linalg/directed/root.hpp"

namespace groundwire::linalg {
class PerronSolver;
struct DirectedDomain;
}  // namespace groundwire::linalg

namespace groundwire::spectral {

/// System's back end for a directed graph. A link is an arc from its `node` to its `other`.
///
/// λ is the least over the strongly connected blocks of the followers, each with the arcs from all
/// other nodes as its ground. The vectors are those of that block, and 0 elsewhere. They exist and
/// are unique even where λ is repeated and defective in the whole matrix. All but the accessors are
/// collective, with the same arguments on all ranks.
class DirectedSpectrum {
 public:
  using Values = linalg::Values;
  using Move = linalg::Update;

  /// The graph and the settings must outlive this.
  DirectedSpectrum(const graph::GroundedGraph& graph, const linalg::Settings& settings,
                   GlobalIndex expected_moves, std::function<void()> pulse);
  DirectedSpectrum(const DirectedSpectrum&) = delete;
  DirectedSpectrum& operator=(const DirectedSpectrum&) = delete;
  ~DirectedSpectrum();

  /// `extra` is more ground, by owned node. Other arcs between followers, or other grounded nodes,
  /// than before cost a new search for the blocks and a new ordering.
  void assign(std::span<const Move> moves, Values extra = {});

  /// The right vector, with an upper bound within a factor of 1 + ε. Throws if there is none.
  const linalg::Eigenpair& eigenpair(double epsilon);
  // These three are for the last eigenpair.
  [[nodiscard]] double lower_bound() const { return floating_ > 0 ? 0 : root_.lower; }
  /// With lᵀr = 1, so lᵢrᵢ is the slope of λ in the diagonal entry i.
  const Values& left_vector(double tolerance);
  /// The right vector, roughly continued to the followers that listen to its block.
  [[nodiscard]] Values continued_vector() const;

  /// Of the matrix that was last solved. It is 0 where a node is no follower.
  [[nodiscard]] const Values& diagonal() const { return diagonal_; }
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
  void update();
  void find_blocks();
  void find_floating();
  [[nodiscard]] linalg::DirectedDomain make_domain() const;
  [[nodiscard]] Values block_indicator() const;
  void analyse();
  void solve(double epsilon);

  const graph::GroundedGraph& grounded_;
  const linalg::Settings& settings_;
  GlobalIndex expected_moves_;
  std::function<void()> pulse_;
  std::vector<Move> moves_;
  Values extra_;
  bool is_updated_ = false;

  // What depends on the links and on the nodes that moves have grounded.
  std::optional<std::vector<Move>> shaping_moves_;
  std::optional<graph::Graph> linked_;
  std::vector<bool> is_follower_;   // These two cover the ghosts.
  std::vector<graph::Key> blocks_;  // By their least keys.
  Values outer_weights_;
  Values inner_weights_;  // 0 for a node that is a block by itself.
  std::unique_ptr<linalg::PerronSolver> solver_;
  double design_lambda_ = 0;
  GlobalIndex earlier_iterations_ = 0;
  GlobalIndex core_nodes_ = 0;

  Values ground_;
  Values diagonal_;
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

}  // namespace groundwire::spectral
