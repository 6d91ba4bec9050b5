#pragma once

#include "linalg/dense_spectrum.hpp"
#include "objective/worst_outage/reduced_inverse.hpp"

namespace groundwire::objective {

/// One design in a ReducedInverse, with some outages. Nothing here communicates.
///
/// The design's inverse has the eigenvalues μₖ on the modes, and an outage lifts the largest, μ₁,
/// to ν by a term of rank one. The merit is (Σ μₖᵖ + Σ (νᵖ − μ₁ᵖ))^(−1/p). For a large p that nears
/// the least λ + s, but it also rewards a move for what is nearly the worst.
class SoftMinimum {
 public:
  using Terminals = std::vector<Eigen::Index>;

  /// A slow mode of the design.
  struct Mode {
    double height = 0;         ///< μ or ν.
    double term = 0;           ///< Its part of the merit's sum.
    Eigen::Index outage = -1;  ///< A place among the failing terminals, if it is after an outage.
    Eigen::VectorXd shape{};   ///< On the modes, with the norm 1.
  };

  /// `impedances` are 1/w by terminal. The terminals of `design` are added, and each of `failing`
  /// is taken out alone. p is 2 to the power of `doublings`. It is valid until the inverse changes.
  SoftMinimum(const ReducedInverse& inverse, const Eigen::VectorXd& impedances, Terminals design,
              Terminals failing, int doublings);

  /// The least λ + s, which errs upwards.
  [[nodiscard]] double least() const { return 1 / highest_; }
  [[nodiscard]] double merit() const { return merit_; }
  /// The slowest modes without an outage, and then those after the worst outages, up to so many.
  /// It leaves out those whose terms are below that part of the sum, but never the first.
  [[nodiscard]] std::vector<Mode> modes(Eigen::Index intact, Eigen::Index after_outages,
                                        double least_part) const;
  /// G times this is one step of inverse iteration for the mode, in the whole graph.
  [[nodiscard]] ReducedInverse::Load load_of(const Mode& mode) const;
  /// By terminal, about the part by which adding it would raise the merit. `can_fail` is 1 or 0.
  [[nodiscard]] Eigen::ArrayXd gains(const Eigen::ArrayXd& can_fail) const;

 private:
  [[nodiscard]] double power(double height) const;
  [[nodiscard]] double current_of(const Mode& mode) const;
  [[nodiscard]] Eigen::VectorXd reaction_to(const Mode& mode) const;
  [[nodiscard]] double lift(Eigen::Index outage) const;

  const ReducedInverse& inverse_;
  const Eigen::VectorXd& impedances_;
  Terminals design_;
  Terminals failing_;
  int doublings_;
  // With L Lᵀ the matrix of the design's impedances and couplings, these are L⁻¹, and L⁻¹ times the
  // design's drops and its couplings to the failing terminals.
  Eigen::MatrixXd reducer_;
  Eigen::MatrixXd reduced_drops_;
  Eigen::MatrixXd reduced_couplings_;
  linalg::DenseSpectrum spectrum_;
  // By failing terminal: its drops in that spectrum's vectors, 1/w − vᵀGv, and ν.
  Eigen::MatrixXd drops_;
  Eigen::VectorXd slacks_;
  Eigen::VectorXd heights_;
  double highest_ = 0;
  double sum_ = 0;  // Of the terms, in units of the highest's power.
  double merit_ = 0;
};

}  // namespace groundwire::objective
