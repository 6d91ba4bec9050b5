// What the command and Python need to make a request. It is no part of the interface, and may
// change.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "groundwire/compare.hpp"

namespace groundwire::detail {

/// The library's calls that take Options.
enum class Call { solve, leaders, evaluate, compare, system, outages };

/// Throws if the request is wrong whatever the network. Each call begins with this, and a front end
/// uses it to fail before it reads a network. The plan is that of `compare`.
void validate(Call call, const Grounding& grounding, const Options& options,
              const ComparisonPlan& plan = {});

/// The options to validate and to run with. If the loop closures are the candidates, they have an
/// empty list of candidate edges, which stands for those.
[[nodiscard]] Options with_loop_closures(Call call, const ReadOptions& reading, Options options,
                                         const ComparisonPlan& plan = {});
/// Throws unless write_g2o will take the result of such a call.
void check_g2o_output(Call call, const ReadOptions& reading, const Options& options);

/// Throws, as `validate` would, if the option is one that only other calls take. It is spelled as
/// the command spells it.
void check_applies(Call call, std::string_view option);

/// Splits a list like `a,b,"c,d"` into its labels.
[[nodiscard]] std::vector<std::string> split_labels(std::string_view list);

/// The options in PETSc's database that nothing has asked for so far on this rank.
[[nodiscard]] std::vector<std::string> unused_petsc_options(const Session& session);

}  // namespace groundwire::detail
