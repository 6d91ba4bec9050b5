// Which nodes a rank eliminates, and in what order. Nothing here communicates.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "linalg/basics.hpp"

namespace groundwire::linalg {

enum class NodeKind : std::uint8_t {
  absent,     ///< No row of the matrix, or a ghost that no coupling of this rank reaches.
  free,       ///< All its couplings are on this rank, which may eliminate it alone.
  interface,  ///< Stays in the core.
};

/// One rank's share of a matrix, which is the sum of all ranks' shares. The owned nodes come first,
/// and then the ghosts.
struct Subdomain {
  struct Coupling {
    LocalIndex first = 0;
    LocalIndex second = 0;
    double weight = 0;
  };

  LocalIndex owned = 0;
  std::vector<Address> ghosts;
  std::vector<NodeKind> kinds;
  Values ground;                      ///< The sum of each owned node's row.
  std::vector<double> masses{};       ///< Of owned nodes. Empty if all are 1.
  std::vector<Coupling> couplings{};  ///< The negated entries off the diagonal, each on one rank.

  [[nodiscard]] LocalIndex size() const { return static_cast<LocalIndex>(kinds.size()); }
};

/// The nodes that a rank eliminates, in order, each with the neighbours it has at its turn.
struct EliminationOrder {
  std::vector<LocalIndex> nodes;
  std::vector<LocalIndex> starts{0};
  std::vector<LocalIndex> neighbours;
};

/// How far an elimination goes.
struct Depth {
  double mass_ratio_limit = 0;  ///< No node goes whose mass over its pivot exceeds this.
  GlobalIndex solves = 1;       ///< More of them pay for a deeper elimination.
  bool expects_cliques = true;  ///< They form around hubs, and are worth waiting for.
};

/// Eliminates free nodes for as long as that makes the core cheaper to work on.
EliminationOrder order_by_degree(const Subdomain& domain, const Depth& depth, const Tuning& tuning);

/// Eliminates all of a whole matrix but one node of each block, by METIS's nested dissection.
/// Nothing if the factor would have more nonzeros, or take more updates, than allowed.
std::optional<EliminationOrder> order_by_dissection(const Subdomain& whole, const Tuning& tuning);

}  // namespace groundwire::linalg
