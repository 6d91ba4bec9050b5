#include "groundwire/options.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/node_files.hpp"
#include "run/choices.hpp"

namespace groundwire {
namespace {

using spectral::EigensolverKind;
using spectral::PreconditionerKind;

template <class Kind>
struct Named {
  std::string_view name;
  Kind kind;
};

constexpr std::array<Named<EigensolverKind>, 2> kEigensolvers = {{
    {"lobpcg", EigensolverKind::lobpcg},
    {"krylov-schur", EigensolverKind::krylov_schur},
}};

constexpr std::array<Named<PreconditionerKind>, 5> kPreconditioners = {{
    {"auto", PreconditionerKind::automatic},
    {"gamg", PreconditionerKind::gamg},
    {"boomeramg", PreconditionerKind::boomeramg},
    {"jacobi", PreconditionerKind::jacobi},
    {"cholesky", PreconditionerKind::cholesky},
}};

template <class Table>
std::vector<std::string> names_in(const Table& table) {
  std::vector<std::string> names;
  names.reserve(table.size());
  for (const auto& entry : table) names.emplace_back(entry.name);
  return names;
}

template <class Table>
const auto& look_up(const Table& table, std::string_view what, const std::string& name) {
  for (const auto& entry : table) {
    if (entry.name == name) return entry;
  }
  fail(ErrorKind::usage, "there is no {} '{}'; choose one of {}", what, name,
       fmt::join(names_in(table), ", "));
}

void check_positive(std::string_view what, double value) {
  if (!std::isnormal(value) || value < 0)
    fail(ErrorKind::usage, "{} is {}; it must be positive and finite", what, value);
}

void check_method(const Options& options) {
  const select::Method& method = detail::chosen_method(options);
  if (options.any_edge && !method.takes_any_edge)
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

const select::Method& detail::chosen_method(const Options& options) {
  return look_up(select::methods(), "method", options.method);
}

spectral::Settings detail::chosen_settings(const Options& options) {
  const bool is_in_range = options.epsilon > 0 && options.epsilon < 1;
  if (!is_in_range) {
    fail(ErrorKind::usage, "epsilon is {}; it must lie between 0 and 1, like the default 1e-3",
         options.epsilon);
  }
  return {
      .epsilon = options.epsilon,
      .eigensolver = look_up(kEigensolvers, "eigensolver", options.eigensolver).kind,
      .preconditioner = look_up(kPreconditioners, "preconditioner", options.preconditioner).kind,
      .condense = options.condense,
      .options_prefix = options.petsc_prefix};
}

std::vector<std::string> method_names() { return names_in(select::methods()); }

std::vector<std::string> split_labels(std::string_view list) { return io::split_label_list(list); }

void validate(const Grounding& grounding, const Options& options) {
  const std::array ways = {!grounding.labels.empty(), !grounding.file.empty(),
                           grounding.random_count.has_value()};
  if (std::ranges::count(ways, true) != 1) {
    fail(ErrorKind::usage,
         "name the grounded nodes in exactly one way: --grounded LABELS, --grounded-file FILE or "
         "--random-grounded COUNT");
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
  detail::chosen_settings(options);
}

}  // namespace groundwire
