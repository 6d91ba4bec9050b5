#pragma once

#include <string>
#include <string_view>

#include "graph/network.hpp"
#include "io/stream/output_file.hpp"

namespace groundwire::io {

/// Collective. Writes the network in a format that choose_output_format gave. Returns a note on
/// what the format could not hold, or nothing.
std::string write_network(const graph::Network& network, const std::string& path,
                          std::string_view format, const Append& append);

/// `format`, or if that is empty what the name says. Throws if it is none that we write.
std::string_view choose_output_format(const std::string& path, std::string_view format);

}  // namespace groundwire::io
