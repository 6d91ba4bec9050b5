#include "groundwire/options.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "design/methods/methods.hpp"
#include "io/table/lists.hpp"

namespace groundwire {
namespace {

void check_choice(std::string_view what, const std::string& name,
                  const std::vector<std::string>& choices) {
  if (std::ranges::count(choices, name) == 0)
    fail(ErrorKind::usage, "there is no {} '{}'; choose one of {}", what, name,
         fmt::join(choices, ", "));
}

void check_positive(std::string_view what, double value) {
  if (!std::isnormal(value) || value < 0)
    fail(ErrorKind::usage, "{} is {}; it must be positive and finite", what, value);
}

void check_method(const Options& options) {
  const design::Method& method = design::method_named(options.method);
  if (options.any_edge && !method.takes_links)
    fail(ErrorKind::usage, "--any-edge is for the methods greedy and optimum, not {}", method.name);
  if (options.sweeps && !method.takes_sweeps)
    fail(ErrorKind::usage, "--sweeps is for the method refine, not {}", method.name);
  if (options.sweeps.value_or(0) < 0)
    fail(ErrorKind::usage, "the sweeps are {}; they must be 0 or more", *options.sweeps);
  if (!options.checkpoint.empty() && method.is_exhaustive) {
    fail(ErrorKind::usage,
         "optimum does not go step by step, so it keeps no checkpoint; leave --checkpoint out");
  }
}

}  // namespace

std::vector<std::string> method_names() {
  std::vector<std::string> names;
  for (const design::Method& method : design::methods()) names.emplace_back(method.name);
  return names;
}

std::vector<std::string> split_labels(std::string_view list) { return io::split_label_list(list); }

void validate(const Grounding& grounding, const Options& options) {
  const std::array ways = {!grounding.labels.empty(), !grounding.file.empty(),
                           grounding.random_count.has_value(), grounding.generators};
  if (std::ranges::count(ways, true) != 1) {
    fail(ErrorKind::usage,
         "name the grounded nodes in exactly one way: --grounded LABELS, --grounded-file FILE, "
         "--random-grounded COUNT or --grounded-generators");
  }
  if (grounding.random_count.value_or(1) < 1) {
    fail(ErrorKind::usage, "{} random grounded nodes were asked for; ask for at least 1",
         *grounding.random_count);
  }
  if (options.k < 0) fail(ErrorKind::usage, "k is {}; it must be 0 or more", options.k);
  check_method(options);
  check_positive("the edge weight", options.edge_weight);
  check_positive("the target", options.target.value_or(1));
  if (options.max_per_node.value_or(1) < 1)
    fail(ErrorKind::usage, "the most edges for each node are {}; allow at least 1",
         *options.max_per_node);
  if (const bool is_in_range = options.epsilon > 0 && options.epsilon < 1; !is_in_range)
    fail(ErrorKind::usage, "epsilon is {}; it must lie between 0 and 1, like the default 1e-3",
         options.epsilon);
  check_choice("eigensolver", options.eigensolver, {"lobpcg", "krylov-schur"});
  check_choice("preconditioner", options.preconditioner,
               {"auto", "gamg", "boomeramg", "jacobi", "cholesky"});
}

}  // namespace groundwire
