#pragma once

#include "select/methods.hpp"

namespace groundwire::select {

/// Collective. A search's answer for a budget that reaches the target while one edge fewer does
/// not; or for the whole budget, if that misses it too.
Selection search_fewest_edges(const Method& method, const Task& task);

}  // namespace groundwire::select
