// On a cluster one path may lead to a shared file, to a copy on each host's own disk, or on some
// hosts to nothing.
#pragma once

#include <string>

#include "parallel/comm.hpp"

namespace groundwire::io {

/// Collective. Whether each rank can read the root's bytes at this path. Throws if some rank has a
/// file there that differs from the root's, or that the root lacks. Copies are read once to compare
/// them; a shared file is not.
bool all_ranks_have_same_file(const parallel::Comm& comm, const std::string& path);

}  // namespace groundwire::io
