#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "parallel/comm.hpp"

namespace groundwire::io {

/// Whether the path is a pipe or a device, which is appended to and never replaced.
bool is_written_in_place(const std::string& path);

/// Throws if write_atomically could not write there. Leaves nothing behind.
void check_writable(const std::string& path);

/// Replaces the file whole or not at all. A device or a pipe is simply written to.
void write_atomically(const std::string& path, std::string_view text);

/// Collective. Appends each rank's bytes, in rank order.
using Append = std::function<void(std::string_view mine)>;

/// Collective. The same for a file that all ranks have parts of, which they write at once. A pipe,
/// a device or a disk that only the root sees gets them through the root, a few megabytes at a
/// time. An Error from `fill` must be thrown on all ranks.
void write_collectively(const parallel::Comm& comm, const std::string& path,
                        const std::function<void(const Append&)>& fill);

}  // namespace groundwire::io
