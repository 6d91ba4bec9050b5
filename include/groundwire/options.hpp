// What a run is asked to do. Set the fields by name: later releases add more.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace groundwire {

/// Which nodes are grounded. Set exactly one of `labels`, `file` and `random_count`.
struct Grounding {
  std::vector<std::string> labels{};
  std::string file{};  ///< One label in each line.
  /// So many nodes of the largest component, drawn by the seed and the labels alone.
  std::optional<std::int64_t> random_count{};
  std::uint64_t seed = 1;
};

/// Splits a list like `a,b,"c,d"` into its labels.
[[nodiscard]] std::vector<std::string> split_labels(std::string_view list);

struct Options {
  std::int64_t k = 0;           ///< How many edges solve adds.
  std::string method = "fast";  ///< One of method_names().
  double epsilon = 1e-3;        ///< Each step's eigenvalue is right within a factor of 1 + ε.
  std::string eigensolver = "lobpcg";   ///< Or "krylov-schur".
  std::string preconditioner = "auto";  ///< Or "gamg", "boomeramg", "jacobi", "cholesky".
  bool condense = true;
  bool largest_component = false;  ///< Leave the other components out.
  /// Stands before the names of the PETSc options that apply, as in -groundwire_eps_monitor.
  std::string petsc_prefix = "groundwire_";
};

[[nodiscard]] std::vector<std::string> method_names();

/// Throws if a value is wrong whatever the network. Lets a caller fail before reading one.
void validate(const Grounding& grounding, const Options& options);

}  // namespace groundwire
