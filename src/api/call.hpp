// What the library's collective calls have in common.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>

#include "groundwire/compare.hpp"
#include "groundwire/detail/request.hpp"
#include "parallel/comm.hpp"

namespace groundwire::detail {

/// Collective. Each throws unless all ranks give the same, for they would part ways and hang.
void require_same(const parallel::Comm& comm, const ReadOptions& reading,
                  const std::string& graph = {});
void require_same(const parallel::Comm& comm, const Grounding& grounding, const Options& options,
                  const ComparisonPlan& plan = {});

/// Collective likewise. `what` names the text in the message.
void require_same_text(const parallel::Comm& comm, std::string_view text, std::string_view what);

/// The options with the call's default method, if they name none.
Options with_method(Call call, Options options);
/// The options of one method's run in a comparison.
Options options_for(Options options, const std::string& method);

/// Collective. Every collective call of the library runs in here. Meanwhile nothing traps
/// floating-point exceptions and PETSc prints no errors. It throws an Error on all ranks, or a
/// LoneError on some.
void guarded(const parallel::Comm& comm, const std::function<void()>& work);

/// The same for work that has a result, and arguments that must be the same on all ranks:
///
///     return guarded(comm, std::tie(grounding, options), [&] { ... });
template <class... Arguments, class Work>
auto guarded(const parallel::Comm& comm, std::tuple<Arguments&...> arguments, const Work& work) {
  std::optional<std::invoke_result_t<Work>> result;
  guarded(comm, [&] {
    require_same(comm, std::get<Arguments&>(arguments)...);
    result.emplace(work());
  });
  return std::move(*result);
}

}  // namespace groundwire::detail
