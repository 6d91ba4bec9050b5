// Optional: the one header that shows a PETSc type.
#pragma once

#include <petscmat.h>

#include "groundwire/network.hpp"

namespace groundwire {

/// Collective. The graph of an assembled square matrix that lives on the session's ranks. Row i is
/// the node labelled i, from 0, and each nonzero off the diagonal is an edge. For weights, give an
/// adjacency matrix or a Laplacian. The diagonal is dropped and counted as self loops, so give a
/// pinning gain as an edge to a grounded node. A matrix that is not symmetric is made so, and the
/// input's notes say it. With ReadOptions::directed it stays as it is: an adjacency matrix's entry
/// (i, j) is an arc from i to j, and in a Laplacian row i listens to column j.
[[nodiscard]] Network network_from_matrix(const Session& session, Mat matrix,
                                          const ReadOptions& options = {});

}  // namespace groundwire
