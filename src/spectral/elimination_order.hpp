#pragma once

#include <vector>

#include "spectral/subdomain.hpp"

namespace groundwire::spectral {

/// The nodes that a rank eliminates, in order, each with the neighbours it has at its turn.
struct EliminationOrder {
  std::vector<LocalIndex> nodes;
  std::vector<LocalIndex> starts{0};
  std::vector<LocalIndex> neighbours;
};

/// Eliminates free nodes for as long as that makes the core cheaper to work on, but
/// none whose mass over pivot exceeds `inertia_limit`. More `solves` pay for a deeper elimination.
EliminationOrder choose_elimination_order(const Subdomain& domain, double inertia_limit,
                                          GlobalIndex solves);

}  // namespace groundwire::spectral
