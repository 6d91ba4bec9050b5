#pragma once

#include <span>
#include <string>

#include "groundwire/compare.hpp"
#include "parallel/comm.hpp"

namespace groundwire::io {

/// A label as a field of a CSV file, guarded against spreadsheets.
std::string csv_field(std::string_view label);

/// The text that ListReader::read_edges reads back.
std::string format_edge_file(std::span<const AddedEdge> edges, char separator = ',',
                             bool has_costs = false);

/// The new edges; or the grounded nodes and then the leaders, for ListReader::read_labels.
std::string format_design(const Result& result, char separator);

/// One row for each point of each curve, from k = 0.
std::string format_curves(const Comparison& comparison, char separator);

/// Collective, with each rank's share.
void write_eigenvector(const parallel::Comm& comm, const std::string& path,
                       std::span<const NodeValue> share);

}  // namespace groundwire::io
