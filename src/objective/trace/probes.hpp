#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "linalg/inverse/inverse.hpp"
#include "objective/trace/weighting.hpp"

namespace groundwire::objective {

/// A number, and how far it may be off to either side.
struct Uncertain {
  double value = 0;
  double error = 0;
};

/// This rank's part of vᵀx, for the update's v and a vector x by owned node.
double own_drop(const linalg::Update& update, std::span<const double> vector, int rank);

/// Random vectors that stand in for the entries of G = A⁻¹ where selected inversion cannot give
/// them. They depend on the nodes' keys alone, and follow each move without a further solve. All
/// but the accessors are collective.
class Probes {
 public:
  /// The inverse is of the pencil with these updates. The pencil and the weighting must outlive
  /// this.
  Probes(const matrix::Pencil& pencil, const Weighting& weighting, linalg::Inverse& inverse,
         std::span<const linalg::Update> updates);

  /// Each has the covariance G, so the mean of (vᵀx)² estimates vᵀGv.
  [[nodiscard]] const std::vector<linalg::Values>& potentials() const { return potentials_; }
  /// Each has the covariance GWG.
  [[nodiscard]] const std::vector<linalg::Values>& responses() const { return responses_; }

  /// The trace of WG, and five standard errors. It samples until those are the part `wanted` of it,
  /// or more samples would take too long.
  [[nodiscard]] Uncertain estimate_trace(linalg::Inverse& inverse, double wanted) const;

  // The update takes scale·ggᵀ off G, where g = Gv is without the update.
  void add(const linalg::Update& update, std::span<const double> g, double scale);
  void remove(std::span<const double> g, double scale);

 private:
  struct Mode {
    linalg::Values load;
    linalg::Values shape;  // G times the load.
  };

  [[nodiscard]] linalg::Values draw_load(std::uint64_t index) const;
  [[nodiscard]] linalg::Values draw_currents(std::uint64_t index, std::span<const graph::Key> keys,
                                             std::span<const linalg::Update> updates);
  [[nodiscard]] double draw_sign();
  [[nodiscard]] std::vector<Mode> find_low_modes(linalg::Inverse& inverse, double least_part) const;
  void deflate(linalg::Values& load, std::span<const Mode> modes) const;

  const matrix::Pencil& pencil_;
  const Weighting& weighting_;
  std::vector<linalg::Values> potentials_;
  std::vector<linalg::Values> responses_;
  std::uint64_t signs_drawn_ = 0;
};

}  // namespace groundwire::objective
