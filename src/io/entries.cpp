#include "io/entries.hpp"

#include <cmath>
#include <numeric>

#include "graph/algorithms/laplacian_sums.hpp"
#include "graph/labels/relabel.hpp"
#include "graph/labels/spelling.hpp"
#include "io/limits.hpp"
#include "io/text/encoding.hpp"

namespace groundwire::io {
namespace {

// No number of smaller weights that fits in memory adds up to infinity.
constexpr double kHugeWeight = 1e280;

void check_length(std::string_view label) {
  if (label.size() <= kLongestLabelBytes) return;
  throw LineFault("the label {} is longer than {} bytes; shorten it", excerpt(label),
                  kLongestLabelBytes);
}

void reverse_arcs(graph::EdgeList& list) {
  for (graph::KeyPair& arc : list.edges) std::swap(arc.first, arc.second);
}

}  // namespace

Repeats repeats_of(const ReadOptions& options) {
  if (options.repeats.empty()) return Repeats::unstated;
  if (options.repeats == "merge") return Repeats::merge;
  if (options.repeats == "add") return Repeats::add;
  fail(ErrorKind::usage, "--repeats takes merge or add, not {}", excerpt(options.repeats));
}

NodeLabels node_labels_of(const ReadOptions& options) {
  if (options.labels == "id") return NodeLabels::id;
  if (options.labels == "name") return NodeLabels::name;
  fail(ErrorKind::usage, "--labels takes id or name, not {}", excerpt(options.labels));
}

void check_edge_options(const ReadOptions& options) {
  repeats_of(options);
  if (options.reverse && !options.directed)
    fail(ErrorKind::usage, "--reverse turns arcs round, which only --directed keeps; add that");
  if (options.directed && options.undirected)
    fail(ErrorKind::usage, "--directed and --undirected contradict each other; give one");
  if (options.unweighted && asks_for_weights(options))
    fail(ErrorKind::usage, "--unweighted contradicts --weighted, --weight and --invert-weights");
}

double to_strength(double weight, bool inverts) {
  if (weight < 0)
    throw LineFault("the weight {} is negative; mend it, or say --absolute-weights", weight);
  if (!std::isfinite(weight)) throw LineFault("the weight is {}; mend it", weight);
  const double strength = inverts ? 1 / weight : weight;
  if (std::isnormal(strength)) return strength;
  throw LineFault("the {}weight {} is {}; scale the weights", inverts ? "reciprocal of the " : "",
                  weight, strength > 1 ? "infinite" : "below 2.3e-308, too small to compute with");
}

graph::Key Entries::token(std::string_view label) {
  check_length(label);
  return builder_.token(label);
}

void Entries::rename(graph::Key node, std::string_view name) {
  check_length(name);
  check_encoding(name);
  renamed_.push_back(builder_.declared_nodes());
  builder_.declare_node(node);
  names_.emplace_back(name);
}

void Entries::check_encoding(std::string_view label) {
  if (!first_not_utf8_ && !is_utf8(label)) source_->remark(first_not_utf8_, excerpt(label));
}

void Entries::add(graph::Key first, graph::Key second, double weight) {
  if (options_.unweighted) {
    builder_.add_edge(first, second);
    ++counts.ignored_weights;
  } else if (weight != 0) {
    add_strength(first, second, options_.absolute_weights ? std::abs(weight) : weight);
  } else {
    ++counts.zero_entries;
    builder_.declare_node(first);
    builder_.declare_node(second);
  }
}

void Entries::add(graph::Key first, graph::Key second, std::string_view weight) {
  if (weight.empty()) return add(first, second);
  double value = 1;
  try {
    if (!options_.unweighted && (!first_wrong_ || to_weight(weight) == 0))
      value = parse_weight(weight, "weight", style);
  } catch (const LineFault& fault) {
    refuse_weight(fault);
  }
  add(first, second, value);
}

void Entries::add_matrix_entry(graph::Key row, graph::Key column, double value) {
  if (value == 0 || std::isnan(value)) {
    ++counts.zero_entries;
    return;
  }
  if (row == column) {
    diagonal_.emplace_back(builder_.edges(), value);
    return builder_.add_edge(row, column);
  }
  if (value > 0 || options_.absolute_weights) {
    has_positive_ = true;
  } else if (!first_negative_) {
    source_->remark(first_negative_,
                    fmt::format("the weight {} is negative, but not all off the diagonal are, as "
                                "in a Laplacian; mend it, or say --absolute-weights",
                                value));
  }
  add(row, column, std::abs(value));
  // A Laplacian's sums tell its directions, even if its weights are not used.
  if (options_.unweighted && options_.directed && value < 0) {
    weights_.resize(builder_.edges(), 1);
    weights_.back() = -value;
  }
}

void Entries::add_strength(graph::Key first, graph::Key second, double weight) {
  double strength = 1;
  try {
    if (!first_wrong_) strength = to_strength(weight, options_.invert_weights);
  } catch (const LineFault& fault) {
    refuse_weight(fault);
  }
  if (strength > kHugeWeight && !first_huge_) {
    source_->remark(
        first_huge_,
        fmt::format("the weight {} and others add up to infinity; scale the weights", weight));
  }
  weights_.resize(builder_.edges(), 1);
  weights_.push_back(strength);
  builder_.add_edge(first, second);
}

void Entries::refuse_weight(const LineFault& fault) {
  if (asks_for_weights(options_)) throw LineFault("{}", fault.what());
  source_->remark(first_wrong_, fault.what());
}

void Entries::judge_weights(const parallel::Comm& comm, bool is_weighted, bool is_laplacian) {
  if (!is_weighted) return;
  // Each weight counts at both of its ends.
  const double total = 2 * comm.sum(std::accumulate(weights_.begin(), weights_.end(), 0.0));
  std::optional<std::string> fault = source_->first_of(comm, first_wrong_);
  if (!fault && !is_laplacian) fault = source_->first_of(comm, first_negative_);
  if (!fault && !std::isfinite(total)) fault = source_->first_of(comm, first_huge_);
  if (!fault && !has_default_weight && (fault = source_->first_of(comm, first_missing_)))
    *fault += ", though others have one; give each its own";
  if (!fault) return;
  if (asks_for_weights(options_)) throw Error(source_->kind_of_faults(), *fault);
  origin.questions.push_back(
      {Question::Topic::weights, *fault, {{"--unweighted", "each edge has the weight 1"}}});
  if (fault->ends_with("--absolute-weights"))
    origin.questions.back().answers.push_back({"--absolute-weights", "the signs are dropped"});
}

void Entries::settle_direction(const parallel::Comm& comm) {
  set_undirected(false);
  std::size_t undirected = 0;
  for (std::size_t i = 0; i < switches_.size(); i += 2)
    undirected += switches_[i + 1] - switches_[i];
  const bool adds_opposites = repeats_of(options_) == Repeats::add && !options_.directed &&
                              !options_.undirected && !lists_edges_twice;
  if (!comm.any(undirected < builder_.edges()) || adds_opposites)
    direction = graph::Direction::undirected;
  if (direction == graph::Direction::undirected) return;
  // Among arcs, an undirected edge is two of them.
  for (std::size_t i = 0; i < switches_.size(); i += 2) {
    for (std::size_t edge = switches_[i]; edge < switches_[i + 1]; ++edge) {
      if (!builder_.add_reverse(edge)) continue;
      if (!weights_.empty()) weights_.push_back(weights_[edge]);
      --counts.merged_edges;
    }
  }
}

void Entries::sum_counts(const parallel::Comm& comm, bool is_weighted) {
  if (!is_weighted && (!asks_for_weights(options_) || !origin.questions.empty()))
    counts.missing_weights = 0;
  for (std::int64_t* count : {&counts.merged_edges, &counts.skipped_lines})
    *count = comm.sum(*count);
  if (lists_edges_twice) counts.merged_edges += comm.sum(counts.zero_entries) / 2;
  for (std::int64_t* count :
       {&counts.ignored_weights, &counts.missing_weights, &counts.zero_entries}) {
    *count = lists_edges_twice ? (comm.sum(*count) + 1) / 2 : comm.sum(*count);
  }
}

void Entries::settle_labels(const parallel::Comm& comm, graph::EdgeList& list) const {
  if (const auto text = source_->first_of(comm, first_not_utf8_))
    list.origin.questions.push_back(question_on_encoding(*text));
  if (comm.any(!names_.empty())) {
    std::vector<graph::Key> keys;
    keys.reserve(renamed_.size());
    for (const std::size_t place : renamed_) keys.push_back(list.declared_nodes[place]);
    if (const auto repeated = graph::relabel(comm, list, keys, names_)) {
      fail(ErrorKind::input_output,
           "{}: two nodes have the name {}; rename one, or use --labels id if the nodes have ids",
           source_->name(), excerpt(*repeated));
    }
  } else if (!has_exact_labels) {
    graph::merge_numbers(comm, list);
  }
  if (!has_exact_labels) graph::merge_unicode_forms(comm, list);
}

void Entries::read_as_laplacian(const parallel::Comm& comm, graph::EdgeList& list) const {
  const graph::LaplacianSums sums = graph::sum_laplacian(comm, list, diagonal_, [&](std::size_t i) {
    return options_.invert_weights ? 1 / weights_[i] : weights_[i];
  });
  const bool do_rows_listen = !sums.uneven_row || sums.has_uneven_column;
  if (do_rows_listen) reverse_arcs(list);
  list.counts.notes.push_back(
      fmt::format("read the matrix as a Laplacian{}", !options_.directed ? ""
                                                      : do_rows_listen   ? ", whose rows listen"
                                                                       : ", whose columns listen"));
  if (!sums.uneven_row || !sums.has_uneven_column || !options_.diagonal || options_.unweighted)
    return;
  list.origin.questions.push_back(
      {Question::Topic::other,
       fmt::format("{}: the matrix has a Laplacian's signs, but its diagonal makes neither the "
                   "rows nor the columns sum to 0, as in row {}",
                   source_->name(), excerpt(list.labels.labels_of({&*sums.uneven_row, 1})[0])),
       {{"--no-diagonal", "only the entries off the diagonal count"}}});
}

graph::EdgeList Entries::finish(const parallel::Comm& comm) && {
  const bool has_values = comm.any(!weights_.empty());
  const bool is_weighted =
      !options_.unweighted && (has_values || comm.any(counts.zero_entries > 0));
  const bool is_laplacian = comm.any(first_negative_.has_value()) && !comm.any(has_positive_);
  const Repeats repeats = repeats_of(options_);
  const bool counts_repeats = repeats == Repeats::unstated ? is_multigraph && !options_.unweighted
                                                           : repeats == Repeats::add;
  if (has_values || counts_repeats) weights_.resize(builder_.edges(), 1);
  judge_weights(comm, is_weighted, is_laplacian);
  settle_direction(comm);
  sum_counts(comm, is_weighted);
  origin.name = source_->name();
  origin.may_ask_of_repeats =
      repeats == Repeats::unstated && !options_.unweighted && !is_weighted && !is_multigraph;

  graph::EdgeList list = std::move(builder_).finish(comm);
  list.direction = direction;
  list.counts = std::move(counts);
  list.origin = std::move(origin);
  list.adds_repeats = repeats != Repeats::merge;
  list.keeps_directions = options_.directed;
  settle_labels(comm, list);
  if (is_laplacian && has_values) read_as_laplacian(comm, list);
  if (options_.reverse) reverse_arcs(list);
  if (options_.unweighted) std::ranges::fill(weights_, 1);
  if ((is_weighted && has_values) || counts_repeats) list.weights = std::move(weights_);
  return list;
}

graph::Network to_network(const parallel::Comm& comm, graph::EdgeList list,
                          const ReadOptions& options) {
  const graph::Direction direction = list.direction;
  graph::Network network = graph::build_network(comm, std::move(list));
  ask_of_listing(direction, options, network);
  return network;
}

graph::Network collect_network(const parallel::Comm& comm, const ReadOptions& options,
                               CallersItems items,
                               const std::function<void(Entries&, std::int64_t&)>& add) {
  check_edge_options(options);
  Entries entries(items, options);
  items.go_through(comm, [&](std::int64_t& index) { add(entries, index); });
  return to_network(comm, std::move(entries).finish(comm), options);
}

}  // namespace groundwire::io
