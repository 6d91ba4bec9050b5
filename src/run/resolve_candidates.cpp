// Each rank looks up its own rows of the candidates, a batch at a time to spare memory.
#include <algorithm>
#include <cmath>
#include <map>

#include "graph/directory.hpp"
#include "graph/labels/spelling.hpp"
#include "io/text/lines.hpp"
#include "run/near_labels.hpp"
#include "run/resolve.hpp"

namespace groundwire::detail {
namespace {

using Row = io::ListShare::Row;

struct AddressAndRole {
  Address address;
  graph::Role role;
};

struct End {
  graph::Node node;
  bool is_grounded = false;
};

class CandidateFinder {
 public:
  CandidateFinder(const graph::Labels& labels, const graph::GroundedGraph& grounded,
                  const graph::Graph& whole)
      : comm_(grounded.comm()),
        labels_(labels),
        whole_(whole),
        keys_(comm_, labels),
        directory_(comm_, grounded.graph().owned(), [&](LocalIndex node) {
          const graph::Graph& graph = grounded.graph();
          return graph::Directory<AddressAndRole>::Entry{
              graph.keys()[node], {graph.halo().address(node), grounded.role(node)}};
        }) {}

  // Collective. Calls `take(row, ends)` for each row that has a follower, and returns a note on the
  // others. Throws the first fault.
  template <class Take>
  std::optional<std::string> for_each_row(const io::ListShare& list, const Take& take) {
    constexpr std::int64_t kBatchRows = 1 << 15;
    fault_.reset();
    stranger_.reset();
    std::optional<io::ListFault> first_grounded;
    std::int64_t grounded_rows = 0;
    const std::int64_t rows = std::ssize(list.rows);
    for (std::int64_t next = 0, most = comm_.max(rows); next < most; next += kBatchRows) {
      const std::int64_t begin = std::min(next, rows);
      const std::int64_t end = fault_ ? begin : std::min(begin + kBatchRows, rows);
      const std::vector<std::string> labels = list.labels(begin, end);
      const std::vector<std::optional<End>> found = find(labels);
      for (std::int64_t i = begin; i < end; ++i) {
        const std::size_t first = (i - begin) * list.width();
        const auto ends = std::span(found).subspan(first, list.width());
        if (!check(list.rows[i], std::span(labels).subspan(first), ends)) break;
        // A grounded node listens to nobody.
        if (!ends.back()->is_grounded || (!ends.front()->is_grounded && !whole_.is_directed()))
          take(list.rows[i], *ends.front(), *ends.back());
        else if (++grounded_rows == 1)
          first_grounded = {list.rows[i].line, io::excerpt(labels[first])};
      }
    }
    fail_at_first(list);
    return tell_of_grounded(list, io::first_fault(comm_, first_grounded), comm_.sum(grounded_rows));
  }

 private:
  std::vector<std::optional<End>> find(std::span<const std::string> labels) {
    const std::vector<std::optional<graph::Key>> found = keys_.find(labels);
    std::vector<graph::Key> keys(found.size());
    std::ranges::transform(found, keys.begin(), [](const auto& key) { return key.value_or(0); });
    const std::vector<std::optional<AddressAndRole>> nodes = directory_.find(keys);
    std::vector<std::optional<End>> ends(keys.size());
    for (std::size_t i = 0; i < ends.size(); ++i) {
      if (found[i] && nodes[i] && nodes[i]->role != graph::Role::left_out)
        ends[i] = End{{keys[i], nodes[i]->address}, nodes[i]->role == graph::Role::grounded};
    }
    return ends;
  }

  bool check(const Row& row, std::span<const std::string> labels,
             std::span<const std::optional<End>> ends) {
    std::string fault;
    if (!ends.front() || !ends.back()) {
      stranger_ = {row.line, labels[ends.front() ? 1 : 0]};
    } else if (ends.size() == 2 && ends[0]->node.key == ends[1]->node.key) {
      fault = explain_loop(labels[0]);
    } else if (!std::isfinite(row.cost) || row.cost < 0) {
      fault = fmt::format("the cost {}is {}; it must be finite and not negative",
                          ends.size() == 1 ? "of " + io::excerpt(labels[0]) + ' ' : "", row.cost);
    } else if (ends.size() == 1 && (!std::isnormal(row.weight) || row.weight < 0)) {
      fault = fmt::format("the gain of {} is {}; it must be positive and finite",
                          io::excerpt(labels[0]), row.weight);
    } else if (fault = find_weight_fault(row.weight); fault.empty()) {
      return true;
    }
    fault_ = {row.line, fault, ErrorKind::usage};
    return false;
  }

  void fail_at_first(const io::ListShare& list) const {
    std::optional<io::ListFault> fault = io::first_fault(comm_, fault_ ? fault_ : list.fault);
    if (!fault) return;
    if (const auto stranger = io::first_fault(comm_, stranger_);
        stranger && stranger->line == fault->line) {
      const std::string& label = stranger->text;
      fault->text = io::excerpt(label) +
                    (graph::find_nodes(labels_, whole_, {&label, 1}).front()
                         ? " is in a component that is left out; ground a node there, remove the "
                           "candidate, or say --all-components"
                         : " is no node of the network; spell it as the network does" +
                               suggest_labels(labels_, whole_, label));
    }
    throw Error(fault->kind, list.place(fault->line) + fault->text);
  }

  [[nodiscard]] std::optional<std::string> tell_of_grounded(
      const io::ListShare& list, const std::optional<io::ListFault>& first,
      std::int64_t count) const {
    if (!first) return std::nullopt;
    const char* const edge = whole_.is_directed() ? "arc, which leads to a grounded node"
                                                  : "edge, which joins two grounded nodes";
    return fmt::format("{}passed over the candidate {}{}", list.place(first->line),
                       list.width() == 1 ? first->text + ", which is grounded" : edge,
                       count == 1 ? "" : fmt::format(", and {} more like it", count - 1));
  }

  parallel::Comm comm_;
  const graph::Labels& labels_;
  const graph::Graph& whole_;
  graph::KeyFinder keys_;
  graph::Directory<AddressAndRole> directory_;
  std::optional<io::ListFault> fault_;
  std::optional<io::ListFault>
      stranger_;  // If the fault is a label that was not found, that label.
};

// Collective. A node is one candidate, so its rows must agree on what choosing it means.
void refuse_variants(const parallel::Comm& comm, const io::ListShare& list,
                     const std::vector<graph::PricedNode>& nodes,
                     std::span<const std::int64_t> lines) {
  struct Listed : graph::PricedNode {
    std::int64_t line;
  };
  std::vector<Listed> rows = parallel::exchange<Listed>(comm, [&](const auto& send) {
    for (std::size_t i = 0; i < nodes.size(); ++i)
      send(nodes[i].address.rank, Listed{nodes[i], lines[i]});
  });
  std::ranges::sort(rows, {}, &Listed::line);
  std::map<LocalIndex, std::pair<double, graph::Group>> first_terms;
  const auto variant = std::ranges::find_if(rows, [&](const Listed& row) {
    const std::pair terms(row.weight, row.group);
    return first_terms.try_emplace(row.address.index, terms).first->second != terms;
  });
  std::optional<io::ListFault> fault;
  if (variant != rows.end()) {
    fault = {variant->line,
             "a node is listed again, with another gain or group; list each node once, or list the "
             "variants as edges with --candidate-edges",
             ErrorKind::usage};
  }
  list.fail_at_first(comm, fault);
}

}  // namespace

graph::CandidateLists resolve_candidates(const graph::Labels& labels,
                                         const graph::GroundedGraph& grounded, const Lists& lists,
                                         std::vector<std::string>& notes, CandidateNames* names) {
  graph::CandidateLists resolved;
  if (!lists.candidates && !lists.candidate_edges) return resolved;
  const parallel::Comm& comm = grounded.comm();
  const io::ListShare& list = lists.candidates ? *lists.candidates : *lists.candidate_edges;
  resolved.has_costs = comm.any(list.priced_rows > 0);
  resolved.has_gains = comm.any(list.rows_with_gains > 0);
  resolved.has_groups = comm.any(
      std::ranges::any_of(list.rows, [](const Row& row) { return row.group != graph::kNoGroup; }));
  const bool has_names = comm.any(list.has_names()) && names != nullptr;

  std::vector<graph::PricedNode> nodes;
  std::vector<graph::PricedEdge> edges;
  std::vector<std::int64_t> lines;
  lists.candidates ? nodes.reserve(list.rows.size()) : edges.reserve(list.rows.size());
  const auto take = [&](const Row& row, End source, End target) {
    if (target.is_grounded) std::swap(source, target);
    const graph::PricedEdge edge{{source.node, target.node, row.weight}, row.cost, row.group};
    if (has_names) names->add(edge, row.line, list.name(&row - list.rows.data()));
    if (!lists.candidates) return edges.push_back(edge);
    nodes.push_back({target.node.address, row.cost, row.weight, row.group});
    lines.push_back(row.line);
  };
  if (auto note = CandidateFinder(labels, grounded, *lists.network).for_each_row(list, take))
    notes.push_back(std::move(*note));
  if (lists.candidates) {
    if (resolved.has_gains || resolved.has_groups) refuse_variants(comm, list, nodes, lines);
    resolved.nodes = std::move(nodes);
  } else {
    resolved.edges = std::move(edges);
  }
  return resolved;
}

}  // namespace groundwire::detail
