// PETSc's conjugate gradients on the core, under the preconditioner that SLEPc would get there.
#include <algorithm>

#include "spectral/core_inverse.hpp"
#include "spectral/preconditioner.hpp"

namespace groundwire::spectral {
namespace {

// A core counts as an expander if the cheap preconditioner for one gains so much in so few steps.
constexpr double kTrialTolerance = 1e-6;
constexpr PetscInt kTrialIterations = 50;
constexpr PetscInt kMostIterations = 20'000;
// An iteration under AMG costs about so many products with the matrix.
constexpr double kMultigridCost = 4;

class IterativeInverse final : public CoreInverse {
 public:
  IterativeInverse(const parallel::Comm& comm, const Subdomain& domain, const Factor& factor,
                   Settings settings)
      : factor_(factor),
        settings_(std::move(settings)),
        core_(comm, domain, factor),
        input_(parallel::empty_vector(comm, core_.owned())),
        output_(parallel::empty_vector(comm, core_.owned())) {
    load();
  }

  [[nodiscard]] bool is_direct() const override { return false; }

  void load() override {
    core_.load();
    configure(/*is_expander=*/true);
    if (settings_.preconditioner != PreconditionerKind::automatic) return;
    CoreVector trial(core_.owned());
    for (LocalIndex row = 0; row < core_.owned(); ++row) trial[row] = row % 3;
    if (!try_solve(trial, kTrialTolerance, kTrialIterations)) configure(/*is_expander=*/false);
  }

  void apply(const RankOneChange& change, int origin) override { core_.apply(change, origin); }

  double solve(std::span<double> vector, double tolerance) override {
    CoreVector owned = core_.sum_at_owners(vector);
    if (!try_solve(owned, tolerance, kMostIterations)) {
      fail(ErrorKind::no_convergence,
           "conjugate gradients did not solve a linear system; use the default preconditioner and "
           "condensation, or more moderate weights");
    }
    std::ranges::copy(core_.with_ghosts(std::move(owned)), vector.begin());
    PetscInt iterations = 0;
    GROUNDWIRE_PETSC(KSPGetIterationNumber(ksp_.raw(), &iterations));
    return (is_expander_ ? 1 : kMultigridCost) *
           static_cast<double>(iterations * core_.nonzeros()) / core_.comm().size();
  }

  // As if all other core nodes were grounded.
  void select(SelectedInverse& inverse) const override {
    std::ranges::transform(core_.with_ghosts(core_.diagonal()),
                           inverse.diagonal.begin() + factor_.pattern().eliminated,
                           [](double entry) { return 1 / entry; });
  }

 private:
  void configure(bool is_expander) {
    is_expander_ = is_expander;
    const std::string prefix = settings_.options_prefix + "inverse_";
    ksp_ = {};
    GROUNDWIRE_PETSC(KSPCreate(core_.comm().raw(), ksp_.out()));
    KSP ksp = ksp_.raw();
    PC pc = nullptr;
    GROUNDWIRE_PETSC(KSPSetOptionsPrefix(ksp, prefix.c_str()));
    GROUNDWIRE_PETSC(KSPSetOperators(ksp, core_.stiffness_matrix(), core_.stiffness_matrix()));
    GROUNDWIRE_PETSC(KSPSetType(ksp, KSPCG));
    GROUNDWIRE_PETSC(KSPGetPC(ksp, &pc));
    const parallel::DefaultOptions defaults(
        prefix, choose_preconditioner(pc, settings_.preconditioner, core_, is_expander));
    GROUNDWIRE_PETSC(KSPSetFromOptions(ksp));
    GROUNDWIRE_PETSC(KSPSetUp(ksp));
    GROUNDWIRE_PETSC(KSPSetReusePreconditioner(ksp, PETSC_TRUE));
  }

  [[nodiscard]] bool try_solve(CoreVector& vector, double tolerance,
                               PetscInt most_iterations) const {
    constexpr double kNeverDiverged = 1e100;
    const CoreVector right_side = vector;
    const parallel::Borrowed input(input_, right_side);
    const parallel::Borrowed output(output_, vector);
    GROUNDWIRE_PETSC(
        KSPSetTolerances(ksp_.raw(), tolerance, PETSC_DEFAULT, kNeverDiverged, most_iterations));
    GROUNDWIRE_PETSC(KSPSolve(ksp_.raw(), input.raw(), output.raw()));
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    GROUNDWIRE_PETSC(KSPGetConvergedReason(ksp_.raw(), &reason));
    return reason > 0;
  }

  const Factor& factor_;
  Settings settings_;
  Core core_;  // The factor has no masses, so this is S alone.
  parallel::Vector input_;
  parallel::Vector output_;
  parallel::Handle<KSP, KSPDestroy> ksp_;
  bool is_expander_ = false;
};

}  // namespace

std::unique_ptr<CoreInverse> make_iterative_inverse(const parallel::Comm& comm,
                                                    const Subdomain& domain, const Factor& factor,
                                                    const Settings& settings) {
  return std::make_unique<IterativeInverse>(comm, domain, factor, settings);
}

}  // namespace groundwire::spectral
