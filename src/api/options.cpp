#include "groundwire/options.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "api/call.hpp"
#include "io/table/lists.hpp"
#include "run/choices.hpp"
#include "search/methods.hpp"

namespace groundwire {
namespace {

using detail::Call;

// The calls that take an option, as a set of bits. A comparison takes other options for edges than
// for leaders.
enum Takers : std::uint8_t {
  kSolve = 1,
  kLeaders = 2,
  kEvaluate = 4,
  kCompareEdges = 8,
  kCompareLeaders = 16,
  kSystem = 32,
  kOutages = 64,
  kEdgeChoices = kSolve | kCompareEdges,
  kChoices = kEdgeChoices | kLeaders | kCompareLeaders,
  kWhatIfs = kEvaluate | kSystem | kOutages,
  kRuns = kChoices | kEvaluate,
};

// In the order of the bits.
constexpr std::array kTakerNames = {"solve",  "leaders", "evaluate", "compare", "compare --leaders",
                                    "System", "outages"};

struct OptionUse {
  std::string_view name;
  bool is_set;
  int takers;
  std::string_view advice{};
};

template <class List>
bool is_given(const List& given) {
  return !given.list.empty() || !given.file.empty() || given.frame;
}

// The options that only some calls take.
std::vector<OptionUse> uses_of(const Options& options) {
  const Options defaults;
  return {{"--remove", is_given(options.remove), kEvaluate,
           "take the edges out of the network, or out of a System"},
          {"-k", options.k.has_value(), kChoices},
          {"--budget", options.budget.has_value(), kChoices},
          {"--target", options.target.has_value(), kChoices},
          {"--sweeps", options.sweeps.has_value(), kChoices},
          {"--frontier", options.frontier.has_value(), kChoices},
          {"--explain", options.explain, kSolve | kLeaders | kEvaluate},
          {"--title", !options.title.empty(), kRuns | kOutages},
          {"--method", !options.method.empty(), kSolve | kLeaders, "compare has --methods"},
          {"--checkpoint", !options.checkpoint.empty(), kSolve | kLeaders},
          {"--any-edge", options.any_edge, kEdgeChoices},
          {"--candidate-edges", options.candidate_edges.has_value(), kEdgeChoices},
          {"--sources", options.sources != defaults.sources, kEdgeChoices},
          {"--max-per-node", options.max_per_node.has_value(), kEdgeChoices | kEvaluate},
          {"--edge-weight", options.edge_weight != defaults.edge_weight,
           kEdgeChoices | kEvaluate | kSystem, "a leader has --gain"},
          {"--gain", options.gain.has_value(), kLeaders | kCompareLeaders | kWhatIfs,
           "a new edge has --edge-weight"},
          {"--candidates", options.candidates.has_value(), kRuns},
          {"--cost", !options.cost.empty(), kRuns},
          {"--objective", options.objective != defaults.objective, kRuns},
          {"--outage-edges", options.outage_edges.has_value(), kRuns | kOutages},
          {"--worst", options.worst.has_value(), kOutages},
          {"--certify", options.certify, kRuns},
          {"--coordinates", is_given(options.coordinates), kRuns | kOutages}};
}

Takers taker_of(Call call, const ComparisonPlan& plan) {
  switch (call) {
    case Call::solve:
      return kSolve;
    case Call::leaders:
      return kLeaders;
    case Call::evaluate:
      return kEvaluate;
    case Call::outages:
      return kOutages;
    case Call::compare:
      return plan.leaders ? kCompareLeaders : kCompareEdges;
    case Call::system:
      break;
  }
  return kSystem;
}

std::string names_of(int takers) {
  // Where both comparisons take an option, one name does for them.
  if ((takers & kCompareEdges) != 0) takers &= ~kCompareLeaders;
  std::vector<std::string_view> names;
  for (std::size_t bit = 0; bit < kTakerNames.size(); ++bit) {
    if ((takers >> bit & 1) != 0) names.emplace_back(kTakerNames.at(bit));
  }
  if (names.size() == 1) return std::string(names.front());
  return fmt::format("{} and {}", fmt::join(names.begin(), names.end() - 1, ", "), names.back());
}

void check_taken(const OptionUse& use, Takers taker) {
  if ((use.takers & taker) != 0) return;
  fail(ErrorKind::usage, "{} is for {}, not for {}; {}", use.name, names_of(use.takers),
       names_of(taker), use.advice.empty() ? "leave it out" : use.advice);
}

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
    fail(
        ErrorKind::usage,
        "name the grounded nodes in exactly one way: --grounded LABELS, --grounded-file FILE, "
        "--random-grounded COUNT or --grounded-generators{}",
        count == 0 ? "; if no node leads, solve and evaluate have the objective connectivity" : "");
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

void check_planning(Call call, const Options& options) {
  constexpr std::int64_t kMostFrontierPoints = 1000;
  if (const std::int64_t points = options.frontier.value_or(1);
      points < 1 || points > kMostFrontierPoints) {
    fail(ErrorKind::usage, "the frontier is to have {} points; ask for 1 to {}", points,
         kMostFrontierPoints);
  }
  if (options.frontier && options.target && call != Call::compare) {
    fail(ErrorKind::usage,
         "--frontier goes up to the budget or k, where --target would stop early; give one of the "
         "two");
  }
  if (options.explain && is_given(options.remove)) {
    fail(ErrorKind::usage,
         "--explain is for a design without --remove; take those edges out of the network first");
  }
}

void check_options(const Options& options) {
  if (options.k.value_or(0) < 0)
    fail(ErrorKind::usage, "k is {}; it must be 0 or more", *options.k);
  check_candidates(options);
  if (options.other_masses && !options.masses)
    fail(ErrorKind::usage, "--other-masses is for the followers that --masses lacks; add that");
  if (const double mass = options.other_masses.value_or(0); !io::is_a_mass(mass))
    fail(ErrorKind::usage, "--other-masses is {}; it must be 0, or between 1e-30 and 1e30", mass);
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
  detail::objective_of(options);
  detail::sources_of(options);
  detail::solver_options_of(options);
}

void check_outage_options(Call call, const Options& options) {
  if (options.worst.value_or(1) < 1)
    fail(ErrorKind::usage, "--worst is {}; ask for at least 1 outage", *options.worst);
  if (options.outage_edges && call != Call::outages && !detail::needs_circuits(options))
    fail(ErrorKind::usage,
         "--outage-edges is for outages and --objective worst-outage; leave it out");
  if (is_given(options.remove) && detail::needs_circuits(options)) {
    fail(ErrorKind::usage,
         "--remove does not go with --objective worst-outage; take the edges out of the network");
  }
}

void check_plan(const Grounding& grounding, const Options& options, const ComparisonPlan& plan) {
  bool takes_sweeps = plan.methods.empty();
  if (plan.methods.empty()) check_method(detail::options_for(options, "refine"));
  for (const std::string& method : plan.methods) {
    check_method(detail::options_for(options, method));
    takes_sweeps = takes_sweeps || search::method_named(method).takes_sweeps;
    if (std::ranges::count(plan.methods, method) > 1)
      fail(ErrorKind::usage, "the method {} is listed twice; list it once", method);
  }
  if (options.sweeps && !takes_sweeps)
    fail(ErrorKind::usage, "--sweeps is for the method refine, which is not among the methods");
  if (plan.trials < 1)
    fail(ErrorKind::usage, "{} trials were asked for; ask for at least 1", plan.trials);
  if (plan.trials > 1 && !grounding.random_count)
    fail(ErrorKind::usage,
         "trials differ only in their random grounded nodes; use --random-grounded COUNT");
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const search::Method& method : search::methods()) names.emplace_back(method.name);
  return names;
}

std::vector<std::string> detail::split_labels(std::string_view list) {
  return io::split_label_list(list);
}

Options detail::with_method(Call call, Options options) {
  // For leaders, Fast's λ can be several times lower than Refine's.
  if (options.method.empty()) options.method = call == Call::leaders ? "refine" : "fast";
  return options;
}

Options detail::options_for(Options options, const std::string& method) {
  options.method = method;
  if (!search::method_named(method).takes_sweeps) options.sweeps.reset();
  return options;
}

void detail::check_applies(Call call, std::string_view option) {
  for (const OptionUse& use : uses_of({})) {
    if (use.name == option) check_taken(use, taker_of(call, {}));
  }
}

void detail::validate(Call call, const Grounding& grounding, const Options& options,
                      const ComparisonPlan& plan) {
  const Takers taker = taker_of(call, plan);
  for (const OptionUse& use : uses_of(options)) {
    if (use.is_set) check_taken(use, taker);
  }
  const bool are_leaders = taker == kLeaders || taker == kCompareLeaders;
  const bool needs_ground = call == Call::system || call == Call::outages;
  if (needs_ground && objective_of(options) == ObjectiveKind::connectivity) {
    fail(ErrorKind::usage,
         "the objective connectivity is for solve, evaluate and compare; evaluate takes edges to "
         "add and to remove");
  }
  check_grounding_for_objective(grounding, options, are_leaders);
  check_grounding(grounding, /*is_needed=*/needs_ground ||
                                 !(are_leaders || is_ungrounded(grounding, options, are_leaders)));
  check_options(options);
  check_outage_options(call, options);
  check_planning(call, options);
  if ((taker & kChoices) == 0) return;
  if (call == Call::compare) {
    check_plan(grounding, options, plan);
  } else {
    check_method(with_method(call, options));
  }
  if (!options.k && !is_limited_by_cost(options))
    fail(ErrorKind::usage, "-k is required, or --budget, or --target with a list of candidates");
}

}  // namespace groundwire
