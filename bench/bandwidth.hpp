#pragma once

#include <string>

#include "groundwire/session.hpp"

namespace groundwire::bench {

/// Registers the cases that set the eigensolver's kernels against a plain pass over memory. The
/// session must outlive the run.
void register_bandwidth_cases(const Session& session, const std::string& name,
                              const std::string& graph);

}  // namespace groundwire::bench
