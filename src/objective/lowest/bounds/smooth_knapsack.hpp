#pragma once

#include <vector>

#include "objective/lowest/lowest_eigenvalue.hpp"

namespace groundwire::objective {

/// The sum of the largest gains at nodes that the limits allow, with its corners rounded by an
/// entropy so that a gradient can climb it. It only steers a search: no proof rests on it.
class SmoothKnapsack {
 public:
  struct Purchase {
    double value = 0;  ///< With the entropy.
    double gains = 0;
    Values currents;  ///< Half the derivative of the gains by x.
  };

  /// The selection must outlive this.
  SmoothKnapsack(const Selection& selection, const Values& diagonal) : selection_(selection) {
    list_bids(diagonal);
  }

  /// For a new diagonal of N.
  void list_bids(const Values& diagonal);
  /// Makes the temperature this part of the gains.
  void cool(double gains, double part) {
    temperature_ = part * gains;
    price_ = 1 / part;
  }
  /// Collective. At the potentials x of a right side with that squared norm.
  Purchase buy(const Values& x, double norm_squared);

 private:
  // Of a move that may be bought, with the whole budget as size 1.
  struct Bid {
    LocalIndex node;
    double size;
    double yield;  // Its gain over x² and its size.
  };

  double clear_market(const Values& odds);

  const Selection& selection_;
  std::vector<Bid> bids_;
  double temperature_ = 0;
  double price_ = 0;  // The last one at which the budget was just spent, over the temperature.
};

}  // namespace groundwire::objective
