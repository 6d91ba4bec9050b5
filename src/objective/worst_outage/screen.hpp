// Looks at all outages at once, without solving any. Taking out a circuit changes A by a term of
// rank one. For σ below λ, that multiplies the determinant of A − σM by 1 − its *load*, and λ stays
// above σ exactly if the load is below 1. With G = (A − σM)⁻¹, the load of an edge is w vᵀGv, and
// that of an arc from s to t is w(Gₜₜ − Gₛₜ).
#pragma once

#include <memory>
#include <optional>

#include "graph/circuits.hpp"
#include "objective/objective.hpp"

namespace groundwire::objective {

/// Its values go by this rank's circuits and then by the moves, which the objective must have as
/// its only changes. Everything is collective.
class Screen {
 public:
  Screen() = default;
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;
  virtual ~Screen() = default;

  /// Whether the graph is small enough for `loads`.
  virtual bool can_test() = 0;
  /// Raised by their rounding errors. Nothing if it cannot test, or cannot show σ to be below λ.
  virtual std::optional<Values> loads(std::span<const matrix::Update> moves, double sigma) = 0;
  /// Estimates from the slowest mode of how much each outage lowers λ, in any unit.
  virtual Values harms(std::span<const matrix::Update> moves) = 0;
};

class LowestEigenvalue;

// The objectives' graphs must have circuits, and must outlive the screens.
std::unique_ptr<Screen> make_edge_screen(LowestEigenvalue& lambda);
std::unique_ptr<Screen> make_arc_screen(Objective& lambda);

/// Collective. A vector's entries at the two ends of each move; 0 where there is no end.
std::vector<std::array<double, 2>> at_ends_of(const parallel::Comm& comm,
                                              std::span<const matrix::Update> moves,
                                              const Values& by_node);

}  // namespace groundwire::objective
