#include "spectral/core_numbering.hpp"

namespace groundwire::spectral {

parallel::Halo make_core_halo(const parallel::Comm& comm, const Subdomain& domain,
                              const FactorPattern& pattern) {
  std::vector<Address> ghosts;
  ghosts.reserve(pattern.size() - pattern.owned);
  for (LocalIndex position = pattern.owned; position < pattern.size(); ++position) {
    ghosts.push_back(domain.ghosts[pattern.node_at[position] - domain.owned]);
  }
  std::vector<LocalIndex> core_nodes(domain.owned);
  for (LocalIndex position = pattern.eliminated; position < pattern.owned; ++position) {
    core_nodes[pattern.node_at[position]] = position - pattern.eliminated;
  }
  parallel::Halo(comm, domain.owned, ghosts).copy_to_ghosts(core_nodes);
  for (std::size_t i = 0; i < ghosts.size(); ++i) ghosts[i].index = core_nodes[domain.owned + i];
  return {comm, pattern.owned - pattern.eliminated, std::move(ghosts)};
}

}  // namespace groundwire::spectral
