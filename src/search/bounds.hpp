// What can be proven about a design and about all others. docs/developers/proofs.md has the
// arguments. Everything is collective.
#pragma once

#include <functional>
#include <optional>

#include "search/task.hpp"

namespace groundwire::search {

/// A value within 0.2% of `value` that the objective is proven to exceed. Throws if there is no
/// such proof.
double prove_lower_bound(Objective& objective, double value);

/// What holds for every design within the limits.
struct UpperBound {
  double value = 0;
  std::optional<GlobalIndex> least_moves{};  ///< No fewer reach the target.
  Values by_moves{};                         ///< For each number of moves up to the limit.
};

/// It takes the objective's changes back. The search ends early at a bound that is hardly above the
/// design, or with the best one so far if an observer stops it. `hear` gets the bound as it falls.
UpperBound prove_upper_bound(const Task& task, const Design& design,
                             const std::function<void(double)>& hear = {});

}  // namespace groundwire::search
