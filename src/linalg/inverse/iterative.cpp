// PETSc's conjugate gradients on the core, under the preconditioner that SLEPc gets there.
#include <algorithm>

#include "linalg/interruption.hpp"
#include "linalg/inverse/core_inverse.hpp"
#include "linalg/preconditioners/choice.hpp"
#include "linalg/schur/core.hpp"
#include "parallel/host_state.hpp"
#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

class IterativeInverse final : public CoreInverse {
 public:
  IterativeInverse(Elimination& elimination, const Settings& settings, double tolerance)
      : analysis_(elimination.analysis()),
        settings_(settings),
        tolerance_(tolerance),
        core_(elimination) {
    configure();
  }

  void refactor() override {
    core_.assemble();
    configure();
  }

  void apply(const RankOneChange& change) override {
    core_.apply(change);
    if (multigrid_) multigrid_->apply(change);
    // No preconditioner follows a leader exactly, so each may cost an iteration.
    constexpr int kMostLeaderChanges = 20;
    if (change.is_infinite() && ++leader_changes_ == kMostLeaderChanges) configure();
  }

  double solve(std::span<double> vector) override {
    // An iteration under AMG costs about so many products with the matrix.
    constexpr double kMultigridCost = 4;
    const Values right_side = core_.masked(analysis_.halo().sum_at_owners(vector));
    Values solution(core_.owned());
    GROUNDWIRE_PETSC(KSPSolve(ksp_.raw(), parallel::Borrowed(core_.input(), right_side).raw(),
                              parallel::Borrowed(core_.output(), solution).raw()));
    interruption_.rethrow();
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    GROUNDWIRE_PETSC(KSPGetConvergedReason(ksp_.raw(), &reason));
    if (reason <= 0) {
      fail(ErrorKind::no_convergence,
           "conjugate gradients did not solve a linear system; use the default preconditioner and "
           "condensation, or more moderate weights");
    }
    std::ranges::copy(core_.with_ghosts(core_.masked(std::move(solution))), vector.begin());
    PetscInt iterations = 0;
    GROUNDWIRE_PETSC(KSPGetIterationNumber(ksp_.raw(), &iterations));
    return (settings_.profile.is_expander.value_or(false) ? 1 : kMultigridCost) *
           static_cast<double>(iterations * core_.nonzeros()) / core_.comm().size();
  }

  // As if all other core nodes were grounded.
  void select(Entries& inverse) const override {
    std::ranges::transform(core_.with_ghosts(core_.masked(core_.diagonal(), kInfinity)),
                           inverse.by_position.begin() + analysis_.pattern().eliminated,
                           [](double entry) { return 1 / entry; });
  }

 private:
  void configure() {
    constexpr PetscInt kMostIterations = 20'000;
    constexpr double kNeverDiverged = 1e100;
    const std::string prefix = settings_.options.petsc_prefix + "inverse_";
    leader_changes_ = 0;
    ksp_ = {};
    GROUNDWIRE_PETSC(KSPCreate(core_.comm().raw(), ksp_.out()));
    KSP ksp = ksp_.raw();
    PC pc = nullptr;
    GROUNDWIRE_PETSC(KSPSetOptionsPrefix(ksp, prefix.c_str()));
    GROUNDWIRE_PETSC(KSPSetOperators(ksp, core_.stiffness_matrix(), core_.stiffness_matrix()));
    GROUNDWIRE_PETSC(KSPSetType(ksp, KSPCG));
    interruption_.watch(ksp);
    GROUNDWIRE_PETSC(KSPGetPC(ksp, &pc));
    Preconditioner chosen = choose_preconditioner(pc, core_, settings_);
    multigrid_ = std::move(chosen.multigrid);
    const parallel::DefaultOptions defaults(prefix, chosen.defaults);
    GROUNDWIRE_PETSC(KSPSetFromOptions(ksp));
    GROUNDWIRE_PETSC(
        KSPSetTolerances(ksp, tolerance_, PETSC_DEFAULT, kNeverDiverged, kMostIterations));
    const parallel::HostStateGuard guard;  // MUMPS may call METIS.
    GROUNDWIRE_PETSC(KSPSetUp(ksp));
    GROUNDWIRE_PETSC(KSPSetReusePreconditioner(ksp, PETSC_TRUE));
  }

  const Analysis& analysis_;
  const Settings& settings_;
  Interruption interruption_{settings_, kSolvingPhase};
  double tolerance_;
  Core core_;               // The factor has no masses, so this is S alone.
  int leader_changes_ = 0;  // Since the preconditioner was made.
  std::unique_ptr<Multigrid> multigrid_;
  parallel::Handle<KSP, KSPDestroy> ksp_;
};

}  // namespace

std::unique_ptr<CoreInverse> make_iterative_inverse(Elimination& elimination,
                                                    const Settings& settings, double tolerance) {
  const parallel::LoggedPhase phase("GwIterateInverse");
  return std::make_unique<IterativeInverse>(elimination, settings, tolerance);
}

}  // namespace groundwire::linalg
