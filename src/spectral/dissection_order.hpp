#pragma once

#include <optional>

#include "spectral/elimination_order.hpp"

namespace groundwire::spectral {

/// Eliminates all of a whole graph but one node of each component, by METIS's nested dissection.
/// Nothing if the factor would have more nonzeros, or take more updates, than allowed.
std::optional<EliminationOrder> order_by_dissection(const Subdomain& whole, double most_nonzeros,
                                                    double most_updates);

}  // namespace groundwire::spectral
