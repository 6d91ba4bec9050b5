#pragma once

#include <vector>

#include "select/task.hpp"
#include "spectral/tracked_inverse.hpp"

namespace groundwire::select {

/// A design that lowers bᵀGb, where G is the inverse with its edges and b a load on the followers.
/// An edge at i lowers that by exactly (Gb)ᵢ²/(1/W + Gᵢᵢ). All but the accessors are collective.
class SwapSearch {
 public:
  /// The task must outlive this. The load starts constant.
  explicit SwapSearch(const Task& task);

  [[nodiscard]] const std::vector<graph::Node>& followers() const { return followers_; }
  [[nodiscard]] double effort() const { return inverse_.effort(); }
  [[nodiscard]] bool is_direct() const { return inverse_.is_direct(); }

  void join(const graph::Node& follower);
  void join_best();
  /// Takes an edge out and puts the best one in. False if that is the same.
  bool swap(std::size_t place);

  /// Finds the eigenpair roughly, and returns λ, which errs upwards; by little if it is above
  /// `rival`.
  double estimate(double rival);
  /// 1/bᵀGb, which is above λ, and meets it as b becomes the eigenvector.
  [[nodiscard]] double load_quotient() const;
  /// Moves that share of the load's square to where the last estimate's vector is large.
  void shift_load(double share);

 private:
  graph::Node find_best();
  void change(const graph::Node& follower, int edges);
  [[nodiscard]] double potential_at(Address node) const;

  const Task& task_;
  Candidates candidates_;
  spectral::GroundedMatrix matrix_;
  spectral::TrackedInverse inverse_;
  spectral::TrackedInverse::Column column_;
  std::vector<graph::Node> followers_;
  spectral::NodeVector load_;       // b, of norm 1.
  spectral::NodeVector potential_;  // Gb.
  spectral::NodeVector eigenvector_;
};

}  // namespace groundwire::select
