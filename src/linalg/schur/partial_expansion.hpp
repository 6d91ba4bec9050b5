// A step needs two things of the eigenvector on the eliminated nodes: its norm, for an upper bound
// on λ, and its entries where a move may score highest. Both can be had without most of its
// entries.
//
// A *subtree* of the elimination forest depends only on its *boundary*, the rows of its root's
// column. One forward substitution of its masses m gives the shares a that reach the boundary, and
// the compliance Q = mᵀA⁻¹m of the subtree alone. For the boundary values y, let x be the extension
// that balances a load c·m. Its energy exceeds the least by c²Q, and its moment mᵀx is aᵀy + cQ. By
// Cauchy and Schwarz, its squared norm is at least the squared moment over Σm. So the subtree
// counts as one node, and the quotient is still an upper bound. What is lost is the variance of x
// within the subtree, and where that may be large the subtree is expanded after all.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "linalg/elimination/factor.hpp"

namespace groundwire::linalg {

/// Extends vectors from the core to the upper part of one rank's forest, and leaves out the stiff
/// subtrees below it. Only what says so is collective.
class PartialExpansion {
 public:
  /// An owned node and its merit.
  using Contender = std::pair<LocalIndex, double>;
  /// Of a node with this entry of the vector. It is at most the node's weight times the square.
  using Merit = std::function<double(LocalIndex node, double entry)>;

  /// No node of a subtree has a mass ratio above the limit. The factor must have masses. It must
  /// outlive this, and so must the `weights` by node, which may rise only where this is told.
  PartialExpansion(const Factor& factor, const Values& weights, double mass_ratio_limit);

  /// Follows Factor::update, for a move at this owned node.
  void follow_move(LocalIndex node);

  /// As Factor::expand, but the norm is a lower bound. A subtree is left out only if its variance
  /// is within `most_variance`, relative to its own mean square and the whole vector's.
  ExpandedForms expand(std::span<const double> core, double lambda, double most_variance,
                       double mean_square);
  /// Collective. This rank's nodes whose merit for the last vector may be the highest of all ranks,
  /// or within a millionth of it.
  std::vector<Contender> contenders(const parallel::Comm& comm, const Merit& merit);

 private:
  struct Subtree {
    LocalIndex first_member = 0;
    LocalIndex first_share = 0;
    double mass = 0;
    double compliance = 0;
    double largest_weight = 0;
    double longest_chain = 0;  // The largest sum of mass ratios on a way to the root.
    double top = 0;            // The last vector's largest entry on the boundary.
  };

  void find_subtrees(double mass_ratio_limit);
  [[nodiscard]] LocalIndex subtrees() const { return subtrees_.size() - 1; }
  [[nodiscard]] std::span<const LocalIndex> members(LocalIndex subtree) const;
  void summarise(LocalIndex index);
  void catch_up();
  [[nodiscard]] double merit_bound(const Subtree& subtree) const;

  const Factor& factor_;
  const FactorPattern& pattern_;
  const Values& weights_;
  std::vector<LocalIndex> subtree_of_;  // By eliminated position; kNoIndex in the upper part.
  std::vector<LocalIndex> upper_;       // Positions, ascending.
  double largest_upper_weight_ = 0;
  std::vector<Subtree> subtrees_;    // And one more, where the last one's lists end.
  std::vector<LocalIndex> members_;  // Positions, ascending in each subtree.
  std::vector<LocalIndex> boundaries_;
  Values shares_;
  double shift_ = -kInfinity;      // Of the factor, when all subtrees were last summarised.
  std::vector<LocalIndex> moved_;  // The subtrees that have changed since their summary.
  double lambda_ = 0;
  Values vector_;  // By position.
  std::vector<float> chains_;
};

}  // namespace groundwire::linalg
