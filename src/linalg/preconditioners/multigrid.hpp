#pragma once

#include <petscksp.h>

#include <map>
#include <memory>
#include <vector>

#include "linalg/basics.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::linalg {

class Core;

/// The levels of a PCMG that follows the moves. A move changes each Galerkin operator by a
/// rank-one term inside its pattern, so nothing is rebuilt. Once a level has few entries for each
/// rank, its messages would cost more than its sums. Every rank then takes the whole of it, and of
/// all coarser ones. Everything is collective.
class Multigrid {
 public:
  /// Makes the PC a PCMG for the core's present matrix. This must outlive the PC's use, and the
  /// core this.
  Multigrid(PC pc, const Core& core, const Settings& settings);
  Multigrid(const Multigrid&) = delete;
  Multigrid& operator=(const Multigrid&) = delete;
  ~Multigrid();

  /// Follows Elimination::apply.
  void apply(const RankOneChange& change);
  /// The coarsest level is solved for K − shift·M, which speeds up the eigenvalues that crowd near
  /// the shift; or for a lower shift, if that is not positive definite.
  void set_shift(double shift);

 private:
  struct Level;
  struct Coarsest;

  void install(PC pc);
  void mask(GlobalIndex row, bool is_masked);
  void follow_leader(GlobalIndex row, bool leads);
  void add_term(const RankOneChange& change);

  const Core& core_;
  parallel::Comm comm_;
  std::map<GlobalIndex, double> gains_;         // What stands for each leader on the coarse levels.
  std::vector<std::unique_ptr<Level>> levels_;  // The finest first.
  std::unique_ptr<Coarsest> coarsest_;
};

}  // namespace groundwire::linalg
