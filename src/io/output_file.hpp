#pragma once

#include <string>
#include <string_view>

namespace groundwire::io {

/// Throws if write_atomically could not write there. Leaves nothing behind.
void check_writable(const std::string& path);

/// Replaces the file whole or not at all. A device or a pipe is simply written to.
void write_atomically(const std::string& path, std::string_view text);

}  // namespace groundwire::io
