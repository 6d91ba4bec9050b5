#include "run/circuits.hpp"

#include <map>

#include "io/text/lines.hpp"
#include "run/resolve.hpp"

namespace groundwire::detail {
namespace {

// The rows of Options::outage_edges. One without a weight names each circuit between its ends. So
// does one with the sum of their weights; any other names the circuits of that weight.
class OutageRows {
 public:
  // Collective.
  OutageRows(const graph::Network& network, const graph::GroundedGraph& grounded,
             const std::vector<io::ListedEdge>& listed)
      : graph_(grounded.graph()), listed_(listed), findings_(listed.size()) {
    for (const graph::NewEdge& edge : resolve_removed_edges(network, grounded, listed))
      rows_.emplace(graph_.key_of(edge), rows_.size());
  }

  bool name(const graph::NewEdge& circuit, double rest = 0) {
    bool is_named = false;
    for (auto [row, end] = rows_.equal_range(graph_.key_of(circuit)); row != end; ++row) {
      const double weight = listed_[row->second].weight;
      const bool fits = std::isinf(weight) || graph::is_same_weight(weight, circuit.weight) ||
                        graph::is_same_weight(weight, circuit.weight + rest);
      findings_[row->second] = std::max(findings_[row->second], fits ? kCircuit : kOtherWeight);
      is_named = is_named || fits;
    }
    return is_named;
  }

  // Collective.
  void check_all_were_found() {
    graph_.comm().sum_each(findings_);
    for (std::size_t row = 0; row < listed_.size(); ++row) {
      const io::ListedEdge& item = listed_[row];
      if (findings_[row] >= kCircuit) continue;
      if (findings_[row] == 0) {
        fail(ErrorKind::usage, "{}{}; correct the row, or drop it", item.place,
             explain_absence(item.source, item.target, graph_.is_directed()));
      }
      fail(ErrorKind::usage,
           "{}no circuit from {} to {} has the weight {}; correct it, or say --list-weight none",
           item.place, io::excerpt(item.source), io::excerpt(item.target), item.weight);
    }
  }

 private:
  // No sum of the first over the ranks reaches the second.
  static constexpr GlobalIndex kOtherWeight = 1;
  static constexpr GlobalIndex kCircuit = GlobalIndex{1} << 31U;

  const graph::Graph& graph_;
  const std::vector<io::ListedEdge>& listed_;
  std::multimap<graph::EdgeKey, std::size_t> rows_;
  std::vector<GlobalIndex> findings_;
};

// Collective. Of the candidate edges and of those that evaluate adds.
std::vector<graph::NewEdge> find_named_new_edges(const graph::Network& network,
                                                 const moves::Candidates& candidates,
                                                 const Lists& lists, OutageRows& rows) {
  std::vector<graph::NewEdge> named;
  for (LocalIndex line = candidates.first_line();
       const auto& [source, target] : candidates.line_ends()) {
    const moves::Move move = candidates.move(line++);
    const graph::NewEdge edge =
        move.is_link() ? graph::NewEdge{{source, move.node}, {target, move.other}, move.weight}
                       : graph::NewEdge{{source, {}}, {target, move.node}, move.weight};
    if (rows.name(edge)) named.push_back(edge);
  }
  named = candidates.comm().gather_everywhere(named);
  for (const graph::NewEdge& edge : resolve_added_edges(network, candidates.graph(), lists.added)) {
    if (rows.name(edge)) named.push_back(edge);
  }
  return named;
}

}  // namespace

std::shared_ptr<const graph::Circuits> resolve_circuits(const graph::Network& network,
                                                        const moves::Candidates& candidates,
                                                        const Lists& lists, const Options& options,
                                                        bool keeps_cuts,
                                                        std::vector<std::string>& notes) {
  const graph::GroundedGraph& grounded = candidates.graph();
  graph::Circuits circuits{
      graph::list_circuits(network, grounded,
                           resolve_joined_edges(network, lists.edges, options.largest_component)),
      grounded.graph().keys_with_ghosts()};
  if (lists.outage_edges) {
    if (lists.outage_edges->empty())
      fail(ErrorKind::usage, "--outage-edges lists no circuit; list some, or leave it out");
    OutageRows rows(network, grounded, *lists.outage_edges);
    std::erase_if(circuits.own, [&](const graph::Circuit& circuit) {
      return !rows.name(circuits.edge(grounded.graph(), circuit), circuit.rest);
    });
    circuits.new_edges = find_named_new_edges(network, candidates, lists, rows);
    rows.check_all_were_found();
  } else {
    const auto left_out = grounded.comm().sum(
        static_cast<GlobalIndex>(std::erase_if(circuits.own, [&](const graph::Circuit& circuit) {
          return circuit.was_bridge && !(keeps_cuts && circuit.cut_off > 0);
        })));
    if (left_out > 0) {
      notes.push_back(
          fmt::format("the bridges of the network as it was read{} ({}) count as outages only if "
                      "--outage-edges lists them",
                      keeps_cuts ? " that the new edges back up" : "", left_out));
    }
  }
  circuits.own.shrink_to_fit();
  return std::make_shared<const graph::Circuits>(std::move(circuits));
}

}  // namespace groundwire::detail
