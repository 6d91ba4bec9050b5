// Writing without the other ranks, for the command. It is no part of the interface, and may change.
#pragma once

#include <string>
#include <string_view>

namespace groundwire::detail {

/// Whether a second write would follow the first, as in a pipe, and not replace it.
bool is_stream(const std::string& path);

/// Like write_file, but it makes no call of MPI, so any thread may use it.
void write_file_alone(const std::string& path, std::string_view text);

}  // namespace groundwire::detail
