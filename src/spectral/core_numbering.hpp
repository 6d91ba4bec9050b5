// How the ranks' factors name the nodes of the core that they leave together.
#pragma once

#include <numeric>
#include <vector>

#include "parallel/halo.hpp"
#include "spectral/factor_pattern.hpp"

namespace groundwire::spectral {

/// Collective. Links a factor's core ghosts with their owners' core nodes.
parallel::Halo make_core_halo(const parallel::Comm& comm, const Subdomain& domain,
                              const FactorPattern& pattern);

/// Collective. The row in the whole core of each owned node and ghost.
template <class Row>
std::vector<Row> number_rows(const parallel::Comm& comm, const parallel::Halo& halo) {
  narrow<Row>(comm.sum<GlobalIndex>(halo.owned()));
  std::vector<Row> rows(halo.owned());
  std::iota(rows.begin(), rows.end(), comm.sum_before(halo.owned()));
  halo.copy_to_ghosts(rows);
  return rows;
}

}  // namespace groundwire::spectral
