#include "io/entries.hpp"
#include <fmt/ranges.h>
#include <cmath>
#include <numeric>
#include "graph/labels/relabel.hpp"
#include "graph/labels/spelling.hpp"
#include "io/limits.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"
#include "parallel/agreement.hpp"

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

struct CallersItems final : Source {
  CallersItems(int rank, std::string_view word) : place{rank, 0}, noun(word) {}

  [[nodiscard]] const std::string& name() const override { return noun; }
  [[nodiscard]] Place here() const override { return place; }
  [[nodiscard]] std::string describe(Place at) const override {
    return fmt::format("{} {} on rank {}", noun, at.item, at.piece);
  }
  [[nodiscard]] ErrorKind kind_of_faults() const override { return ErrorKind::usage; }

  Place place;
  std::string noun;
};

}  // namespace

bool adds_repeats(const ReadOptions& options) {
  if (options.repeats != "merge" && options.repeats != "add") {
    fail(ErrorKind::usage, "--repeats takes merge or add, not {}", excerpt(options.repeats));
  }
  return options.repeats == "add";
}

bool keeps_directions(const ReadOptions& options) {
  if (options.reverse && !options.directed)
    fail(ErrorKind::usage, "--reverse turns arcs round, which only --directed keeps; add that");
  return options.directed;
}

void orient(graph::EdgeList& list, const ReadOptions& options) {
  list.keeps_directions = keeps_directions(options);
  if (options.reverse) reverse_arcs(list);
}

double to_strength(double weight, bool inverts) {
  if (weight < 0)
    throw LineFault("the weight {} is negative; mend it, or say --absolute-weights", weight);
  if (!std::isfinite(weight))
    throw LineFault("the weight is {}; mend it, or read no weights", weight);
  const double strength = inverts ? 1 / weight : weight;
  if (std::isnormal(strength)) return strength;
  throw LineFault("the {}weight {} is {}; scale the weights", inverts ? "reciprocal of the " : "",
                  weight, strength > 1 ? "infinite" : "below 2.3e-308, too small to compute with");
}

void warn_of_weights(InputCounts& counts, std::span<const std::string> others) {
  if (counts.ignored_weights > 0) {
    counts.caveats.emplace_back(
        "the input's weights are ignored; --weighted uses them as strengths, and --invert-weights "
        "as lengths");
  }
  if (counts.missing_weights == 0) return;
  std::vector<std::string> names(std::min<std::size_t>(others.size(), 20));
  std::ranges::transform(others.first(names.size()), names.begin(), excerpt);
  counts.caveats.push_back(fmt::format(
      "missing weights ({}) count as 1; --weight names the column or attribute that holds them{}{}",
      counts.missing_weights, names.empty() ? "" : ", such as ", fmt::join(names, ", ")));
}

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
      fmt::format(
          "read {} and any other label that is not UTF-8 as Windows-1252; --encoding names another",
          excerpt(label)));
}

double Entries::parse_value(std::string_view field) {
  const double value = parse_weight(field);
  if (is_weighted_) marks.see(field, *source_);
  return value;
}

void Entries::add(graph::Key first, graph::Key second, double weight) {
  if (!is_weighted_) return add_ignoring_weight(first, second, weight);
  if (weight != 0) return add_positive(first, second, drops_signs_ ? std::abs(weight) : weight);
  ++counts.zero_entries;
  builder_.declare_node(first);
  builder_.declare_node(second);
}

void Entries::add(graph::Key first, graph::Key second, std::string_view weight) {
  if (weight.empty()) return add(first, second);
  if (is_weighted_) return add(first, second, parse_value(weight));
  const bool is_settled = ignores_other_than_one_ || weight == "1" ||
                          (!is_digit(weight.back()) && weight.back() != '.');
  add_ignoring_weight(first, second, is_settled ? 1 : to_weight(weight).value_or(1));
}

void Entries::add_matrix_entry(graph::Key row, graph::Key column, double value) {
  if (value == 0) {
    ++counts.zero_entries;
    return;
  }
  if (drops_signs_ && is_weighted_) value = std::abs(value);
  if (row != column) (value < 0 ? has_negative_ : has_positive_) = true;
  if (!is_weighted_) return add_ignoring_weight(row, column, value);
  if (value < 0 && !first_negative_) {
    source_->remark(first_negative_,
                    fmt::format("the weight {} is negative, but not all off the diagonal are, as "
                                "in a Laplacian; mend it, or say --absolute-weights",
                                value));
  }
  add_positive(row, column, std::abs(value));
}

void Entries::add_positive(graph::Key first, graph::Key second, double weight) {
  const double strength = to_strength(weight, inverts_);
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
  if (auto caveat = marks.doubt_points(comm, *source_)) counts.caveats.push_back(*caveat);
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
  const bool has_arcs = comm.any(undirected < builder_.edges());
  const bool adds_opposites = adds_ && !keeps_directions_;
  if (adds_opposites && has_arcs && direction == graph::Direction::directed) {
    counts.caveats.emplace_back(
        "directions are ignored, and opposite arcs add up; without --repeats add the heavier "
        "counts, and --directed keeps them apart");
  }
  if (!has_arcs || direction == graph::Direction::undirected ||
      (adds_opposites && !lists_edges_twice)) {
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
    fail(ErrorKind::input_output,
         "{}: two nodes have the name {}; rename one, or use --labels id if the nodes have ids",
         source_->name(), excerpt(*repeated));
  }
}

void Entries::sum_counts(const parallel::Comm& comm) {
  for (std::int64_t* count : {&counts.merged_edges, &counts.skipped_lines})
    *count = comm.sum(*count);
  if (lists_edges_twice) counts.merged_edges += comm.sum(counts.zero_entries) / 2;
  for (std::int64_t* count :
       {&counts.ignored_weights, &counts.missing_weights, &counts.zero_entries}) {
    *count = lists_edges_twice ? (comm.sum(*count) + 1) / 2 : comm.sum(*count);
  }
  if (is_weighted_ || comm.any(ignores_other_than_one_))
    return warn_of_weights(counts, other_numbers);
  const auto other = std::ranges::find_if(other_numbers, [](const std::string& name) {
    return is_one_of(to_lower(name), "weight length distance capacity strength");
  });
  if (other != other_numbers.end()) {
    counts.caveats.push_back(fmt::format(
        "the edges' {} is ignored; --weight {} uses it, and --invert-weights its reciprocal",
        *other, *other));
  }
}

graph::EdgeList Entries::finish(const parallel::Comm& comm) && {
  if (is_weighted_) judge_weights(comm);
  settle_direction(comm);
  sum_counts(comm);
  if (auto note = source_->first_of(comm, first_not_utf8_))
    counts.notes.push_back(std::move(*note));
  if (adds_ && !is_weighted_) weights_.assign(builder_.edges(), 1);
  graph::EdgeList list = std::move(builder_).finish(comm);
  if (is_weighted_ || adds_) list.weights = std::move(weights_);
  list.direction = direction;
  list.counts = std::move(counts);
  if (keeps_directions_ && !drops_signs_ && comm.any(has_negative_) && !comm.any(has_positive_)) {
    reverse_arcs(list);
    list.counts.notes.emplace_back("as in a Laplacian, each row listens to its columns");
  }
  list.origin = std::move(origin);
  if (comm.any(!names_.empty())) {
    apply_names(comm, list);
  } else if (!has_exact_labels) {
    graph::merge_spellings(comm, list);
  }
  return list;
}

graph::EdgeList collect_edges(const parallel::Comm& comm, const ReadOptions& options,
                              std::string_view noun,
                              const std::function<void(Entries&, std::int64_t&)>& add) {
  CallersItems items(comm.rank(), noun);
  Entries entries(items, options);
  std::optional<Remark> fault;
  parallel::fail_together(comm, [&] {
    try {
      add(entries, items.place.item);
    } catch (const LineFault& cause) {
      items.remark(fault, cause.what());
    }
  });
  items.fail_at_first(comm, fault);
  graph::EdgeList list = std::move(entries).finish(comm);
  orient(list, options);
  return list;
}

}  // namespace groundwire::io
