// What the command and Python need to write files. It is no part of the interface, and may change.
#pragma once

#include <string>
#include <string_view>

namespace groundwire::detail {

/// A tab if the file's name ends in .tsv, else a comma.
[[nodiscard]] char separator_for(const std::string& path);

/// A notice if the file's name promises another format than "csv", "json", "html" or "graphml",
/// else nothing.
[[nodiscard]] std::string doubt_name(const std::string& path, std::string_view format);

/// Whether the file's name asks for a pose graph.
[[nodiscard]] bool is_named_g2o(const std::string& path);

/// Whether a second write would follow the first, as in a pipe, and not replace it.
bool is_stream(const std::string& path);

/// Like write_file, but it makes no call of MPI, so any thread may use it.
void write_file_alone(const std::string& path, std::string_view text);

}  // namespace groundwire::detail
