// The slow and obvious reference: a dense eigensolver on the whole grounded Laplacian.
#pragma once

#include <vector>

#include "support/graphs.hpp"

namespace groundwire::test {

/// Every component must have a grounded node.
class DenseSystem {
 public:
  struct Spectrum {
    double lowest = 0;
    double second = 0;
    std::vector<double> vector;  ///< By node, non-negative, of norm 1.
  };

  DenseSystem(const Sketch& sketch, std::vector<Id> grounded);

  void add(Id first, Id second, double weight = 1);
  [[nodiscard]] bool is_grounded(Id node) const;
  [[nodiscard]] double weight(Id first, Id second) const { return weights_[first][second]; }
  [[nodiscard]] Spectrum spectrum() const;
  /// Accurate for any weights, for it inverts without subtracting.
  [[nodiscard]] double lambda() const;

 private:
  std::vector<Id> grounded_;
  std::vector<std::vector<double>> weights_;
};

/// On the root, replays a result. Its eigenvalues must be as accurate as promised and its edges
/// new. Those of fast and eigen-approx must also be the ones that the method's rule picks.
void expect_right(const Sketch& sketch, const Result& result);

/// Collective. Solves and checks.
Result solve_and_check(const Sketch& sketch, const std::vector<Id>& grounded,
                       const Options& options);

}  // namespace groundwire::test
