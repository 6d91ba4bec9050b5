#pragma once

#include <span>
#include <string>

#include "groundwire/compare.hpp"
#include "parallel/comm.hpp"

namespace groundwire::io {

/// One row for each point of each curve, from k = 0.
std::string format_curves(const Comparison& comparison);

/// Collective, with each rank's share.
void write_eigenvector(const parallel::Comm& comm, const std::string& path,
                       std::span<const NodeValue> share);

}  // namespace groundwire::io
