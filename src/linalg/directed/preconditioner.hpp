#pragma once

#include <petscksp.h>

#include <array>

#include "linalg/basics.hpp"
#include "linalg/directed/root.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::linalg {

/// Collective. A copy of the values.
parallel::Vector to_vector(const parallel::Comm& comm, const Values& values);

/// Approximate inverses of a nonsymmetric M-matrix and of its transpose. Each serves later moves
/// and shifts too, until the iterations have paid for a new one. All but the accessors are
/// collective.
///
/// Unless the user has named one, the cheapest kind that works is found by trying. Gauss-Seidel is
/// enough for an expander, whose multigrid would have dense coarse levels. A multigrid serves most
/// other graphs, but needs the left vector roughly. On a planar graph with uneven arcs that varies
/// on all scales, and is as hard to find; there the LU factor is small.
class DirectedPreconditioner {
 public:
  /// The settings and the kind must outlive this. The kind changes as `escalate` is called.
  DirectedPreconditioner(const parallel::Comm& comm, const Settings& settings,
                         Preconditioning& kind);

  /// Whether the side's must be renewed before it is applied.
  [[nodiscard]] bool is_worn(Side side) const;
  void wear_out(Side side);
  /// For the matrix, which always has the same pattern, with that much more on its diagonal. `left`
  /// is its left vector, as far as that is known, and positive.
  void renew(Side side, Mat matrix, const Values& diagonal, const Values& left);
  [[nodiscard]] bool is_exact() const { return kind_ == Preconditioning::factor; }
  [[nodiscard]] bool can_escalate() const;
  /// Goes on to the next stronger kind, which is then to be renewed. False if there is none.
  bool escalate();

  /// The inverse is columns · apply(rows · x). These scales make both of the matrix's near null
  /// vectors nearly constant.
  [[nodiscard]] Vec rows(Side side) const { return of(side).rows.raw(); }
  [[nodiscard]] Vec columns(Side side) const { return of(side).columns.raw(); }
  void apply(Side side, Vec input, Vec output);

 private:
  struct OneSide {
    parallel::Handle<PC, PCDestroy> pc;
    parallel::Vector rows;
    parallel::Vector columns;
    double uses = kInfinity;
  };

  // One factor serves both sides.
  [[nodiscard]] int place_of(Side side) const {
    return kind_ == Preconditioning::factor ? 0 : static_cast<int>(side);
  }
  [[nodiscard]] const OneSide& of(Side side) const { return sides_[place_of(side)]; }
  [[nodiscard]] bool analyse_factor(Mat matrix);
  void renew_factor(Mat matrix, const Values& diagonal);
  void renew_pc(Side side, Mat matrix, const Values& diagonal, const Values& left);

  parallel::Comm comm_;
  const Settings& settings_;
  std::string prefix_;
  Preconditioning& kind_;
  std::array<OneSide, 2> sides_;
  parallel::Matrix factored_;
  parallel::Matrix factor_;
};

}  // namespace groundwire::linalg
