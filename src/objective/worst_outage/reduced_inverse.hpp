#pragma once

#include <Eigen/Core>

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// G = (A + sM)⁻¹ of the graph without any change, as seen from some slow modes and from some
/// *terminals*: the vectors v of edges or nodes. That is all it takes to add or take out those
/// edges, exactly but for the modes. The modes B are orthonormal under the masses. Every rank has
/// the three small matrices, and all but the accessors are collective.
class ReducedInverse {
 public:
  /// A vector M B y + Σ currentᵢ vᵢ, over the modes and the terminals.
  struct Load {
    Eigen::VectorXd on_modes;
    std::vector<std::pair<Eigen::Index, double>> currents;
  };

  /// The objective must have no weights set, and must outlive this.
  ReducedInverse(LowestEigenvalue& lambda, double shift, Eigen::Index terminals,
                 Eigen::Index most_modes);

  [[nodiscard]] Eigen::Index modes() const { return between_modes_.rows(); }
  [[nodiscard]] Eigen::Index free_modes() const { return basis_.cols() - modes(); }
  /// BᵀMGMB. Its largest eigenvalue is at most 1/(λ + s).
  [[nodiscard]] const Eigen::MatrixXd& between_modes() const { return between_modes_; }
  /// vᵀGMB, with a row for each terminal.
  [[nodiscard]] const Eigen::MatrixXd& drops() const { return drops_; }
  /// vᵀGv′.
  [[nodiscard]] const Eigen::MatrixXd& between_terminals() const { return between_terminals_; }

  /// Puts a terminal in the place of another, at the cost of one solve.
  void set_terminal(Eigen::Index terminal, const matrix::Update& ends);
  /// G times the load, by owned node.
  [[nodiscard]] Values respond(const Load& load);
  /// Adds the part of a vector that the modes lack, if that matters and there is room.
  bool add_mode(Values vector);
  /// Keeps only the span of these combinations of the modes.
  void keep_modes(const std::vector<Eigen::VectorXd>& combinations);

 private:
  [[nodiscard]] Eigen::VectorXd on_terminals(const Values& vector) const;
  [[nodiscard]] Eigen::VectorXd on_modes(const Values& scaled, Eigen::Index count) const;

  const matrix::Pencil& pencil_;
  linalg::Inverse inverse_;
  std::vector<matrix::Update> terminals_;
  Eigen::MatrixXd basis_;  // M^½B by owned node, with room for more modes.
  Eigen::MatrixXd between_modes_;
  Eigen::MatrixXd drops_;
  Eigen::MatrixXd between_terminals_;
};

}  // namespace groundwire::objective
