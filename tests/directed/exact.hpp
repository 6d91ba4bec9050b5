// Judges results in rational arithmetic, in which nothing is rounded.
#pragma once

#include <string>

#include "directed/reference.hpp"

namespace groundwire::test {

/// A whole request. Each node has an arc, and no pair has two. Any masses are listed by node.
struct Request {
  Arcs arcs{};
  bool is_directed = true;  ///< If not, each arc is an edge.
  bool is_grounded = true;  ///< Whether node 0 is grounded, or pinned if there is a gain.
  bool seeks_leaders = false;
  Options options{};
};

/// Collective.
Result run(const Request& request);

/// On the root, what is wrong with the result, or nothing. It checks each λ, the moves, and both
/// bounds. It tries all designs against the upper bound, and against one that should be the best.
std::string find_fault(const Request& request, const Result& result);

}  // namespace groundwire::test
