// A result's new edges or its leaders, whichever it has, and the words for them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "groundwire/detail/measure.hpp"
#include "groundwire/result.hpp"
#include "report/text/table.hpp"

namespace groundwire::report {

using detail::bound_of;
using detail::final_merit;
using detail::final_of;
using detail::initial_of;
using detail::Measure;
using detail::measure_of;
using detail::value_of;

struct ShownMove {
  std::vector<std::string> nodes{};  ///< The labels of an edge's two ends, or of a leader.
  std::string name{};
  std::optional<double> weight{};  ///< Or a leader's own gain.
  std::optional<double> cost{};
  double value = 0;
  std::optional<double> value_without{};
  std::int64_t iterations = 0;
  double seconds = 0;
};

std::vector<ShownMove> moves_of(const Result& result);
std::vector<ShownMove> moves_of(const FrontierPoint& point);
std::int64_t count_moves(const Result& result);
/// The edges that evaluate took out.
std::vector<ShownMove> removals_of(const Result& result);
/// Whether there are moves or removals, and so a value before and one after.
bool has_changes(const Result& result);
/// False if a stop has left the final value as no more than a bound.
bool is_confirmed(const Result& result);
/// Whether the leaders stay followers, with a pinning gain.
bool pins_leaders(const Result& result);

/// The label, and after it any name that the input gives the node.
std::string node_text(const Result& result, const std::string& label);
/// Such as "1 – 7", or "1 → 7" for an arc.
std::string nodes_text(const Result& result, const std::vector<std::string>& labels);
/// Its name if it has one, and else its nodes.
std::string move_text(const Result& result, const ShownMove& move);
/// A row for each move, with its number under `heading`, its name, its nodes and its values. With
/// `is_wide` it also has its weight and the money spent so far.
Table move_table(const Result& result, const std::vector<ShownMove>& moves, std::string heading,
                 std::string value_heading, bool is_wide);

/// "edge" or "arc".
std::string edge_noun(const Result& result);
/// That, "leader" or "pinned node".
std::string move_noun(const Result& result);
/// The same with "new" before an edge or an arc.
std::string new_move_noun(const Result& result);
/// Whose state the followers approach, such as "grounded nodes'".
std::string_view leading_state(const Result& result);
/// Whether the value is the rate at which the followers approach that state.
bool is_a_rate(const Result& result);
/// A sentence on what the objective is.
std::string define_objective(const Result& result);
/// A sentence on what such a rate says of how they approach it.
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
