#pragma once

#include <optional>
#include <span>
#include <vector>

#include "matrix/parts.hpp"
#include "matrix/pencil.hpp"

namespace groundwire::objective {

using linalg::Values;

/// The pencil L u = λ M u of a graph without ground, with new links. It keeps those out of its
/// Pencil, which would send messages for each. All but the accessors are collective.
class WholeLaplacian {
 public:
  /// The graph must outlive this.
  explicit WholeLaplacian(const graph::GroundedGraph& graph);

  /// With the weights that changes have set, but without the links.
  [[nodiscard]] const matrix::Pencil& pencil() const { return pencil_; }
  [[nodiscard]] const parallel::Comm& comm() const { return pencil_.comm(); }
  [[nodiscard]] const std::vector<matrix::Update>& links() const { return links_; }
  [[nodiscard]] const matrix::Parts& parts() const { return parts_; }
  /// By owned node, and 0 where one is left out.
  [[nodiscard]] const Values& masses() const { return masses_; }
  [[nodiscard]] double total_mass() const { return total_mass_; }
  [[nodiscard]] Values diagonal() const;

  /// Makes these the changes. Returns how many of the first links have stayed, or nothing if the
  /// graph's own weights have changed.
  std::optional<std::size_t> assign(std::span<const matrix::Change> changes);

  /// Takes the mean, by the masses, off a vector. Returns uᵀMu after that.
  double centre(Values& vector) const;
  /// uᵀLu, as a sum of squares.
  [[nodiscard]] double energy(const Values& vector) const;

 private:
  matrix::Pencil pencil_;
  std::vector<matrix::Update> links_;
  matrix::Parts parts_;
  Values masses_;
  double total_mass_;
};

}  // namespace groundwire::objective
