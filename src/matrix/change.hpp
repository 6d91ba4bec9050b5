#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "linalg/basics.hpp"

namespace groundwire::matrix {

using linalg::Update;

/// A change of the grounded Laplacian. All ranks hold the same.
struct Change : Update {
  enum class Kind {
    /// Adds w vvᵀ. At one follower that is an edge from any grounded node, and as a link it is an
    /// edge between two followers. An infinite weight grounds the follower, which becomes a leader.
    add,
    /// Gives the graph's own edge from `node` to `other` this weight. With 0 the edge is out.
    set
  };
  Kind kind = Kind::add;

  bool operator==(const Change&) const = default;
};

/// Those of one kind, in order.
inline std::vector<Update> updates_of(std::span<const Change> changes,
                                      Change::Kind kind = Change::Kind::add) {
  std::vector<Update> updates;
  std::ranges::copy_if(changes, std::back_inserter(updates),
                       [&](const Change& change) { return change.kind == kind; });
  return updates;
}

}  // namespace groundwire::matrix
