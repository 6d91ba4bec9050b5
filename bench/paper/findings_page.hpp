#pragma once

#include <string>
#include <vector>

#include "catalogue.hpp"
#include "groundwire/compare.hpp"

namespace groundwire::paper {

/// What became of one of the paper's networks.
struct Finding {
  Entry entry{};
  std::string file{};     ///< Empty if it is missing.
  std::string failure{};  ///< Why the file gave no runs.
  Comparison comparison{};
};

/// The networks that are missing, or nothing.
std::string missing_text(const std::vector<Finding>& findings);

std::string findings_page(const std::vector<Finding>& findings);

}  // namespace groundwire::paper
