// Collectives for strings of any length and content.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "parallel/comm.hpp"

namespace groundwire::parallel {

/// Collective. Sends string i to `destinations[i]`. Arrivals are in the order of Route::send.
std::vector<std::string> send_strings(const Comm& comm, std::span<const std::string> strings,
                                      std::span<const int> destinations);

/// Collective. All ranks' strings in rank order, on every rank.
std::vector<std::string> gather_strings(const Comm& comm, std::span<const std::string> mine);

}  // namespace groundwire::parallel
