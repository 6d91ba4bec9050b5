// What can be proven about a design and about all others. docs/proofs.md has the arguments.
// Everything is collective.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "design/budget.hpp"
#include "groundwire/result.hpp"

namespace groundwire::design {

/// A value within 0.2% of `lambda` that the system's eigenvalue is proven to exceed. Throws if
/// there is no such proof.
double prove_lower_bound(System& system, double lambda);

/// What holds for every design within the limits.
struct Ceiling {
  double upper_bound = 0;
  std::optional<GlobalIndex> least_moves{};  ///< No fewer reach the target.
};

/// For a set without `any_edge`. It takes the system's moves back. The search ends early at a bound
/// that is hardly above the design, or with the best one so far if an observer stops it. `hear`
/// gets the bound as it falls.
Ceiling prove_ceiling(System& system, const MoveSet& moves, const Limits& limits,
                      const Design& design, const std::function<void(double)>& hear = {});

struct GuaranteeFinding {
  std::optional<Guarantee> bounds;
  std::string note;  ///< A sentence on what is guaranteed, or on why nothing is.
};

/// What the paper proves about Greedy before any move is chosen.
GuaranteeFinding find_guarantee(const System& system, const MoveSet& moves);

}  // namespace groundwire::design
