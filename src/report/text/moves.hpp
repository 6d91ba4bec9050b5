// A result's new edges or its leaders, whichever it has, and the words for them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "groundwire/result.hpp"
#include "report/text/table.hpp"

namespace groundwire::report {

struct ShownMove {
  std::vector<std::string> nodes{};  ///< An edge's two ends, or a leader.
  std::optional<double> weight{};
  std::optional<double> cost{};
  double lambda = 0;
  std::int64_t iterations = 0;
  double seconds = 0;
};

std::vector<ShownMove> moves_of(const Result& result);
std::int64_t count_moves(const Result& result);
/// The edges that evaluate took out.
std::vector<ShownMove> removals_of(const Result& result);
/// Whether there are moves or removals, and so a λ before and one after.
bool has_changes(const Result& result);
/// False if a stop has left the final λ as no more than an upper bound.
bool is_confirmed(const Result& result);
/// The columns of ShownMove::nodes.
std::vector<Table::Column> node_columns(const Result& result);

/// "edge", "leader" or "pinned node".
std::string move_noun(const Result& result);
/// Whose state the followers approach, such as "grounded nodes'".
std::string_view leading_state(const Result& result);
/// A sentence on what λ says of how the followers approach their leaders' state.
std::string describe_decay(const Result& result);
/// Such as "5 new edges" or "1 leader", with "at a cost of 12.5" if there are costs, and
/// with the removals.
std::string describe_moves(const Result& result);
/// What k and the budget allow, such as "5 edges that cost at most 20 together".
std::string describe_limits(const Options& options, const std::string& noun,
                            const std::string& kind = {});

/// A note if the moves were chosen all at once, so that the first few are no design of their own.
std::optional<std::string> note_on_order(const Result& result);

}  // namespace groundwire::report
