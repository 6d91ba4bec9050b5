// A whole objective: 1/trace(A⁻¹), which is concave in A. Every rank holds A as a dense matrix.
#pragma once

#include <Eigen/Dense>

#include "objective/objective.hpp"

namespace groundwire::test {

class InverseTrace final : public objective::Objective {
 public:
  InverseTrace(const graph::GroundedGraph& grounded, const Tuning& tuning)
      : Objective(grounded, {}, tuning) {
    for (LocalIndex node = 0; node < grounded.graph().owned(); ++node) {
      const Address own{comm().rank(), node};
      if (!grounded.is_follower(node)) edges_.push_back({.node = own, .weight = linalg::kInfinity});
      grounded.graph().for_each_edge(node, [&](LocalIndex other, double weight) {
        edges_.push_back({own, grounded.graph().halo().address(other), weight / 2});
      });
    }
    edges_ = comm().gather_everywhere(edges_);
    assign({});
  }

  void assign(std::span<const matrix::Change> changes) override {
    changes_.assign(changes.begin(), changes.end());
    Eigen::MatrixXd whole = Eigen::MatrixXd::Zero(graph().nodes(), graph().nodes());
    std::vector<GlobalIndex> followers(graph().nodes());
    std::iota(followers.begin(), followers.end(), 0);
    for (const std::vector<matrix::Update>& part : {edges_, changes_}) {
      for (const matrix::Update& update : part) {
        if (update.grounds()) std::erase(followers, row(update.node));
        if (!update.grounds()) whole += update.weight * ends(update) * ends(update).transpose();
      }
    }
    inverse_.setZero(whole.rows(), whole.rows());
    inverse_(followers, followers) = whole(followers, followers).inverse().eval();
  }
  double value(double /*epsilon*/) override { return 1 / inverse_.trace(); }
  linalg::Values scores(const moves::Candidates& all) override { return tangent(all).rises; }
  objective::Tangent tangent(const moves::Candidates& all) override {
    objective::Tangent plane{value(0), value(0)};
    for (const matrix::Update& change : changes_) plane.height_without_changes -= rise(change);
    for (LocalIndex one = 0; one < all.size(); ++one) plane.rises.push_back(rise(all.move(one)));
    return plane;
  }

 private:
  [[nodiscard]] GlobalIndex row(Address node) const { return starts_[node.rank] + node.index; }
  [[nodiscard]] Eigen::VectorXd ends(const matrix::Update& update) const {
    Eigen::VectorXd vector = Eigen::VectorXd::Unit(graph().nodes(), row(update.node));
    if (update.is_link()) vector[row(update.other)] = -1;
    return vector;
  }
  [[nodiscard]] double rise(const matrix::Update& move) const {
    const double slope = (inverse_ * ends(move) / inverse_.trace()).squaredNorm();
    return slope > 0 ? slope * move.weight : 0;
  }

  std::vector<GlobalIndex> starts_ =
      comm().gather_everywhere(std::vector{comm().sum_before(graph().graph().owned())});
  std::vector<matrix::Update> edges_;
  std::vector<matrix::Update> changes_;
  Eigen::MatrixXd inverse_;
};

}  // namespace groundwire::test
