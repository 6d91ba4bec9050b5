#pragma once

#include <memory>
#include <span>

#include "linalg/elimination/elimination.hpp"

namespace groundwire::linalg {

inline constexpr std::string_view kSolvingPhase = "solving linear systems";

/// The inverse of the core that an elimination leaves, which must outlive it. Vectors cover a
/// factor's owned core nodes and its ghosts. Everything is collective.
class CoreInverse {
 public:
  virtual ~CoreInverse() = default;

  /// Follows Elimination::eliminate.
  virtual void refactor() = 0;
  /// Follows Elimination::apply.
  virtual void apply(const RankOneChange& change) = 0;
  /// Replaces this rank's share of a right side with the solution. Returns about how many nonzeros
  /// that took on each rank.
  virtual double solve(std::span<double> vector) = 0;
  /// Sets the core's entries of the inverse, or lower bounds on them.
  virtual void select(Entries& inverse) const = 0;
  /// Also replaces this rank's share of the core's masses with the core's entries of GMG. Only a
  /// core that is factored can.
  virtual void select_with_square(Entries& /*inverse*/, Entries& /*square*/) const {
    fail(ErrorKind::internal, "the squared inverse needs a core that is factored");
  }
};

/// Every rank factors the whole core, in the pattern that Elimination::core_pattern gives.
std::unique_ptr<CoreInverse> make_gathered_inverse(const Elimination& part,
                                                   const FactorPattern& whole);

/// Conjugate gradients on the distributed core. The settings must outlive it.
std::unique_ptr<CoreInverse> make_iterative_inverse(Elimination& elimination,
                                                    const Settings& settings, double tolerance);

}  // namespace groundwire::linalg
