// Small random questions about the trace, and their answers by a dense inverse and brute force.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "support/graphs.hpp"

namespace groundwire::test {

/// An edge, or with `source` equal to `target` a leader or a pinned node.
struct DenseMove {
  Id source = 0;
  Id target = 0;
  double weight = 1;
  double cost = 1;
};
using DenseDesign = std::vector<DenseMove>;

enum class Ask { edges, leaders, first_leaders, pinned, lines, ungrounded_lines, ungrounded_any };

struct TraceCase {
  /// A connected graph with weights over so many orders of magnitude.
  TraceCase(Random& random, Ask asked, Id nodes, double orders = 1);

  /// So many moves, or as many as there are.
  void set_k(std::int64_t k) { options.k = std::min(k, std::ssize(candidates)); }
  /// Over so many orders, and every fourth is 0.
  void draw_masses(Random& random, double orders);
  /// Gives the candidates prices, and sets a budget in place of k.
  void draw_prices(Random& random);

  /// Infinite while a part floats.
  [[nodiscard]] double trace(const DenseDesign& design) const;
  /// The least within the limits of `options`.
  [[nodiscard]] double least_trace() const;
  /// The least after one more move that the design has not used up.
  [[nodiscard]] double least_trace_after(DenseDesign design) const;

  /// Collective.
  [[nodiscard]] Result run(const std::string& method, const Callbacks& callbacks = {}) const;
  /// What is wrong with a result's values, to its own `confirmed_to`, or nothing.
  [[nodiscard]] std::string find_fault(const Result& result) const;

  [[nodiscard]] bool has_leaders() const {
    return ask == Ask::leaders || ask == Ask::first_leaders || ask == Ask::pinned;
  }

  Ask ask;
  Sketch sketch;
  std::vector<Id> grounded;
  std::vector<double> masses;
  DenseDesign candidates;
  Options options{.k = 2, .objective = "trace"};
};

DenseDesign design_of(const Result& result);
/// After each move.
std::vector<double> traces_of(const Result& result);

}  // namespace groundwire::test
