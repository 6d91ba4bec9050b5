#include "io/entries.hpp"

#include <cmath>
#include <numeric>

#include "io/fields.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

// No number of smaller weights that fits in memory adds up to infinity.
constexpr double kHugeWeight = 1e280;

}  // namespace

void Entries::add(graph::Key first, graph::Key second, double weight) {
  if (!is_weighted_) return add_ignoring_weight(first, second);
  if (weight < 0) {
    throw LineFault("the weight {} is negative; mend it, or drop --weighted and --invert-weights",
                    weight);
  }
  if (weight != 0) return add_positive(first, second, weight);
  ++counts.zero_entries;
  builder.declare_node(first);
  builder.declare_node(second);
}

void Entries::add(graph::Key first, graph::Key second, std::string_view weight) {
  if (weight.empty()) return add(first, second);
  add(first, second, is_weighted_ ? parse_weight(weight) : 1);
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
  builder.add_edge(first, second);
  weights_.push_back(strength);
}

void Entries::judge_weights(const parallel::Comm& comm) {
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

graph::EdgeList Entries::finish(const parallel::Comm& comm) && {
  if (is_weighted_) judge_weights(comm);
  graph::EdgeList list = std::move(builder).finish(comm);
  if (is_weighted_) list.weights = std::move(weights_);
  list.direction = direction;
  list.counts = std::move(counts);
  for (std::int64_t* count : {&list.counts.ignored_weights, &list.counts.missing_weights,
                              &list.counts.zero_entries, &list.counts.skipped_lines}) {
    *count = comm.sum(*count);
  }
  return list;
}

}  // namespace groundwire::io
