#include "groundwire/solve.hpp"

#include <utility>

#include "api/call.hpp"
#include "run/problem.hpp"

namespace groundwire {

namespace {

Result choose(detail::Call call, const Network& network, const Grounding& grounding,
              const Options& options, const Callbacks& callbacks) {
  const parallel::Comm& comm = detail::Access::comm(network);
  return detail::guarded(comm, std::tie(grounding, options), [&] {
    const Options asked =
        detail::with_loop_closures(call, detail::Access::state(network).reading, options);
    detail::validate(call, grounding, asked);
    const Options run = detail::with_method(call, asked);
    detail::Problem problem(network, grounding, detail::read_lists(network, grounding, run), run,
                            callbacks, /*are_leaders=*/call == detail::Call::leaders);
    problem.announce();
    return problem.solve(run);
  });
}

}  // namespace

Result solve(const Network& network, const Grounding& grounding, const Options& options,
             const Callbacks& callbacks) {
  return choose(detail::Call::solve, network, grounding, options, callbacks);
}

Result leaders(const Network& network, const Grounding& grounding, const Options& options,
               const Callbacks& callbacks) {
  return choose(detail::Call::leaders, network, grounding, options, callbacks);
}

Result evaluate(const Network& network, const Grounding& grounding, const Options& options,
                const Callbacks& callbacks) {
  const parallel::Comm& comm = detail::Access::comm(network);
  return detail::guarded(comm, std::tie(grounding, options), [&] {
    detail::validate(detail::Call::evaluate, grounding, options);
    detail::Lists lists = detail::read_lists(network, grounding, options, options.edge_weight);
    lists.added = std::exchange(lists.edges, {});
    detail::Problem problem(network, grounding, lists, options, callbacks);
    problem.announce();
    return problem.evaluate(lists.added, lists.removed);
  });
}

Result outages(const Network& network, const Grounding& grounding, const Options& options,
               const Callbacks& callbacks) {
  const parallel::Comm& comm = detail::Access::comm(network);
  return detail::guarded(comm, std::tie(grounding, options), [&] {
    detail::validate(detail::Call::outages, grounding, options);
    const detail::Lists lists = detail::read_lists(network, grounding, options);
    detail::Problem problem(network, grounding, lists, options, callbacks);
    problem.find_circuits(lists, /*keeps_cuts=*/true);
    problem.announce();
    return problem.outages();
  });
}

}  // namespace groundwire
