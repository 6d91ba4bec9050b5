#pragma once

#include <memory>
#include <span>

#include "spectral/selected_inversion.hpp"
#include "spectral/settings.hpp"

namespace groundwire::spectral {

/// The inverse of the core that all ranks' factors leave. Vectors cover a factor's owned core nodes
/// and its ghosts. All but is_direct are collective.
class CoreInverse {
 public:
  virtual ~CoreInverse() = default;

  [[nodiscard]] virtual bool is_direct() const = 0;
  /// Follows Factor::eliminate.
  virtual void load() = 0;
  /// Follows a change that the factor of the rank `origin` has made.
  virtual void apply(const RankOneChange& change, int origin) = 0;
  /// Replaces this rank's share of a right side with the solution. Returns about how many nonzeros
  /// that took on each rank.
  virtual double solve(std::span<double> vector, double tolerance) = 0;
  /// Sets the core's entries: exactly if it is direct, and otherwise to lower bounds.
  virtual void select(SelectedInverse& inverse) const = 0;
};

// Both are collective, and need the factor eliminated already and for as long as they live.

/// Every rank factors the whole core. Nothing if the core or its factor would be too large.
std::unique_ptr<CoreInverse> try_gathered_inverse(const parallel::Comm& comm,
                                                  const Subdomain& domain, const Factor& factor);

/// Conjugate gradients on the distributed core.
std::unique_ptr<CoreInverse> make_iterative_inverse(const parallel::Comm& comm,
                                                    const Subdomain& domain, const Factor& factor,
                                                    const Settings& settings);

}  // namespace groundwire::spectral
