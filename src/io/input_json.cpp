#include "io/input_json.hpp"

#include <nlohmann/json.hpp>

namespace groundwire::io {

Json to_json(const InputCounts& input) {
  return {{"self_loops", input.self_loops},
          {"merged_edges", input.merged_edges},
          {"dropped_nodes", input.dropped_nodes},
          {"symmetrised_edges", input.symmetrised_edges},
          {"ignored_weights", input.ignored_weights},
          {"zero_entries", input.zero_entries},
          {"missing_weights", input.missing_weights},
          {"skipped_lines", input.skipped_lines},
          {"notes", input.notes}};
}

Json to_json(const ReadOptions& reading) {
  return {{"weighted", reading.weighted || reading.invert_weights},
          {"invert_weights", reading.invert_weights},
          {"format", reading.format.empty() ? Json() : Json(reading.format)},
          {"header", reading.header ? Json(*reading.header) : Json()},
          {"labels", reading.labels},
          {"columns", reading.columns.empty() ? Json() : Json(reading.columns)}};
}

}  // namespace groundwire::io
