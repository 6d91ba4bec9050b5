// A small random list of candidates with groups, costs and names, and brute force on it.
#pragma once

#include <string>
#include <vector>

#include "support/arcs.hpp"
#include "support/world.hpp"

namespace groundwire::test {

class Offer {
 public:
  enum class Kind { lines, edges_with_gains, pinned_with_gains, leaders };
  using Rows = std::vector<std::size_t>;

  /// The seed picks the kind, whether the graph is directed, and a budget or k.
  explicit Offer(int seed);

  /// Collective.
  [[nodiscard]] Result run(const Options& own) const;
  /// The rows that a result or a point of a frontier names. Checks that they are allowed together.
  template <class Design>
  [[nodiscard]] Rows rows_of(const Design& design) const {
    Rows rows;
    for (const AddedEdge& edge : design.added) rows.push_back(row_of(edge.name, edge.target));
    for (const Leader& leader : design.leaders.value_or(std::vector<Leader>()))
      rows.push_back(row_of(leader.name, leader.node));
    EXPECT_TRUE(are_allowed(rows));
    return rows;
  }
  [[nodiscard]] double lambda(const Rows& rows) const;
  [[nodiscard]] double cost(const Rows& rows) const;
  /// Of all designs within a budget, or of so many moves if the rows have no costs.
  [[nodiscard]] double best_lambda(double limit) const;
  [[nodiscard]] double limit() const { return options.budget.value_or(3); }

  Kind kind;
  bool is_directed;
  Options options;

 private:
  struct Row {
    Edge edge;
    double cost = 1;
    std::string group{};
  };

  void list_rows();
  [[nodiscard]] std::size_t row_of(const std::string& name, const std::string& target) const;
  [[nodiscard]] bool are_allowed(const Rows& rows) const;

  Arcs edges_;
  std::vector<Row> rows_;
};

}  // namespace groundwire::test
