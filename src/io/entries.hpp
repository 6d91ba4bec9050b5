// The rules for labels, weights and directions, which all formats and the library's callers share.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graph/network.hpp"
#include "io/questions.hpp"
#include "io/text/numbers.hpp"
#include "io/text/source.hpp"

namespace groundwire::io {

/// Whether the weights that an input declares are used.
inline bool uses_weights(const ReadOptions& options) { return !options.unweighted; }
/// Whether the options say that there are weights, whatever the input declares.
inline bool asks_for_weights(const ReadOptions& options) {
  return options.weighted || options.invert_weights || !options.weight.empty();
}

/// What becomes of an edge that is listed again.
enum class Repeats { unstated, merge, add };
/// What the nodes of a format that has both go by.
enum class NodeLabels { id, name };

// These throw if the options name a choice that does not exist.
Repeats repeats_of(const ReadOptions& options);
NodeLabels node_labels_of(const ReadOptions& options);

/// Throws if the options on weights, repeats or directions contradict each other.
void check_edge_options(const ReadOptions& options);

/// The weight or its reciprocal. Throws a LineFault unless that is positive and of full precision.
double to_strength(double weight, bool inverts);

/// The edges and nodes that one rank finds in its part of an input. What takes one item throws a
/// LineFault if it is wrong. A wrong weight that no option asked for is a question instead, so
/// that the network can still be counted.
class Entries {
 public:
  Entries(const Source& source, ReadOptions options)
      : source_(&source), options_(std::move(options)) {}

  void reserve(std::size_t edges) { builder_.reserve(edges); }

  /// What stands for a label in the other calls. A number below 10¹⁸ is its own token.
  graph::Key token(std::string_view label);
  void declare_node(graph::Key node) { builder_.declare_node(node); }
  /// Gives a node another label. If any node gets one, all whose labels are not integers must.
  void rename(graph::Key node, std::string_view name);
  /// A label that is not UTF-8 is a question.
  void check_encoding(std::string_view label);

  /// An edge that comes without a weight.
  void add(graph::Key first, graph::Key second) {
    builder_.add_edge(first, second);
    if (first == second) return;
    if (counts.missing_weights++ == 0) source_->remark(first_missing_, "the edge has no weight");
  }
  void add(graph::Key first, graph::Key second, double weight);
  /// The same for a weight as the file spells it, or for none if that is empty.
  void add(graph::Key first, graph::Key second, std::string_view weight);
  /// A matrix's entry. Zero and NaN are no edge, and the signs are judged at the end.
  void add_matrix_entry(graph::Key row, graph::Key column, double value);

  /// Says whether the file calls the next edges undirected, for a file that can have both kinds.
  void set_undirected(bool is_undirected) {
    if (is_undirected != (switches_.size() % 2 == 1)) switches_.push_back(builder_.edges());
  }

  /// Collective. Throws if the entries do not fit together.
  graph::EdgeList finish(const parallel::Comm& comm) &&;

  InputCounts counts;  ///< This rank's numbers, and notes that are the same on all ranks.
  // The rest is the same on all ranks.
  /// Of the edges that are not set undirected.
  graph::Direction direction = graph::Direction::unstated;
  graph::Origin origin;
  NumberStyle style;
  bool is_multigraph = false;       ///< Then repeats add up, even without weights.
  bool has_default_weight = false;  ///< Then an edge may lack its weight, which is 1.
  bool lists_edges_twice = false;   ///< By the format's rule, so that is nothing to tell of.
  bool has_exact_labels = false;    ///< Then no two spellings are one node.

 private:
  void add_strength(graph::Key first, graph::Key second, double weight);
  void refuse_weight(const LineFault& fault);
  void judge_weights(const parallel::Comm& comm, bool is_weighted, bool is_laplacian);
  void settle_direction(const parallel::Comm& comm);
  void sum_counts(const parallel::Comm& comm, bool is_weighted);
  void settle_labels(const parallel::Comm& comm, graph::EdgeList& list) const;
  void read_as_laplacian(const parallel::Comm& comm, graph::EdgeList& list) const;

  const Source* source_;
  ReadOptions options_;
  graph::EdgeListBuilder builder_;
  std::vector<double> weights_;  // Of the edges up to the last that has one.
  std::vector<std::pair<std::size_t, double>> diagonal_;  // Places among the edges, and values.
  std::vector<std::size_t> switches_;  // Where runs of undirected edges start and end.
  std::vector<std::size_t> renamed_;   // Places among the declared nodes.
  std::vector<std::string> names_;
  bool has_positive_ = false;             // Off the diagonal of a matrix.
  std::optional<Remark> first_negative_;  // Likewise.
  std::optional<Remark> first_missing_;
  std::optional<Remark> first_wrong_;
  std::optional<Remark> first_huge_;
  std::optional<Remark> first_not_utf8_;
};

/// Collective. The network of a list that was read with these options, with all its questions.
graph::Network to_network(const parallel::Comm& comm, graph::EdgeList list,
                          const ReadOptions& options);

/// Collective. The network of edges that a caller of the library holds. `add` puts this rank's into
/// the entries, and keeps its second argument at the index of the present item, for a fault to
/// name.
graph::Network collect_network(const parallel::Comm& comm, const ReadOptions& options,
                               CallersItems items,
                               const std::function<void(Entries&, std::int64_t&)>& add);

}  // namespace groundwire::io
