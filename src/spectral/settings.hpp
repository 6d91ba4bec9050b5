#pragma once

#include <cstdint>
#include <string>

namespace groundwire::spectral {

enum class EigensolverKind { lobpcg, krylov_schur };
enum class PreconditionerKind { automatic, gamg, boomeramg, jacobi, cholesky };

struct Settings {
  double epsilon = 1e-3;
  EigensolverKind eigensolver = EigensolverKind::lobpcg;
  PreconditionerKind preconditioner = PreconditionerKind::automatic;
  bool condense = true;
  std::string options_prefix;
  /// How many edges will probably be added. It only tunes the condensation.
  std::int64_t expected_edges = 0;
};

}  // namespace groundwire::spectral
