#pragma once

#include <array>
#include <memory>
#include <span>

#include "linalg/basics.hpp"

namespace groundwire::linalg {

class Analysis;
class CoreInverse;
class Elimination;
struct Entries;

/// G = (A − shift)⁻¹ for a shift below λ, from a copy of A that can be changed. All but the
/// accessors are collective, with the same updates and numbers on all ranks.
class Inverse {
 public:
  /// By owned node, and then for some links, the same on all ranks.
  struct Moments {
    Values resistances;  ///< vᵀGv.
    Values squares;      ///< vᵀGMGv.
    double cost = 0;     ///< About how many solves take as long as finding these.
  };

  /// Costs one numeric elimination. `tolerance` is for a core that is too large to factor. The
  /// settings must outlive this.
  Inverse(std::shared_ptr<Analysis> analysis, const Settings& settings,
          std::span<const Update> updates, double shift, double tolerance);
  Inverse(Inverse&& other) noexcept;
  ~Inverse();

  /// Whether solves and the diagonal are exact but for rounding.
  [[nodiscard]] bool is_direct() const { return is_direct_; }
  /// Whether `apply` can follow the update: any at one node, and the links of the analysis.
  [[nodiscard]] bool covers(const Update& update) const;
  /// The cost of all solves so far, in passes over the local factors. The same on all ranks.
  [[nodiscard]] double effort() const { return effort_; }

  [[nodiscard]] Values solve(std::span<const double> right_side);
  /// Writes Gv, for the update's v, into storage that can be used again.
  void solve(const Update& update, Values& solution);
  /// The owned nodes that were not eliminated.
  [[nodiscard]] std::span<const LocalIndex> core_nodes() const;
  /// How many nodes each of them stands for.
  [[nodiscard]] Values core_masses() const;
  /// With G's rows and columns at these nodes alone, which passes over no other node.
  [[nodiscard]] Values solve_on_core(Values right_side);
  /// The harmonic extension of values at these nodes to all.
  [[nodiscard]] Values interpolate(Values on_core);
  /// G's diagonal, or lower bounds on it. The shift must not be positive.
  [[nodiscard]] Values diagonal() const;
  /// vᵀGv for each of this rank's pairs of nodes and ghosts, raised by its rounding error. A pair
  /// that ends in kNoIndex is an edge to ground. It is 0 for two nodes that another rank couples.
  /// After those come the values of the updates, which it must cover, the same on all ranks.
  /// Unless the inverse is direct, all are only estimates.
  [[nodiscard]] Values resistances(std::span<const std::array<LocalIndex, 2>> pairs,
                                   std::span<const Update> updates) const;
  /// Exact but for rounding, so the inverse must be direct. It must cover the links.
  [[nodiscard]] Moments moments(std::span<const Update> links) const;

  /// Eliminates anew, which also clears the rounding errors of updates.
  void set_shift(double shift);
  /// An update that it covers. With the negative of its weight, an earlier one is taken back.
  /// A leader has 0 in all solutions and on the diagonal, until −∞ frees it.
  void apply(const Update& update);

 private:
  [[nodiscard]] Entries selected_entries() const;
  void substitute(Values& solution);
  void substitute_backwards(Values& solution);

  const Settings& settings_;
  std::unique_ptr<Elimination> elimination_;
  std::unique_ptr<CoreInverse> core_;
  bool is_direct_ = true;
  Values by_position_;
  double pass_nonzeros_ = 0;
  double effort_ = 0;
};

}  // namespace groundwire::linalg
