// The parts of the JSON documents that describe the input.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "groundwire/input.hpp"

namespace groundwire::io {

using Json = nlohmann::ordered_json;

Json to_json(const InputCounts& input);
/// Its fields become fields of `settings`.
Json to_json(const ReadOptions& reading);

}  // namespace groundwire::io
