#pragma once

#include <functional>
#include <string_view>

#include "io/entries.hpp"

namespace groundwire::io {

/// Collective. The edges that a caller of the library holds. `add(entries, item)` puts this rank's
/// into `entries`, and keeps `item` at the index of the present one, which a fault then names after
/// the `noun`.
graph::EdgeList collect_edges(const parallel::Comm& comm, const ReadOptions& options,
                              std::string_view noun,
                              const std::function<void(Entries&, std::int64_t&)>& add);

}  // namespace groundwire::io
