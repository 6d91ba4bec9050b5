#pragma once

#include <span>
#include <string>

#include "groundwire/compare.hpp"
#include "parallel/comm.hpp"

namespace groundwire::io {

/// A label as a field of a CSV file, guarded against spreadsheets.
std::string csv_field(std::string_view label);

/// What the input calls a node beside its label, or nothing.
std::string name_of_node(const Result& result, const std::string& label);

/// The worst outages and then the largest cuts, which ListReader::read_edges reads as circuits.
std::string format_outages(const OutageRanking& ranking, char separator);

/// The new edges; or the grounded nodes and then the leaders. ListReader reads both back.
std::string format_design(const Result& result, char separator);

/// One row for each point of each curve, from k = 0.
std::string format_curves(const Comparison& comparison, char separator);

/// Collective, with each rank's share.
void write_eigenvector(const parallel::Comm& comm, const std::string& path,
                       std::span<const NodeValue> share);

}  // namespace groundwire::io
