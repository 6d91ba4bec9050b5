#include "parallel/neighbours.hpp"

#include <bit>

namespace groundwire::parallel {

NeighbourRanks::NeighbourRanks(const Comm& comm, const Halo& halo)
    : comm_(comm), halo_(halo), place_of_owner_(comm.size()) {
  std::vector<int> ghosts(comm.size());
  for (LocalIndex ghost = halo.owned(); ghost < halo.size(); ++ghost)
    ++ghosts[halo.address(ghost).rank];
  const Layout incoming = incoming_layout(comm, Layout(ghosts));
  for (int rank = 0; rank < comm.size(); ++rank) {
    place_of_owner_[rank] = static_cast<int>(owners_.size());
    if (ghosts[rank] > 0) owners_.push_back(rank);
    if (incoming.counts[rank] > 0) senders_.push_back(rank);
  }
}

bool NeighbourRanks::goes_on(LocalIndex level, bool has_frontier) const {
  constexpr LocalIndex kChecksPerDoubling = 8;
  if (comm_.size() == 1) return has_frontier;
  const LocalIndex stride = std::max<LocalIndex>(std::bit_floor(level) / kChecksPerDoubling, 1);
  return level % stride != 0 || comm_.any(has_frontier);
}

int NeighbourRanks::await(int sender, const ItemType& type) const {
  MPI_Status status;
  MPI_Probe(sender, kTag, comm_.raw(), &status);
  int count = 0;
  MPI_Get_count(&status, type.raw(), &count);
  return count;
}

}  // namespace groundwire::parallel
