#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "spectral/grounded_matrix.hpp"

namespace groundwire::spectral {

enum class Standing : std::uint8_t {
  absent,  ///< Not a follower, or a ghost that no edge of this rank reaches.
  free,    ///< All its edges are on this rank, which may eliminate it alone.
  pinned,  ///< Stays in the core.
};

/// One rank's share of the grounded Laplacian, which is the sum of all ranks' shares. Nodes are
/// numbered as in the graph: the owned ones, then the ghosts.
struct Subdomain {
  struct Coupling {
    LocalIndex first = 0;
    LocalIndex second = 0;
    double weight = 0;
  };

  LocalIndex owned = 0;
  std::vector<Address> ghosts;
  std::vector<Standing> standing;
  std::vector<double> ground;       ///< Each owned node's conductance to the grounded nodes.
  std::vector<Coupling> couplings;  ///< Each edge between followers is on one rank, once.
  std::vector<Coupling> links;      ///< Like the Links given, with kNoIndex for other ranks'.

  [[nodiscard]] LocalIndex size() const { return static_cast<LocalIndex>(standing.size()); }
};

/// Collective. A cut edge goes to the rank of its lesser end, by degree, and pins the other end.
Subdomain make_subdomain(const GroundedMatrix& matrix);

}  // namespace groundwire::spectral
