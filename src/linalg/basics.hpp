// The words of this layer. Its matrices are symmetric and diagonally dominant with no positive
// entry off the diagonal, and each rank owns some of their rows, which are called nodes.
#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "parallel/comm.hpp"
#include "tuning.hpp"

namespace groundwire::linalg {

/// One rank's entries of a vector.
using Values = std::vector<double>;

/// Collective. Applies a symmetric matrix.
using Operator = std::function<Values(std::span<const double>)>;

struct Eigenpair {
  double lambda = 0;
  Values vector;
};

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// The change w vvᵀ of a matrix, with v = eᵢ at one node, or v = eᵢ − eⱼ for a link between two.
struct Update {
  Address node;
  Address other{0, kNoIndex};
  double weight = 0;

  [[nodiscard]] bool is_link() const { return other.index != kNoIndex; }
  /// An infinite weight at one node removes its row and column, and makes it a leader.
  [[nodiscard]] bool grounds() const { return weight == kInfinity; }
  /// Without a node it changes nothing, as an edge between two grounded nodes does not.
  [[nodiscard]] bool is_at(int rank) const { return node.rank == rank && node.index != kNoIndex; }
  /// The same change, with a link's ends in ascending order.
  [[nodiscard]] Update oriented() const {
    return is_link() && other < node ? Update{other, node, weight} : *this;
  }
  bool operator==(const Update&) const = default;
};

/// A change of a matrix by `scale` z zᵀ.
struct RankOneChange {
  struct Entry {
    GlobalIndex node = 0;
    double value = 0;
  };
  double scale = 0;
  std::vector<Entry> entries;  ///< The nonzeros of z.

  /// If so, it has one entry, whose row it grounds, or frees if the scale is negative.
  [[nodiscard]] bool is_infinite() const { return std::isinf(scale); }
};

/// What kind of graph it is, as far as it has been measured. Every choice by the kind reads it
/// here.
struct Profile {
  bool has_hubs = false;
  std::optional<bool> is_expander{};  ///< Of the core. Its first solver finds that out.
};

/// Is told often what long work is being done. It may throw on all ranks to stop that work.
using Poll = std::function<void(std::string_view phase)>;

enum class EigensolverKind { lobpcg, krylov_schur };
enum class PreconditionerKind { by_profile, gamg, boomeramg, jacobi, cholesky };

/// What a user can choose of the numerics.
struct SolverOptions {
  double epsilon = 1e-3;  ///< The relative error allowed in each step's eigenvalue.
  EigensolverKind eigensolver = EigensolverKind::lobpcg;
  PreconditionerKind preconditioner = PreconditionerKind::by_profile;
  bool condense = true;
  std::string petsc_prefix{};
};

struct Settings {
  SolverOptions options;
  const Tuning& tuning;
  Profile profile{};
  Poll poll = [](std::string_view /*phase*/) {};
};

/// Collective. `right` may have further entries, which play no part.
inline double dot(const parallel::Comm& comm, std::span<const double> left,
                  std::span<const double> right) {
  return comm.sum(std::transform_reduce(left.begin(), left.end(), right.begin(), 0.0));
}

/// sum += scale · term, for the entries of `sum`.
inline void add_scaled(Values& sum, double scale, std::span<const double> term) {
  for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += scale * term[i];
}

/// Collective. The largest entry of a non-negative vector.
inline double largest_entry(const parallel::Comm& comm, std::span<const double> values) {
  return comm.max(std::reduce(values.begin(), values.end(), 0.0,
                              [](double left, double right) { return std::max(left, right); }));
}

}  // namespace groundwire::linalg
