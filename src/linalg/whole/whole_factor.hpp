#pragma once

#include <Eigen/Core>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "linalg/dense_spectrum.hpp"
#include "linalg/elimination/elimination.hpp"

namespace groundwire::linalg {

/// One node's entries in a block of vectors.
using BlockRow = Eigen::Array<double, 8, 1>;
using Block = std::vector<BlockRow>;

/// LDLᵀ of A − shift·M to its last row: each rank's part, and then the whole core on every rank.
/// Unlike Inverse, it takes a matrix without ground and a shift above some eigenvalues, and is made
/// for thousands of *lines*: updates that are ordered like any other edge, and whose weights all
/// change at once. A few *outer links* need no place in the ordering, and come in by Woodbury's
/// formula. All is collective.
class WholeFactor {
 public:
  /// Null if the core is too large. The lines are this rank's, which owns the `node` of each. The
  /// settings must outlive the factor. It is exact under any Depth::mass_ratio_limit, but only a
  /// finite one leaves a core that is a coarse model of the matrix.
  static std::unique_ptr<WholeFactor> make(const parallel::Comm& comm, Subdomain domain,
                                           std::span<const Update> lines, const Settings& settings,
                                           double mass_ratio_limit = kInfinity);

  [[nodiscard]] GlobalIndex core_size() const { return elimination_.analysis().core_size(); }

  /// With a weight for each line, and no outer link.
  void factor(std::span<const double> weights, double shift);
  /// In place of earlier ones, and the same on all ranks.
  void set_outer_links(std::span<const Update> links);

  /// How many components end in a pivot of 0, as one without ground does at the shift 0. A solution
  /// is 0 at that node, and so is right if the right side adds up to 0 there.
  [[nodiscard]] GlobalIndex singular_parts() const;
  /// The number of eigenvalues below the shift, by Sylvester's law of inertia. Nothing if a pivot
  /// is more than so many times smaller than its couplings, or if rounding hides the outer links'
  /// part.
  [[nodiscard]] std::optional<GlobalIndex> count_below(double most_cancellation) const;

  /// Replaces a right side, by owned node, with the solution.
  void solve(Values& vector);
  /// The same for a matrix without outer links.
  void solve(Block& block) const;

  /// The owned nodes of the core.
  [[nodiscard]] std::span<const LocalIndex> core_nodes() const;
  /// The mass that each of them stands for.
  [[nodiscard]] Values core_masses() const;
  /// With the inverse's rows and columns at these nodes alone, which passes over no other node.
  void solve_on_core(Values& vector) const;

 private:
  // An entry of L⁻¹v, with the reciprocal of its pivot.
  struct PathEntry {
    LocalIndex position = 0;
    double value = 0;
    double compliance = 0;
  };
  // L⁻¹√w v for an outer link. It is 0 but on the paths from its ends to a root of the forest.
  struct Paths {
    std::vector<PathEntry> own{};
    std::vector<PathEntry> whole{};
  };

  WholeFactor(Elimination elimination, const FactorPattern& whole, Entries matrix,
              std::vector<Subdomain::Coupling> lines, const Settings& settings);

  [[nodiscard]] const parallel::Comm& comm() const { return elimination_.analysis().comm(); }
  static std::vector<PathEntry> follow_paths(const Factor& factor, std::span<const PathEntry> seeds,
                                             Values& scratch);
  void trace_links(std::span<const Update> links);
  void correct_for_links(Values& own, Values& whole) const;
  template <class Row, class Correct>
  void solve_whole(std::span<Row> core, const Row& zero, const Correct& correct) const;
  template <class Row, class Correct>
  void substitute(std::vector<Row>& vector, std::vector<Row>& own, const Row& zero,
                  const Correct& correct) const;

  const Settings& settings_;
  Elimination elimination_;
  Factor whole_;  // Its own core has one root for each component.
  Entries matrix_;
  std::vector<Subdomain::Coupling> lines_;
  std::vector<LocalIndex> in_whole_;  // The position there of each node of this rank's core.
  std::vector<Paths> paths_;
  DenseSpectrum capacitance_;  // Of I + √W Vᵀ(A − shift·M)⁻¹V √W, for the outer links.
  double capacitance_error_ = 0;
  Values scratch_;  // By own position.
};

}  // namespace groundwire::linalg
