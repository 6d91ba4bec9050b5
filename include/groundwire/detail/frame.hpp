// For the Python package: a table in memory, which is read by the rules and the code of a file. It
// is no part of the interface.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "groundwire/network.hpp"

namespace groundwire::detail {

struct Frame {
  /// One of its three lists has a cell for each row. NaN and an empty text are empty cells.
  struct Column {
    std::string name{};
    std::vector<std::int64_t> integers{};
    std::vector<double> reals{};
    std::vector<std::string> texts{};
  };

  std::string name = "the table";  ///< What messages call it.
  /// A first column without a name holds row names. The names 0, 1, 2 and so on are no header.
  std::vector<Column> columns{};
  bool has_exact_labels = false;  ///< If so, no text is trimmed, and no two spellings are one node.
};

/// Collective. Each rank gives any part of the rows, under the same names.
[[nodiscard]] Network network_from_frame(const Session& session, const Frame& frame,
                                         const ReadOptions& options = {});

/// The places of the columns that gave the sources and the targets of a table's network.
[[nodiscard]] std::array<std::size_t, 2> end_columns(const Network& network);

}  // namespace groundwire::detail
