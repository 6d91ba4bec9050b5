#pragma once

#include <functional>
#include <memory>

#include "linalg/directed/blocks.hpp"
#include "linalg/directed/directed_core.hpp"
#include "linalg/directed/root.hpp"

namespace groundwire::linalg {

/// One rank's share of a nonsymmetric M-matrix that consists of irreducible blocks alone.
struct DirectedDomain {
  Subdomain symmetrised;      ///< What the order is made for. It has a coupling for each of `arcs`.
  std::vector<ArcPair> arcs;  ///< Each on one rank.
  std::vector<std::int64_t> blocks;  ///< The name of each owned node's.
};

/// The least real eigenvalue of such a matrix, with its vectors, as its diagonal changes. They are
/// those of one block, and 0 elsewhere. All but the accessors are collective.
class PerronSolver {
 public:
  using Root = PerronRoot;

  /// The settings must outlive this. `pulse` is called between the rounds of a long search.
  PerronSolver(const parallel::Comm& comm, DirectedDomain domain, const std::optional<Depth>& depth,
               const Settings& settings, std::function<void()> pulse);

  [[nodiscard]] GlobalIndex core_size() const { return analysis_.core_size(); }
  [[nodiscard]] GlobalIndex iterations() const { return core_.iterations(); }

  /// The sum of each owned node's row. What is known of a block stays, as far as it still holds.
  void set_ground(const Values& by_node);
  /// Brackets the eigenvalue within a factor of 1 + ε, or shows that it is not that far below
  /// `ceiling`. Nothing if neither succeeds. Each block must have some ground.
  [[nodiscard]] std::optional<Root> find(double epsilon, double ceiling);
  /// Makes the block's left vector right to about `tolerance` where the right one matters. That
  /// must have been found, or be constant. Whether it succeeded.
  [[nodiscard]] bool find_left(const Root& root, double tolerance);

  /// By owned node.
  [[nodiscard]] Values vector(Side side, std::int64_t block) const;
  /// Starts from positive values by owned node.
  void start_from(Side side, const Values& by_node);

 private:
  using Selection = std::vector<bool>;  // By block.
  struct Range {
    Values least;
    Values most;
  };

  [[nodiscard]] const parallel::Comm& comm() const { return analysis_.comm(); }
  [[nodiscard]] const FactorPattern& pattern() const { return analysis_.pattern(); }
  [[nodiscard]] bool suits_slepc(LocalIndex block) const;
  [[nodiscard]] double change_of_products(const Values& old_left, LocalIndex block) const;
  [[nodiscard]] Selection only(std::int64_t block) const;
  template <class Value>
  [[nodiscard]] Range range_of(LocalIndex first, const Value& value) const;
  [[nodiscard]] Values core_of(const Values& vector, const Selection& selected) const;
  [[nodiscard]] Values condense(Side side, const Selection& selected);
  void expand(Side side, Values core);
  void keep(Side side, const Values& vector, const Selection& selected);
  void shift(const Selection& selected, double epsilon, double slack = 0);
  [[nodiscard]] double guess(const Selection& selected) const;
  void bound(const Values& load, Values core, bool is_exact, const Selection& selected);
  struct Rise {
    double value = 0;
    bool has_converged = false;
  };
  [[nodiscard]] std::optional<Rise> accelerate(Side side, const Selection& selected,
                                               double tolerance, int round);
  [[nodiscard]] bool try_slepc(const Selection& open, double epsilon, std::vector<int>& rounds);
  void iterate_inverse(Side side, const Selection& selected);
  [[nodiscard]] Root lowest() const;

  const Settings& settings_;
  std::function<void()> pulse_;
  Analysis analysis_;
  DirectedFactor factor_;
  DirectedCore core_;
  StrongBlocks blocks_;  // Its rows are the owned positions.
  bool is_factored_ = false;
  int misses_ = 0;  // SLEPc's, less its successes and the searches since.
  bool is_last_solve_exact_ = false;
  double estimate_ = 0;  // SLEPc's last eigenvalue, which its tolerance is relative to.
  // By position.
  Values ground_;
  std::array<Values, 2> vectors_;  // For each side: positive, and at most 1 in each block.
  // The vector that has shown each block's lower bound. Under a shift, row sums would cancel where
  // the eigenvector spans many orders, but products with this stay positive.
  Values witness_;
  Values work_;
  // The ground before it last rose, and the lower bounds for it. Trial moves come back to those.
  Values base_ground_;
  Values base_witness_;
  Values base_lower_;
  // By block.
  Values core_rows_;
  Values lower_;
  Values upper_;
  Values shifts_;
};

}  // namespace groundwire::linalg
