#pragma once

#include <petscksp.h>

#include <array>
#include <optional>

#include "linalg/directed/directed_factor.hpp"
#include "linalg/elimination/elimination.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::linalg {

/// The Schur complement S that the ranks' DirectedFactors leave, as a distributed Mat. Vectors have
/// the owned core rows. The rows that count in a call are whole blocks, on which `weights` or the
/// right side is positive; it is 0 on the others. All is collective.
class DirectedCore {
 public:
  /// All three must outlive this.
  DirectedCore(const Analysis& analysis, const DirectedFactor& factor, const Settings& settings)
      : analysis_(analysis), factor_(factor), settings_(settings) {}

  struct Request {
    Side side = Side::right;
    Values masses;
    Values start;
    Values other;  ///< The other side's vector, as far as it is known.
    /// The vector is sought as a multiple of this, so that small entries come out right.
    Values scale;
    double tolerance = 0;  ///< For each row's residual, over its mass and its entry.
    double shift = 0;      ///< That of the factor, which the preconditioner partly takes back.
  };

  struct Estimate : Eigenpair {
    bool has_converged = false;
    bool has_one_sign = true;  ///< Or nearly. Any other eigenvector has both.
  };
  /// The pair of S y = μ M y that is nearest to 0, as far as SLEPc gets. Nothing if it breaks down.
  [[nodiscard]] std::optional<Estimate> lowest_eigenpair(const Request& request);

  struct Solution {
    Values vector;
    std::optional<double> roundings{};  ///< DirectedFactor's, if it comes from an elimination.
  };
  /// S⁻¹b, which should be about a multiple of `scale`. By elimination if every rank can hold the
  /// rows that count, and otherwise by GMRES.
  [[nodiscard]] Solution solve(Side side, const Values& right_side, const Values& scale);

  [[nodiscard]] GlobalIndex iterations() const { return iterations_; }

 private:
  // It serves later moves and shifts too, until the iterations have paid for a new one.
  struct Preconditioner {
    parallel::Handle<PC, PCDestroy> pc;
    // Their scales, which make both of the matrix's near null vectors nearly constant.
    parallel::Vector rows;
    parallel::Vector columns;
    GlobalIndex uses = 0;
  };
  struct Scaled;

  void assemble();
  void renew(Preconditioner& preconditioner, const Request& request);
  [[nodiscard]] std::optional<Solution> solve_gathered(Side side, const Values& right_side) const;

  const Analysis& analysis_;
  const DirectedFactor& factor_;
  const Settings& settings_;
  parallel::Matrix matrix_;
  std::vector<bool> is_stored_;  // For each arc of the pattern. One-way arcs leave many zeros.
  std::array<Preconditioner, 2> preconditioners_;
  GlobalIndex iterations_ = 0;
};

}  // namespace groundwire::linalg
