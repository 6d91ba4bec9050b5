#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "linalg/krylov.hpp"
#include "matrix/orderings.hpp"

namespace groundwire::objective {

using linalg::Eigenpair;

class Tracker;

/// Of a node with this entry of the eigenvector. It is at most Aᵢᵢ times the entry's square.
using Merit = std::function<double(LocalIndex node, double entry)>;
/// Owned nodes with their merits.
using Contenders = std::vector<std::pair<LocalIndex, double>>;

/// What is known of a pencil's smallest eigenvalue.
struct Enclosure {
  Eigenpair pair;           ///< Its `lambda` is the vector's Rayleigh quotient, an upper bound.
  double lower = 0;         ///< Proven. It outlasts further updates, which only raise λ.
  bool is_current = false;  ///< Whether the pair is of the present pencil.
  /// If so, `lambda` comes from a part of a newer vector than the pair has, which a Tracker holds.
  bool is_partial = false;
  GlobalIndex iterations = 0;

  [[nodiscard]] bool is_within(double epsilon) const {
    return is_current && pair.lambda / (1 + epsilon) <= lower;
  }
};

/// Finds a pencil's smallest eigenpair, by the first of three ways that can prove it: by a whole
/// factor after weights were set, on the core, or by the inverse where weights are very uneven. All
/// but the accessors are collective.
class EigenpairSolver {
 public:
  /// Its arguments must outlive this.
  EigenpairSolver(const matrix::Pencil& pencil, matrix::Orderings& orderings,
                  linalg::Settings& settings);
  ~EigenpairSolver();

  [[nodiscard]] GlobalIndex iterations() const { return known_.iterations; }
  [[nodiscard]] GlobalIndex core_nodes() const { return core_nodes_; }

  /// For updates that the pencil has just added. Each costs one path of the elimination forest.
  void follow(std::span<const matrix::Update> further);
  /// For any other change of the pencil. The next eigenpair costs a numeric elimination.
  void start_over();

  /// The vector is non-negative and of any norm. `lambda` is its Rayleigh quotient, proven to be
  /// within a factor 1 + ε of the eigenvalue. Throws if that cannot be reached. It is valid until
  /// the pencil changes. While a component floats, λ is 0 and the vector is the indicator of those.
  const Eigenpair& find(double epsilon);
  /// The same without the vector, which saves most of the work on the eliminated nodes.
  double find_value(double epsilon);
  /// After that, this rank's nodes whose merit may be the highest, or within a millionth of it.
  /// Nothing if the whole vector has been found anyway.
  std::optional<Contenders> contenders(const Merit& merit);

 private:
  const Eigenpair& enclose(double epsilon, bool needs_vector);
  void complete_vector();
  void drop_tracker();
  void take_vector(linalg::Values vector);
  [[nodiscard]] bool close_on_core(double epsilon, bool needs_vector);
  [[nodiscard]] bool close_by_factor(double epsilon);
  [[nodiscard]] bool close_by_inverse(double epsilon);
  [[nodiscard]] double estimate_by_factor(double epsilon);
  [[nodiscard]] linalg::Operator symmetric_form(linalg::Inverse& inverse) const;

  const matrix::Pencil& pencil_;
  matrix::Orderings& orderings_;
  linalg::Settings& settings_;
  Enclosure known_;
  Eigenpair floating_;  // Kept apart, as it vanishes where the lowest vector may come to lie.
  // Once a partial vector had to be completed, later steps expand the whole of it at once.
  bool expects_whole_vectors_ = false;
  GlobalIndex core_nodes_ = 0;
  bool has_core_failed_ = false;  // Under masses, which would make it fail at each step.
  std::unique_ptr<Tracker> tracker_;
  std::unique_ptr<linalg::KrylovSolver> krylov_;
};

}  // namespace groundwire::objective
