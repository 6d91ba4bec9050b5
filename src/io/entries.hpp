// The rules for labels, weights and directions, which all formats and the library's callers share.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "graph/edge_list.hpp"
#include "io/text/numbers.hpp"
#include "io/text/source.hpp"

namespace groundwire::io {

inline bool uses_weights(const ReadOptions& options) {
  return options.weighted || options.invert_weights || !options.weight.empty();
}

/// Throws unless ReadOptions::repeats is one of its two words.
bool adds_repeats(const ReadOptions& options);

/// Throws if the arcs are to be reversed, but not kept.
bool keeps_directions(const ReadOptions& options);

/// Makes the list keep its directions, and reverses them, as the options say.
void orient(graph::EdgeList& list, const ReadOptions& options);

/// The weight or its reciprocal. Throws a LineFault unless that is positive and of full precision.
double to_strength(double weight, bool inverts);

/// Adds caveats on the weights that the counts call ignored or missing. `others` are the names of
/// numbers that the edges have.
void warn_of_weights(InputCounts& counts, std::span<const std::string> others = {});

/// The edges and nodes that one rank finds in its part of an input. What takes one item throws a
/// LineFault if it is wrong.
class Entries {
 public:
  Entries(const Source& source, const ReadOptions& options)
      : source_(&source),
        is_weighted_(uses_weights(options)),
        inverts_(options.invert_weights),
        drops_signs_(options.absolute_weights),
        adds_(adds_repeats(options)),
        keeps_directions_(keeps_directions(options)) {}

  [[nodiscard]] bool is_weighted() const { return is_weighted_; }
  void reserve(std::size_t edges) { builder_.reserve(edges); }

  /// What stands for a label in the other calls. A number below 10¹⁸ is its own token.
  graph::Key token(std::string_view label);
  void declare_node(graph::Key node) { builder_.declare_node(node); }
  /// Gives a node another label. If any node gets one, all whose labels are not integers must.
  void rename(graph::Key node, std::string_view name);

  /// An edge that comes without a weight.
  void add(graph::Key first, graph::Key second) {
    builder_.add_edge(first, second);
    if (!is_weighted_) return;
    weights_.push_back(1);
    ++counts.missing_weights;
    has_positive_ = has_positive_ || first != second;
  }
  void add(graph::Key first, graph::Key second, double weight);
  /// The same for a weight as the file spells it, or for none if that is empty.
  void add(graph::Key first, graph::Key second, std::string_view weight);
  /// A matrix's entry. Zero is no edge even if weights are not used, and signs are judged at the
  /// end.
  void add_matrix_entry(graph::Key row, graph::Key column, double value);
  /// A number as the file spells it.
  double parse_value(std::string_view field);

  /// Says whether the file calls the next edges undirected, for a file that can have both kinds.
  void set_undirected(bool is_undirected) {
    if (is_undirected != (switches_.size() % 2 == 1)) switches_.push_back(builder_.edges());
  }

  /// Collective. Throws if the entries do not fit together.
  graph::EdgeList finish(const parallel::Comm& comm) &&;

  /// Of the edges that are not set undirected. The same on all ranks.
  graph::Direction direction = graph::Direction::unstated;
  InputCounts counts;  ///< This rank's numbers, and notes that are the same on all ranks.
  DecimalMarks marks;
  // These four are the same on all ranks.
  graph::Origin origin;
  std::vector<std::string> other_numbers;  ///< Columns or attributes that could be the weights.
  bool lists_edges_twice = false;          ///< By the format's rule, so that is nothing to tell of.
  bool has_exact_labels = false;           ///< Then 2 and 2.0 are always two nodes.

 private:
  void add_ignoring_weight(graph::Key first, graph::Key second, double weight) {
    builder_.add_edge(first, second);
    ++counts.ignored_weights;
    ignores_other_than_one_ = ignores_other_than_one_ || weight != 1;
  }
  void add_positive(graph::Key first, graph::Key second, double weight);
  void note_encoding(std::string_view label);
  void apply_names(const parallel::Comm& comm, graph::EdgeList& list) const;
  void sum_counts(const parallel::Comm& comm);
  void judge_weights(const parallel::Comm& comm);
  void settle_direction(const parallel::Comm& comm);

  const Source* source_;
  bool is_weighted_;
  bool inverts_;
  bool drops_signs_;
  bool adds_;
  bool keeps_directions_;
  bool ignores_other_than_one_ = false;
  graph::EdgeListBuilder builder_;
  std::vector<double> weights_;
  std::vector<std::size_t> switches_;  // Where runs of undirected edges start and end.
  std::vector<std::size_t> renamed_;   // Places among the declared nodes.
  std::vector<std::string> names_;
  bool has_positive_ = false;  // Off the diagonal.
  bool has_negative_ = false;
  std::optional<Remark> first_negative_;
  std::optional<Remark> first_huge_;
  std::optional<Remark> first_not_utf8_;
};

/// Collective. The edges that a caller of the library holds. `add(entries, item)` puts this rank's
/// into `entries`, and keeps `item` at the index of the present one, which a fault then names after
/// the `noun`.
graph::EdgeList collect_edges(const parallel::Comm& comm, const ReadOptions& options,
                              std::string_view noun,
                              const std::function<void(Entries&, std::int64_t&)>& add);

}  // namespace groundwire::io
