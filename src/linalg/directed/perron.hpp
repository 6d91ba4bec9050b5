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
  bool has_masses = false;           ///< The same on all ranks. They are those of `symmetrised`.
};

/// The least real eigenvalue of A x = λ M x for such a matrix, with its vectors, as its diagonal
/// changes. A mass may be 0, and a block with ground but no mass has λ = ∞. The vectors are
/// those of one block, and 0 elsewhere. All but the accessors are collective.
class PerronSolver {
 public:
  using Root = PerronRoot;

  /// The settings and the preconditioning must outlive this. `poll` is called between the rounds of
  /// a long search.
  PerronSolver(const parallel::Comm& comm, DirectedDomain domain, const std::optional<Depth>& depth,
               const Settings& settings, Preconditioning& preconditioning,
               std::function<void()> poll);

  [[nodiscard]] GlobalIndex core_size() const { return analysis_.core_size(); }
  [[nodiscard]] GlobalIndex iterations() const { return core_.iterations(); }

  /// The sum of each owned node's row. What is known of a block stays, as far as it still holds.
  void set_ground(const Values& by_node);
  /// Proves that the eigenvalue lies within a factor of 1 + ε, or that it is not that far below
  /// `ceiling`. Nothing if neither succeeds. Each block must have some ground.
  [[nodiscard]] std::optional<Root> find(double epsilon, double ceiling);
  /// Makes the block's left vector right to about `tolerance` where the right one matters. That
  /// must have been found, unless the block has no ground. Whether it succeeded.
  [[nodiscard]] bool find_left(const Root& root, double tolerance);
  /// By owned node, the left vectors of all blocks that have no ground and a small core, each with
  /// the sum 1. It is 0 elsewhere.
  [[nodiscard]] Values left_null_vectors();
  /// A vector near the side's present one, with its product, by owned node and 0 outside the block.
  /// A solve needs ground in each block.
  [[nodiscard]] ProvenProduct prove_product(Side side, std::int64_t block, Evidence evidence);

  /// By owned node.
  [[nodiscard]] Values vector(Side side, std::int64_t block) const;
  /// Starts from positive values by owned node.
  void start_from(Side side, const Values& by_node);

 private:
  static constexpr int kMostSlepcRounds = 8;
  static constexpr int kMostMisses = 8;
  static constexpr double kLeastEntry = 1e-290;
  static constexpr double kMostMarginPart = 0.5;

  using Selection = std::vector<bool>;  // By block.
  using Range = BlockRanges;
  enum class Bound { lower, upper };
  // A positive vector x with the quotients (Ax)ᵢ/xᵢ, which over the masses give a lower bound.
  // Under a shift, row sums would cancel where the eigenvector spans many orders, but products with
  // x stay positive. The quotients come from the solve that gave x, as multiplying would cancel
  // where λ is tiny (Alfa, Xue and Ye, 2002).
  struct Witness {
    Values vector;
    Values quotients;
  };
  // What a solve has done for a block.
  struct Outcome {
    double scale = 0;  // It makes the solution's largest entry 1, and is 0 if that is of no use.
    bool has_raised_lower = false;
    bool has_cut_upper = false;
  };

  [[nodiscard]] const parallel::Comm& comm() const { return analysis_.comm(); }
  [[nodiscard]] const FactorPattern& pattern() const { return analysis_.pattern(); }
  [[nodiscard]] double mass(LocalIndex position) const {
    return has_masses_ ? masses_[position] : 1;
  }
  // What one row of a positive vector and of its product, with that error, says of λ. Without a
  // mass the row only has to have the right sign, and then it bounds nothing.
  [[nodiscard]] Interval quotients(LocalIndex position, double entry, double product,
                                   double error = 0) const {
    if (!(entry > 0)) return {-kInfinity, kInfinity};
    if (const double own = mass(position); own > 0)
      return {(product - error) / entry / own, (product + error) / entry / own};
    return {product >= error ? kInfinity : -kInfinity, -product >= error ? -kInfinity : kInfinity};
  }
  [[nodiscard]] double size_of_lambda(LocalIndex block) const;
  [[nodiscard]] double change_of_products(const Values& old_left, LocalIndex block) const;
  [[nodiscard]] Selection only(std::int64_t block) const;
  [[nodiscard]] Values in_node_order(const Values& by_position, std::int64_t block) const;
  [[nodiscard]] Values with_ghosts(const Values& vector) const;
  void sum_at_owners(Values& vector) const;
  [[nodiscard]] Values core_of(const Values& vector, const Selection& selected) const;
  [[nodiscard]] Values condense(Side side, const Values& load, const Selection& selected);
  void place_core(Values core);
  void expand(Side side, Values core);
  void keep(Side side, const Values& vector, const Selection& selected);
  void follow_ground(const Values& ground, const Range& change, const Range& sums);
  void shift(const Selection& selected, double epsilon, double slack = 0);
  void estimate_bracket(const Values& load, Values core, bool is_exact, const Selection& selected);
  [[nodiscard]] std::vector<Outcome> narrow_estimates(const Range& size, const Range& bracket,
                                                      const Selection& selected);
  [[nodiscard]] double solution(LocalIndex position, double part_of_load) const {
    return work_[position] + part_of_load * own_part_[position];
  }
  void iterate_inverse(Side side, const Selection& selected);
  [[nodiscard]] Root lowest(const Range& bracket) const;
  [[nodiscard]] std::optional<Root> proven_root(double epsilon, double ceiling) const;

  // These are in slepc_rounds.cpp.
  struct Rise {
    double value = 0;
    bool has_converged = false;
  };
  [[nodiscard]] std::optional<Rise> accelerate(Side side, const Selection& selected,
                                               double tolerance, double size, int round);
  [[nodiscard]] bool try_slepc(const Selection& open, double epsilon, std::vector<int>& rounds);
  [[nodiscard]] bool suits_slepc(LocalIndex block) const;
  [[nodiscard]] double guess(const Selection& selected) const;

  // These are in proofs.cpp.
  [[nodiscard]] RowSums complete(RowSums parts) const;
  [[nodiscard]] RowSums multiply_core(Side side, Values core) const;
  [[nodiscard]] Range range_of_misses(const RowSums& met, const Values& load) const;
  [[nodiscard]] ProvenProduct multiply(Side side, const Values& vector) const;
  void remove_shift();
  [[nodiscard]] ProvenProduct solve(Side side, const Values& load, const Selection& selected,
                                    CoreMethod method = CoreMethod::elimination);
  Range tighten(const ProvenProduct& proof, const Selection& selected);
  void adopt(const ProvenProduct& proof, const Range& range, const Selection& selected);
  [[nodiscard]] bool prove(double epsilon, double ceiling);

  // These are in margin.cpp.
  void weigh(const Values& ground);
  // With that part of its block's mean mass added to each mass.
  [[nodiscard]] Values times_masses(Values vector, double part_of_mean = 0) const;
  // What the rows' residuals are measured against, in place of masses that may be 0.
  [[nodiscard]] Values times_sizes(Values vector) const {
    return times_masses(std::move(vector), 1);
  }
  [[nodiscard]] bool is_margin_stale(const Selection& selected) const;
  void renew_margin();
  [[nodiscard]] double margin_product(LocalIndex at) const;
  // Adds or subtracts as much of the margin as makes up for each row's shortfall, in the blocks in
  // which that changes no entry by more than that part.
  [[nodiscard]] ProvenProduct with_margin(ProvenProduct proof, Bound bound,
                                          const Values& shortfalls, double most_part) const;
  [[nodiscard]] ProvenProduct mended(ProvenProduct proof, Bound bound, const Values& aims,
                                     double epsilon) const;
  [[nodiscard]] double size_by_margin(const Values& sizes, const Selection& selected) const;
  void estimate_with_margin(const Values& load, Values core, const RowSums& met,
                            const Selection& selected);

  const Settings& settings_;
  std::function<void()> poll_;
  Analysis analysis_;
  DirectedFactor factor_;
  DirectedCore core_;
  StrongBlocks blocks_;  // Its rows are the owned positions.
  bool has_masses_;
  bool is_factored_ = false;
  int misses_ = 0;  // SLEPc's, less its successes and the searches since.
  bool is_last_solve_exact_ = false;
  double estimate_ = 0;  // SLEPc's last eigenvalue, which its tolerance is relative to.
  // By position.
  Values ground_;
  Values masses_;                  // Empty if all are 1.
  std::array<Values, 2> vectors_;  // For each side: positive, and at most 1 in each block.
  Witness witness_;
  Values subsolution_;  // The vector that has shown each block's upper estimate.
  Values work_;
  Values own_part_;  // What the eliminated nodes' own load adds to a solution.
  Values sharers_;   // By owned core row, how many ranks have a part of it.
  // By block.
  Values core_rows_;
  Values mean_masses_;
  Range degrees_;
  Range estimated_;  // The bracket as the iteration sees it, without regard to rounding.
  Range proven_;
  Values shifts_;
  // The ground before it last rose, and the lower bounds for it. Trial moves come back to those.
  struct {
    Values ground;
    Witness witness;
    Values estimated;
    Values proven;
  } base_;
  struct {
    ProvenProduct proof;
    Values ground;            // That it was made for,
    Values right;             // and the right vector then.
    bool is_current = false;  // The ground has not fallen since.
    bool is_sound = false;    // It is current, and its solve has succeeded.
  } margin_;
};

}  // namespace groundwire::linalg
