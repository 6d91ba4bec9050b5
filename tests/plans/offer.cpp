#include "plans/offer.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace groundwire::test {

// A ring with chords, on which node 0 is grounded.
Offer::Offer(int seed) : kind(static_cast<Kind>(seed % 4)), is_directed(seed % 16 >= 12) {
  constexpr Id kNodes = 11;
  Random random(seed);
  const auto weight = [&] { return std::ldexp(1, static_cast<int>(draw(random, 5)) - 2); };
  for (Id node = 0; node < kNodes; ++node) edges_.push_back({node, (node + 1) % kNodes, weight()});
  edges_.insert(edges_.end(),
                {{2, 5 + draw(random, 4), weight()}, {9, 3 + draw(random, 3), weight()}});
  const bool is_priced = seed % 8 < 4 || seed % 32 >= 28;
  for (Id node = 2; node < kNodes - 1; ++node) {
    Row& row = rows_.emplace_back(Row{{0, node, weight()}});
    if (kind == Kind::lines && node % 2 == 0) row.edge.source = node + 1;
    if (is_priced) row.cost = static_cast<double>(1 + draw(random, 8)) / 2;
    // Neighbours are in different groups, so that a group lies on several ranks.
    if (draw(random, 5) > 0) row.group = "corridor " + std::to_string(node % 3);
  }
  // A double circuit as a variant of a line, and the same line again in a group of its own.
  if (kind == Kind::lines) {
    rows_.push_back({rows_[3].edge, rows_[3].cost, "twin"});
    rows_[5].group = "variants";
    rows_.push_back({{0, rows_[5].edge.target, 2 * rows_[5].edge.weight},
                     is_priced ? 1.5 * rows_[5].cost : 1,
                     "variants"});
  }
  if (is_priced) {
    options.budget = 6;
  } else {
    options.k = 3;
  }
  list_rows();
}

void Offer::list_rows() {
  kind == Kind::lines ? void(options.candidate_edges.emplace())
                      : void(options.candidates.emplace());
  for (int number = 0; const auto& [edge, price, group] : rows_) {
    const std::string name = "00" + std::to_string(number++);
    if (options.candidate_edges) {
      options.candidate_edges->list.push_back(
          {std::to_string(edge.source), std::to_string(edge.target), edge.weight,
           options.budget ? std::optional(price) : std::nullopt, group, name});
    } else if (options.candidates) {
      GivenNodes& nodes = *options.candidates;
      nodes.labels.push_back(std::to_string(edge.target));
      nodes.groups.push_back(group);
      nodes.names.push_back(name);
      if (options.budget) nodes.costs.push_back(price);
      if (kind != Kind::leaders) nodes.gains.push_back(edge.weight);
    }
  }
}

Result Offer::run(const Options& own) const {
  const bool are_leaders = kind == Kind::leaders || kind == Kind::pinned_with_gains;
  return (are_leaders ? leaders : solve)(weighted_network(edges_, is_directed), ground({0}), own,
                                         {});
}

std::size_t Offer::row_of(const std::string& name, const std::string& target) const {
  EXPECT_THAT(name, testing::StartsWith("00"));
  const std::size_t row = std::stoul(name);
  EXPECT_EQ(std::to_string(rows_.at(row).edge.target), target);
  return row;
}

bool Offer::are_allowed(const Rows& rows) const {
  std::set<std::string> taken;
  return std::ranges::all_of(rows, [&](std::size_t row) {
    return taken.insert(rows_[row].group.empty() ? std::to_string(row) : rows_[row].group).second;
  });
}

double Offer::lambda(const Rows& rows) const {
  Arcs arcs = edges_;
  std::vector<Id> grounded = {0};
  for (const std::size_t row : rows) {
    const Edge& edge = rows_[row].edge;
    kind == Kind::leaders ? grounded.push_back(edge.target) : arcs.push_back(edge);
  }
  for (std::size_t place = is_directed ? 0 : arcs.size(); place-- > 0;)
    arcs.push_back({arcs[place].target, arcs[place].source, arcs[place].weight});
  return dense_lambda(arcs, grounded);
}

double Offer::cost(const Rows& rows) const {
  double sum = 0;
  for (const std::size_t row : rows) sum += rows_[row].cost;
  return sum;
}

double Offer::best_lambda(double limit) const {
  double best = 0;
  for (unsigned set = 0; set < 1U << rows_.size(); ++set) {
    Rows rows;
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      if ((set >> row & 1U) != 0) rows.push_back(row);
    }
    if (cost(rows) <= limit && are_allowed(rows)) best = std::max(best, lambda(rows));
  }
  return best;
}

}  // namespace groundwire::test
