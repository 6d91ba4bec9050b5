#pragma once

#include <optional>
#include <string>

#include "groundwire/result.hpp"
#include "select/task.hpp"

namespace groundwire::select {

struct GuaranteeFinding {
  std::optional<Guarantee> bounds;
  std::string note;  ///< A sentence on what is guaranteed, or on why nothing is.
};

/// Collective. What the paper proves about Greedy on this task.
GuaranteeFinding find_guarantee(const Task& task);

}  // namespace groundwire::select
