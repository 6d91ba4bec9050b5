#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "linalg/krylov.hpp"
#include "matrix/orderings.hpp"
#include "objective/connectivity/shifted_laplacian.hpp"

namespace groundwire::objective {

using linalg::Eigenpair;

/// Finds λ₂ and its vector, by SLEPc's Krylov-Schur on the inverse of L − σM, with the constant
/// vector projected out.
///
/// Where the core can be factored, σ is the best lower bound that is proven so far, which spreads
/// the lowest modes apart however they crowd. A new bound is proven by a factor with just one
/// negative pivot. Elsewhere σ is 0, conjugate gradients solve on the core, and nothing is proven:
/// λ₂ counts as found when two independent starts agree. All but the accessors are collective.
class FiedlerSolver {
 public:
  /// The graph and the settings must outlive this.
  FiedlerSolver(const graph::GroundedGraph& graph, linalg::Settings& settings,
                GlobalIndex expected_moves);

  [[nodiscard]] const WholeLaplacian& laplacian() const { return laplacian_; }
  [[nodiscard]] bool has_proofs() const { return !shifted_.is_too_large(); }
  [[nodiscard]] GlobalIndex iterations() const { return iterations_; }
  [[nodiscard]] GlobalIndex core_nodes() const { return core_nodes_; }

  void assign(std::span<const matrix::Change> changes);
  void make_room_for(std::span<const matrix::Update> links);

  /// The vector is centred, and uᵀMu is 1. `lambda` is its Rayleigh quotient, within a factor 1 + ε
  /// of λ₂. Throws if that cannot be reached. While the graph is in pieces, λ₂ is 0 and the vector
  /// is constant on each.
  const Eigenpair& find(double epsilon);
  /// Whether λ₂ is proven to exceed the floor, for a connected graph.
  bool proves_above(double floor, double epsilon);

 private:
  using Solve = std::function<void(Values&)>;

  [[nodiscard]] bool is_within(double epsilon) const {
    return is_current_ && pair_.lambda / (1 + epsilon) <= lowers_.back();
  }
  [[nodiscard]] Values random_vector(std::uint64_t seed) const;
  [[nodiscard]] Eigenpair pair_of(Values vector) const;
  [[nodiscard]] Values respond(const Solve& solve, std::span<const double> scaled);
  [[nodiscard]] linalg::Operator symmetric_form(const Solve& solve);
  [[nodiscard]] Values scaled(Values vector) const;
  void keep_if_lower(Eigenpair pair);
  void improve_by_factor(Values start);
  [[nodiscard]] bool estimate_on_core();
  [[nodiscard]] bool close_on_core(double epsilon);
  [[nodiscard]] bool close_by_factor(double epsilon);
  [[nodiscard]] bool close_by_independent_starts(double epsilon);

  linalg::Settings& settings_;
  WholeLaplacian laplacian_;
  ShiftedLaplacian shifted_;
  matrix::Orderings orderings_;  // For a core that is too large to factor.
  Values root_masses_;
  Eigenpair pair_;
  bool is_current_ = false;  // Whether the pair is of the present Laplacian.
  // A lower bound for each number of the first links, from 0 to all. Further links only raise λ₂.
  Values lowers_{0};
  std::unique_ptr<linalg::KrylovSolver> krylov_;
  int core_credit_ = 5;  // For estimates on a coarse core. It rises with each hit.
  GlobalIndex iterations_ = 0;
  GlobalIndex core_nodes_ = 0;
};

}  // namespace groundwire::objective
