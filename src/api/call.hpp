// What the library's collective calls have in common.
#pragma once

#include <cfenv>
#include <string>

#include "groundwire/compare.hpp"
#include "parallel/comm.hpp"

namespace groundwire::detail {

/// While it lives, nothing traps floating-point exceptions: we compute with infinities.
class WithoutTraps {
 public:
  WithoutTraps();
  WithoutTraps(const WithoutTraps&) = delete;
  WithoutTraps& operator=(const WithoutTraps&) = delete;
  ~WithoutTraps();

 private:
  std::fenv_t hosts_{};
};

/// Collective. Each throws unless all ranks give the same, for they would part ways and hang.
void require_same(const parallel::Comm& comm, const std::string& graph, const ReadOptions& reading);
void require_same(const parallel::Comm& comm, const Grounding& grounding, const Options& options,
                  const ComparisonPlan& plan = {});

}  // namespace groundwire::detail
