// Results as text, and as files. The to_... functions are not collective, so one rank is enough.
#pragma once

#include <string>
#include <string_view>

#include "groundwire/compare.hpp"
#include "groundwire/session.hpp"

namespace groundwire {

/// The documents of the command's --json.
[[nodiscard]] std::string to_json(const Result& result);
[[nodiscard]] std::string to_json(const Comparison& comparison);
[[nodiscard]] std::string to_json(const NetworkInfo& info);

/// Summaries for people. Their wording may change between releases.
[[nodiscard]] std::string to_text(const Result& result);
[[nodiscard]] std::string to_text(const Comparison& comparison);
[[nodiscard]] std::string to_text(const NetworkInfo& info);
/// One line, or nothing if all counts are 0.
[[nodiscard]] std::string to_text(const InputCounts& input);

/// The new edges, as GivenEdges::file reads them.
[[nodiscard]] std::string to_csv(const Result& result, char separator = ',');
/// The curves.
[[nodiscard]] std::string to_csv(const Comparison& comparison, char separator = ',');
/// The table of the summary, with a row for each method and numbers in full.
[[nodiscard]] std::string summary_to_csv(const Comparison& comparison, char separator = ',');

/// The page of the command's --report: one file that opens offline. It draws the network if
/// Options::keep_drawing kept it. Its look and wording may change between releases.
[[nodiscard]] std::string to_html(const Result& result);
[[nodiscard]] std::string to_html(const Comparison& comparison);

/// Collective. Throws if write_file could not write there, and leaves nothing behind.
void check_writable(const Session& session, const std::string& path);

/// Collective. Rank 0 replaces the file with its `text`, whole or not at all.
void write_file(const Session& session, const std::string& path, std::string_view text);

/// Collective, and likewise whole or not at all. Writes Result::eigenvector as CSV or TSV.
void write_eigenvector(const Session& session, const std::string& path, const Result& result);

/// Collective, and likewise whole or not at all. Writes the network that the result is from, with
/// each node's role and eigenvector entry and the new edges. It needs Options::keep_export.
void write_graphml(const Network& network, const std::string& path, const Result& result);

/// Collective, and likewise whole or not at all. For a result of `solve` on a network that was read
/// with ReadOptions::loop_closures: writes that g2o file again, without those that were not chosen.
void write_g2o(const Network& network, const std::string& path, const Result& result);

}  // namespace groundwire
