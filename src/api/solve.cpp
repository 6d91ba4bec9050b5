#include "groundwire/solve.hpp"

#include "api/problem.hpp"

namespace groundwire {

Result solve(const Network& network, const Grounding& grounding, const Options& options,
             const Callbacks& callbacks) {
  validate(grounding, options);
  detail::Monitor monitor(detail::Access::comm(network), callbacks);
  detail::Problem problem(network, grounding, options);
  problem.announce(options, monitor);
  return problem.solve(options, monitor);
}

Result evaluate(const Network& network, const Grounding& grounding, const Options& options,
                const Callbacks& callbacks) {
  // What only steers a choice of edges plays no part.
  Options plain = options;
  plain.k = 0;
  plain.method = Options().method;
  plain.target.reset();
  plain.sweeps.reset();
  plain.any_edge = false;
  plain.checkpoint.clear();
  validate(grounding, plain);
  detail::Monitor monitor(detail::Access::comm(network), callbacks);
  detail::Problem problem(network, grounding, {.largest_component = options.largest_component});
  problem.announce(options, monitor);
  return problem.evaluate(plain, monitor);
}

}  // namespace groundwire
