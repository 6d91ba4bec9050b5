#pragma once

#include "matrix/pencil.hpp"

namespace groundwire::objective {

/// What the walks from each owned node show, for as long as they see the graph as a tree. Let G be
/// (A + σM)⁻¹ and x any vector. Then
///
///     Gᵢᵢ ≥ resistance + (|(GMx)ᵢ| − time · max|x|)² / xᵀMGMx
///
/// where the bracket is positive, and such terms add up for vectors that are orthogonal in MGM.
struct LocalResistances {
  linalg::Values resistances;
  linalg::Values times;  ///< How long a walk takes to leave the tree, if each node has its mass.
};

/// Collective. For a pencil without links among its updates.
LocalResistances local_resistances(const matrix::Pencil& pencil, double sigma);

}  // namespace groundwire::objective
