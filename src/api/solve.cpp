#include "groundwire/solve.hpp"

#include <utility>

#include "api/call.hpp"
#include "run/problem.hpp"

namespace groundwire {

namespace {

Result choose(bool are_leaders, const Network& network, const Grounding& grounding,
              const Options& options, const Callbacks& callbacks) {
  const parallel::Comm& comm = detail::Access::comm(network);
  return detail::guarded(comm, std::tie(grounding, options), [&] {
    detail::validate_choice(are_leaders, grounding, options);
    detail::Problem problem(network, grounding, detail::read_lists(network, grounding, options),
                            options, callbacks, are_leaders);
    problem.announce();
    return problem.solve(options);
  });
}

}  // namespace

Result solve(const Network& network, const Grounding& grounding, const Options& options,
             const Callbacks& callbacks) {
  return choose(/*are_leaders=*/false, network, grounding, options, callbacks);
}

Result leaders(const Network& network, const Grounding& grounding, const Options& options,
               const Callbacks& callbacks) {
  return choose(/*are_leaders=*/true, network, grounding, options, callbacks);
}

Result evaluate(const Network& network, const Grounding& grounding, const Options& options,
                const Callbacks& callbacks) {
  Options plain = detail::without_choice(options);
  const parallel::Comm& comm = detail::Access::comm(network);
  return detail::guarded(comm, std::tie(grounding, plain), [&] {
    validate(grounding, plain);
    detail::Lists lists = detail::read_lists(network, grounding, plain, plain.edge_weight);
    const std::vector<io::ListedEdge> added = std::exchange(lists.edges, {});
    detail::Problem problem(network, grounding, lists, plain, callbacks);
    problem.announce();
    return problem.evaluate(added, lists.removed);
  });
}

}  // namespace groundwire
