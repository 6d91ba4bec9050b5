#include "groundwire/options.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "api/call.hpp"
#include "io/table/lists.hpp"
#include "run/choices.hpp"
#include "search/methods.hpp"

namespace groundwire {
namespace {

void check_positive(std::string_view what, double value) {
  if (!std::isnormal(value) || value < 0)
    fail(ErrorKind::usage, "{} is {}; it must be positive and finite", what, value);
}

void check_method(const Options& options) {
  const search::Method& method = search::method_named(options.method);
  if ((options.any_edge || options.candidate_edges) && method.is_baseline) {
    fail(ErrorKind::usage,
         "{} is for the methods fast, refine, greedy and optimum; {} ranks followers, not edges",
         options.any_edge ? "--any-edge" : "--candidate-edges", method.name);
  }
  if (options.sweeps && !method.takes_sweeps)
    fail(ErrorKind::usage, "--sweeps is for the method refine, not {}", method.name);
  if (options.sweeps.value_or(0) < 0)
    fail(ErrorKind::usage, "the sweeps are {}; they must be 0 or more", *options.sweeps);
  if (!options.checkpoint.empty() && method.is_exhaustive) {
    fail(ErrorKind::usage,
         "optimum does not go step by step, so it keeps no checkpoint; leave --checkpoint out");
  }
}

void check_grounding(const Grounding& grounding, bool is_needed) {
  const std::array ways = {!grounding.labels.empty(), !grounding.file.empty() || grounding.frame,
                           grounding.random_count.has_value(), grounding.generators};
  if (const auto count = std::ranges::count(ways, true); count > 1 || (count == 0 && is_needed)) {
    fail(ErrorKind::usage,
         "name the grounded nodes in exactly one way: --grounded LABELS, --grounded-file FILE, "
         "--random-grounded COUNT or --grounded-generators");
  }
  if (grounding.random_count.value_or(1) < 1) {
    fail(ErrorKind::usage, "{} random grounded nodes were asked for; ask for at least 1",
         *grounding.random_count);
  }
}

void check_candidates(const Options& options) {
  if (const double budget = options.budget.value_or(0); !std::isfinite(budget) || budget < 0)
    fail(ErrorKind::usage, "the budget is {}; it must be finite, and 0 or more", budget);
  if (options.candidate_edges && (options.any_edge || options.candidates)) {
    fail(ErrorKind::usage, "--candidate-edges lists all that may be added; leave {} out",
         options.any_edge ? "--any-edge" : "--candidates");
  }
  const std::array scopes = {options.reached_only, options.largest_component,
                             options.all_components};
  if (std::ranges::count(scopes, true) > 1) {
    fail(
        ErrorKind::usage,
        "--reached-only, --all-components and --largest-component contradict each other; give one");
  }
}

void check_options(const Options& options) {
  if (options.k < 0) fail(ErrorKind::usage, "k is {}; it must be 0 or more", options.k);
  check_method(options);
  check_candidates(options);
  check_positive("the gain", options.gain.value_or(1));
  check_positive("the edge weight", options.edge_weight);
  check_positive("the target", options.target.value_or(1));
  if (options.max_per_node.value_or(1) < 1)
    fail(ErrorKind::usage, "the most edges for each node are {}; allow at least 1",
         *options.max_per_node);
  if (const bool is_in_range = options.epsilon > 0 && options.epsilon < 1; !is_in_range)
    fail(ErrorKind::usage, "epsilon is {}; it must lie between 0 and 1, like the default 1e-3",
         options.epsilon);
  // These throw if a name is unknown.
  detail::sources_of(options);
  detail::solver_options_of(options);
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const search::Method& method : search::methods()) names.emplace_back(method.name);
  return names;
}

std::vector<std::string> split_labels(std::string_view list) { return io::split_label_list(list); }

void validate(const Grounding& grounding, const Options& options) {
  check_grounding(grounding, /*is_needed=*/true);
  check_options(options);
}

void validate_leaders(const Grounding& grounding, const Options& options) {
  check_grounding(grounding, /*is_needed=*/false);
  if (options.any_edge || options.candidate_edges || options.max_per_node ||
      options.edge_weight != 1) {
    fail(ErrorKind::usage,
         "--any-edge, --candidate-edges, --max-per-node and --edge-weight are for new edges, not "
         "for leaders; --candidates and --gain are");
  }
  check_options(options);
}

Options detail::without_choice(Options options) {
  options.k = 0;
  options.method = Options().method;
  options.target.reset();
  options.sweeps.reset();
  options.any_edge = false;
  options.candidate_edges.reset();
  options.budget.reset();
  options.checkpoint.clear();
  return options;
}

void detail::refuse_removals(const Options& options) {
  if (options.remove.file.empty() && options.remove.list.empty() && !options.remove.frame) return;
  fail(ErrorKind::usage,
       "--remove is for evaluate; elsewhere take the edges out of the network, or out of a System");
}

void detail::validate_choice(bool are_leaders, const Grounding& grounding, const Options& options) {
  refuse_removals(options);
  if (are_leaders) return validate_leaders(grounding, options);
  validate(grounding, options);
  if (options.gain)
    fail(ErrorKind::usage, "--gain is for leaders and evaluate; a new edge has --edge-weight");
}

}  // namespace groundwire
