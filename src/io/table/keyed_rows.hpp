#pragma once

#include "graph/directory.hpp"
#include "graph/labels/spelling.hpp"
#include "graph/network.hpp"
#include "io/table/list_share.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {

/// The rows of a list of nodes whose labels could be the network's, and their keys.
struct KeyedRows {
  /// Collective.
  KeyedRows(const graph::Network& network, const ListShare& list)
      : labels(list.labels(0, list.rows.size())) {
    const auto found = graph::KeyFinder(network.graph.comm(), network.labels).find(labels);
    for (std::size_t row = 0; row < found.size(); ++row) {
      if (const std::optional<graph::Key> key = found[row]) {
        keys.push_back(*key);
        rows.push_back(row);
      }
    }
  }

  /// Collective. The values, one for each of `keys`, by node. It throws the list's first fault. A
  /// node that is listed twice is one, and `twice` ends the message on that.
  template <class Value>
  [[nodiscard]] graph::Directory<Value> index(const parallel::Comm& comm, const ListShare& list,
                                              const std::vector<Value>& values,
                                              std::string_view twice) const {
    graph::Directory<Value> directory(comm, keys.size(), [&](std::size_t i) {
      return typename graph::Directory<Value>::Entry{keys[i], values[i]};
    });
    // The directory has nothing for a key that it got twice.
    const std::vector<std::optional<Value>> stored = directory.find(keys);
    const auto repeat = std::ranges::find_if(stored, [](const auto& value) { return !value; });
    std::optional<ListFault> fault = list.fault;
    if (!fault && repeat != stored.end()) {
      const std::size_t row = rows[repeat - stored.begin()];
      const std::int64_t line = list.rows[row].line;
      fault = {line, fmt::format("{} has {}", excerpt(labels[row]), twice),
               line < 0 ? ErrorKind::usage : ErrorKind::input_output};
    }
    list.fail_at_first(comm, fault);
    return directory;
  }

  std::vector<std::string> labels;  ///< Of all rows.
  std::vector<std::size_t> rows;
  std::vector<graph::Key> keys;
};

}  // namespace groundwire::io
