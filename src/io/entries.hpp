// The rules for weights, which all formats and the library's own callers share.
#pragma once

#include <optional>
#include <string>

#include "graph/edge_list.hpp"
#include "io/source.hpp"

namespace groundwire::io {

/// The edges and nodes that one rank finds in its part of an input.
class Entries {
 public:
  Entries(const Source& source, const ReadOptions& options)
      : source_(&source),
        is_weighted_(options.weighted || options.invert_weights),
        inverts_(options.invert_weights) {}

  [[nodiscard]] bool is_weighted() const { return is_weighted_; }

  /// An edge that comes without a weight.
  void add(graph::Key first, graph::Key second) {
    builder.add_edge(first, second);
    if (!is_weighted_) return;
    weights_.push_back(1);
    ++counts.missing_weights;
    has_positive_ = has_positive_ || first != second;
  }
  /// Throws a LineFault if weights are used and this one cannot be.
  void add(graph::Key first, graph::Key second, double weight);
  /// The same for a weight as the file spells it, or for none if that is empty.
  void add(graph::Key first, graph::Key second, std::string_view weight);
  /// A matrix's entry. Zero is no edge even if weights are not used, and signs are judged at the
  /// end.
  void add_matrix_entry(graph::Key row, graph::Key column, double value);

  /// Collective. Throws if the weights do not fit together.
  graph::EdgeList finish(const parallel::Comm& comm) &&;

  graph::EdgeListBuilder builder;
  graph::Direction direction = graph::Direction::unstated;  ///< The same on all ranks.
  InputCounts counts;  ///< This rank's numbers, and notes that are the same on all ranks.

 private:
  void add_ignoring_weight(graph::Key first, graph::Key second) {
    builder.add_edge(first, second);
    ++counts.ignored_weights;
  }
  void add_positive(graph::Key first, graph::Key second, double weight);
  void judge_weights(const parallel::Comm& comm);

  const Source* source_;
  bool is_weighted_;
  bool inverts_;
  std::vector<double> weights_;
  bool has_positive_ = false;  // Off the diagonal.
  bool has_negative_ = false;
  std::optional<Remark> first_negative_;
  std::optional<Remark> first_huge_;
};

}  // namespace groundwire::io
