#pragma once

#include <memory>
#include <optional>

#include "linalg/basics.hpp"

namespace groundwire::linalg {

struct KrylovRequest {
  int basis = 12;        ///< How many vectors are kept between restarts.
  double tolerance = 0;  ///< For the residual's norm, relative to the eigenvalue or to `scale`.
  double scale = 0;
  int most_restarts = 10'000;
};

/// SLEPc's Krylov-Schur. On a small matrix, setting it up costs as much as several products, so one
/// can serve many operators. All is collective.
class KrylovSolver {
 public:
  /// For so many owned rows. The settings must outlive this.
  KrylovSolver(const parallel::Comm& comm, const Settings& settings, std::size_t rows);
  KrylovSolver(const KrylovSolver&) = delete;
  KrylovSolver& operator=(const KrylovSolver&) = delete;
  ~KrylovSolver();

  /// The largest eigenpair, with a vector of norm 1, if it converges. The first request holds for
  /// later calls too. After a call that fails or throws, make a new solver.
  std::optional<Eigenpair> find(const Operator& apply, Values start, const KrylovRequest& request);

 private:
  struct State;
  void configure(const KrylovRequest& request);

  parallel::Comm comm_;
  const Settings& settings_;
  std::unique_ptr<State> state_;
};

/// Collective. The same for one operator. Throws if it does not converge.
Eigenpair largest_eigenpair(const parallel::Comm& comm, const Settings& settings,
                            const Operator& apply, Values start, const KrylovRequest& request);

/// Collective. The operator on the vectors that are orthogonal to `direction`, and 0 along it.
Operator deflated(const parallel::Comm& comm, Operator apply, Values direction);

}  // namespace groundwire::linalg
