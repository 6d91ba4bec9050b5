#pragma once

#include <optional>

#include "linalg/directed/gathered_core.hpp"
#include "linalg/directed/preconditioner.hpp"

namespace groundwire::linalg {

/// How a linear system on the core is solved.
enum class CoreMethod {
  elimination,  ///< If every rank can hold the rows that count; otherwise by iteration.
  iteration     ///< GMRES.
};

/// The Schur complement S that the ranks' DirectedFactors leave, as a distributed Mat. Vectors have
/// the owned core rows. The rows that count in a call are whole blocks, on which `sizes` is
/// positive; it is 0 on the others. All is collective.
class DirectedCore {
 public:
  /// All four must outlive this.
  DirectedCore(const Analysis& analysis, const DirectedFactor& factor, const Settings& settings,
               Preconditioning& preconditioning)
      : analysis_(analysis),
        factor_(factor),
        settings_(settings),
        preconditioner_(analysis.comm(), settings, preconditioning) {}

  struct Request {
    Side side = Side::right;
    Values sizes;  ///< The masses, or positive stand-ins that the rows are divided by.
    std::optional<Values> masses;  ///< If they are not those. They may be 0.
    Values start;
    Values other;  ///< The other side's vector, as far as it is known.
    /// The vector is sought as a multiple of this, so that small entries come out right.
    Values scale;
    double tolerance = 0;  ///< For each row's residual, over its size and its entry.
    double shift = 0;      ///< That of the factor, which the preconditioner partly takes back.
  };

  struct Estimate : Eigenpair {
    bool has_converged = false;
    bool has_one_sign = true;  ///< Or nearly. Any other eigenvector has both.
  };
  /// The pair of S y = μ M y that is nearest to 0, as far as SLEPc gets. Nothing if it breaks down.
  [[nodiscard]] std::optional<Estimate> lowest_eigenpair(const Request& request);

  /// S⁻¹b, which should be about a multiple of `scale`. The residual of an iteration is small in
  /// proportion to `sizes`.
  [[nodiscard]] CoreSolution solve(Side side, const Values& right_side, const Values& sizes,
                                   const Values& scale, CoreMethod method);

  [[nodiscard]] GlobalIndex iterations() const { return iterations_; }

 private:
  struct Scaled;

  void assemble();
  void renew_preconditioner(const Request& request);
  [[nodiscard]] std::optional<Estimate> run_slepc(const Request& request);
  [[nodiscard]] bool run_gmres(const Request& request, const Values& right_side, Values& solution);

  const Analysis& analysis_;
  const DirectedFactor& factor_;
  const Settings& settings_;
  parallel::Matrix matrix_;
  std::vector<bool> is_stored_;  // For each arc of the pattern. One-way arcs leave many zeros.
  DirectedPreconditioner preconditioner_;
  std::optional<GatheredBlocks> gathered_;  // The last that were asked for.
  int successes_ =
      0;  // SLEPc's under the present kind of preconditioner, less those for its misses.
  GlobalIndex iterations_ = 0;
};

}  // namespace groundwire::linalg
