#include "io/entries.hpp"

#include <cmath>
#include <numeric>

#include "graph/labels/relabel.hpp"
#include "io/encoding.hpp"
#include "io/fields.hpp"
#include "io/limits.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

// No number of smaller weights that fits in memory adds up to infinity.
constexpr double kHugeWeight = 1e280;

void check_length(std::string_view label) {
  if (label.size() <= kLongestLabelBytes) return;
  throw LineFault("the label {} is longer than {} bytes; shorten it", excerpt(label),
                  kLongestLabelBytes);
}

}  // namespace

graph::Key Entries::token(std::string_view label) {
  check_length(label);
  if (is_utf8(label)) return builder_.token(label);
  note_encoding(label);
  return builder_.token(to_utf8(label));
}

void Entries::rename(graph::Key node, std::string_view name) {
  check_length(name);
  if (!is_utf8(name)) note_encoding(name);
  renamed_.push_back(builder_.declared_nodes());
  builder_.declare_node(node);
  names_.push_back(to_utf8(name));
}

void Entries::note_encoding(std::string_view label) {
  if (first_not_utf8_) return;
  source_->remark(
      first_not_utf8_,
      fmt::format("read {} and any other label that is not UTF-8 as Windows-1252", excerpt(label)));
}

double Entries::parse_value(std::string_view field) {
  const double value = parse_weight(field);
  if (is_weighted_) marks.see(field, *source_);
  return value;
}

void Entries::add(graph::Key first, graph::Key second, double weight) {
  if (!is_weighted_) return add_ignoring_weight(first, second);
  if (weight < 0) {
    throw LineFault("the weight {} is negative; mend it, or drop --weighted and --invert-weights",
                    weight);
  }
  if (weight != 0) return add_positive(first, second, weight);
  ++counts.zero_entries;
  builder_.declare_node(first);
  builder_.declare_node(second);
}

void Entries::add(graph::Key first, graph::Key second, std::string_view weight) {
  if (weight.empty()) return add(first, second);
  add(first, second, is_weighted_ ? parse_value(weight) : 1);
}

void Entries::add_matrix_entry(graph::Key row, graph::Key column, double value) {
  if (value == 0) {
    ++counts.zero_entries;
    return;
  }
  if (!is_weighted_) return add_ignoring_weight(row, column);
  if (value < 0 && !first_negative_) {
    source_->remark(first_negative_,
                    fmt::format("the weight {} is negative, but not all off the diagonal are, as "
                                "in a Laplacian; mend it, or drop --weighted and --invert-weights",
                                value));
  }
  if (row != column) (value < 0 ? has_negative_ : has_positive_) = true;
  add_positive(row, column, std::abs(value));
}

void Entries::add_positive(graph::Key first, graph::Key second, double weight) {
  if (!std::isfinite(weight)) {
    throw LineFault("the weight is {}; mend it, or drop --weighted and --invert-weights", weight);
  }
  const double strength = inverts_ ? 1 / weight : weight;
  if (!std::isfinite(strength)) {
    throw LineFault("the reciprocal of the weight {} is infinite; scale the weights up", weight);
  }
  if (strength > kHugeWeight && !first_huge_) {
    source_->remark(
        first_huge_,
        fmt::format("the weight {} and others add up to infinity; scale the weights", weight));
  }
  builder_.add_edge(first, second);
  weights_.push_back(strength);
}

void Entries::judge_weights(const parallel::Comm& comm) {
  marks.check(comm, *source_);
  const bool has_negative = comm.any(has_negative_);
  if (!comm.any(has_positive_) && has_negative) {
    counts.notes.emplace_back(
        "read the matrix as a Laplacian, as all entries off its diagonal are negative");
  } else {
    source_->fail_at_first(comm, first_negative_);
  }
  // Each weight counts at both of its ends.
  if (!std::isfinite(2 * comm.sum(std::accumulate(weights_.begin(), weights_.end(), 0.0)))) {
    source_->fail_at_first(comm, first_huge_);
  }
}

void Entries::settle_direction(const parallel::Comm& comm) {
  set_undirected(false);
  std::size_t undirected = 0;
  for (std::size_t i = 0; i < switches_.size(); i += 2)
    undirected += switches_[i + 1] - switches_[i];
  if (comm.all(undirected == builder_.edges())) {
    direction = graph::Direction::undirected;
    return;
  }
  // Among arcs, an undirected edge is two of them.
  for (std::size_t i = 0; i < switches_.size(); i += 2) {
    for (std::size_t edge = switches_[i]; edge < switches_[i + 1]; ++edge) {
      if (!builder_.add_reverse(edge)) continue;
      if (is_weighted_) weights_.push_back(weights_[edge]);
      --counts.merged_edges;
    }
  }
}

void Entries::apply_names(const parallel::Comm& comm, graph::EdgeList& list) const {
  std::vector<graph::Key> keys;
  keys.reserve(renamed_.size());
  for (const std::size_t place : renamed_) keys.push_back(list.declared_nodes[place]);
  if (const auto repeated = graph::relabel(comm, list, keys, names_)) {
    fail(ErrorKind::input_output, "{}: two nodes have the name {}; rename one, or use --labels id",
         source_->name(), excerpt(*repeated));
  }
}

graph::EdgeList Entries::finish(const parallel::Comm& comm) && {
  if (is_weighted_) judge_weights(comm);
  settle_direction(comm);
  if (auto note = source_->first_of(comm, first_not_utf8_))
    counts.notes.push_back(std::move(*note));
  graph::EdgeList list = std::move(builder_).finish(comm);
  if (comm.any(!names_.empty())) apply_names(comm, list);
  if (is_weighted_) list.weights = std::move(weights_);
  list.direction = direction;
  list.counts = std::move(counts);
  for (std::int64_t* count :
       {&list.counts.merged_edges, &list.counts.ignored_weights, &list.counts.missing_weights,
        &list.counts.zero_entries, &list.counts.skipped_lines}) {
    *count = comm.sum(*count);
  }
  return list;
}

}  // namespace groundwire::io
