#pragma once

#include <array>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "moves/move.hpp"

namespace groundwire::detail {

/// This rank's share of the names in a list of candidates. The methods know moves only by what
/// they do and cost, and afterwards this finds the rows that they came from.
class CandidateNames {
 public:
  /// A node's row has that node as both ends.
  void add(const graph::PricedEdge& row, std::int64_t line, std::string name);

  /// Collective. A name for each move, which may be empty. `ends` has each one's source and target.
  /// Of rows that differ only in their names, the earlier ones are taken first.
  [[nodiscard]] std::vector<std::string> of(const parallel::Comm& comm,
                                            std::span<const moves::Move> moves,
                                            std::span<const std::array<graph::Key, 2>> ends) const;

 private:
  // The source, the target, the weight, the cost and the group.
  using Terms = std::tuple<graph::Key, graph::Key, double, double, graph::Group>;
  struct Row {
    Terms terms;
    std::int64_t line;
    std::string name;
  };

  std::vector<Row> rows_;
};

}  // namespace groundwire::detail
