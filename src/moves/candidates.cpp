#include "moves/candidates.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#include "graph/hash.hpp"
#include "matrix/pencil.hpp"

namespace groundwire::moves {
namespace {

// A follower that links may lead to, and how near to ground it is.
struct Anchor {
  graph::Node node;
  double grounded_part;
  LocalIndex degree;
  double cost;

  [[nodiscard]] auto order() const { return std::tuple(-grounded_part, ~degree, node.key); }
};

void keep_first(std::vector<Anchor>& anchors, GlobalIndex count) {
  count = std::min(count, std::ssize(anchors));
  std::ranges::partial_sort(anchors, anchors.begin() + count, {}, &Anchor::order);
  anchors.resize(count);
}

}  // namespace

Candidates::Candidates(const graph::GroundedGraph& graph, const Rules& rules,
                       graph::CandidateLists lists, const Tuning& tuning)
    : graph_(graph),
      rules_(rules),
      has_node_list_(lists.nodes.has_value()),
      has_costs_(lists.has_costs),
      has_gains_(lists.has_gains),
      has_groups_(lists.has_groups),
      copies_(first_line()),
      groups_(has_groups_ ? first_line() : 0, kNoGroup) {
  if (are(Question::any_edges) && (has_gains_ || has_groups_)) {
    fail(ErrorKind::usage,
         "--any-edge cannot tell the {} of an edge between two candidates; list the edges with "
         "--candidate-edges",
         has_gains_ ? "weight" : "group");
  }
  std::vector<bool> is_allowed(first_line(), !lists.nodes && !lists.edges);
  if (lists.nodes) allow_nodes(*lists.nodes, is_allowed);
  for (LocalIndex node = 0; node < first_line(); ++node) {
    is_allowed[node] = is_allowed[node] && graph.is_follower(node) && !graph.is_pinned(node);
    const GlobalIndex absent =
        are(Question::leaders) ? 1 : std::ssize(graph.grounded()) - graph.grounded_degree(node);
    if (is_allowed[node])
      copies_[node] = std::min(absent, rules.most_for_each_node.value_or(absent));
  }
  if (lists.edges) add_lines(std::move(*lists.edges));
  if (are(Question::any_edges)) {
    add_lines(absent_links(is_allowed, tuning));
    are_sampled_ = comm().sum(std::ranges::count(is_allowed, true)) > tuning.most_any_edge_nodes;
    may_be_linked_ = std::move(is_allowed);
  }
  list_members();
  if (!has_costs_) return;
  std::array<double, 2> sums{};
  for (LocalIndex candidate = 0; candidate < size(); ++candidate) {
    if (copies_[candidate] > 0) sums = {sums[0] + cost(candidate), sums[1] + 1};
  }
  graph.comm().sum_each(sums);
  if (sums[0] > 0) mean_cost_ = sums[0] / sums[1];
}

Candidates Candidates::without_lines() const {
  Candidates at_nodes = *this;
  at_nodes.rules_.question = Question::edges;
  at_nodes.has_links_ = at_nodes.are_sampled_ = false;
  at_nodes.copies_.resize(first_line());
  at_nodes.lines_ = std::vector<Line>();
  at_nodes.ghosts_.clear();
  at_nodes.ends_.reset();
  if (has_groups_) at_nodes.groups_.resize(first_line());
  std::erase_if(at_nodes.members_, [&](LocalIndex member) { return member >= first_line(); });
  return at_nodes;
}

// Of several prices for one node, the lowest counts.
void Candidates::allow_nodes(const std::vector<graph::PricedNode>& listed,
                             std::vector<bool>& is_allowed) {
  if (has_costs_) node_costs_.resize(first_line(), 1);
  if (has_gains_) node_gains_.resize(first_line(), 1);
  double largest_gain = std::numeric_limits<double>::min();
  for (const auto& [address, cost, gain, group] :
       parallel::exchange<graph::PricedNode>(graph_.comm(), [&](const auto& send) {
         for (const graph::PricedNode& node : listed) send(node.address.rank, node);
       })) {
    const LocalIndex node = address.index;
    if (has_costs_) node_costs_[node] = is_allowed[node] ? std::min(cost, node_costs_[node]) : cost;
    if (has_gains_) largest_gain = std::max(largest_gain, node_gains_[node] = gain);
    if (has_groups_) groups_[node] = group;
    is_allowed[node] = true;
  }
  if (has_gains_) rules_.weight = comm().max(largest_gain);
}

void Candidates::list_members() {
  for (LocalIndex candidate = 0; candidate < groups_.size(); ++candidate) {
    if (groups_[candidate] == kNoGroup || copies_[candidate] == 0) continue;
    copies_[candidate] = 1;
    members_.push_back(candidate);
  }
  std::ranges::stable_sort(members_, {}, [&](LocalIndex member) { return groups_[member]; });
}

std::span<const LocalIndex> Candidates::members_of(Group group) const {
  const auto group_of = [&](LocalIndex member) { return groups_[member]; };
  return {std::ranges::lower_bound(members_, group, {}, group_of),
          std::ranges::upper_bound(members_, group, {}, group_of)};
}

// To first order a link gains most where it leads to a follower that is nearly grounded. So on a
// graph with too many pairs, each follower is offered links to the few that come closest.
std::vector<graph::PricedEdge> Candidates::absent_links(const std::vector<bool>& is_allowed,
                                                        const Tuning& tuning) const {
  const graph::Graph& graph = graph_.graph();
  const matrix::Pencil pencil(graph_);
  std::vector<Anchor> own;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (!is_allowed[node]) continue;
    const double part =
        pencil.ground()[node] == 0 ? 0 : pencil.ground()[node] / pencil.diagonal()[node];
    own.push_back(
        {{graph.keys()[node], graph.halo().address(node)}, part, graph.degree(node), cost(node)});
  }
  const GlobalIndex count =
      std::max<GlobalIndex>(2, tuning.most_any_edge_nodes * tuning.most_any_edge_nodes /
                                       (1 + graph.comm().sum(std::ssize(own))) +
                                   1);
  std::vector<Anchor> anchors = own;
  keep_first(anchors, count);
  anchors = graph.comm().gather_everywhere(anchors);
  keep_first(anchors, count);

  std::vector<graph::PricedEdge> links;
  for (const Anchor& follower : own) {
    const bool is_anchor = follower.order() <= anchors.back().order();
    const auto neighbours = graph.neighbours(follower.node.address.index);
    for (const Anchor& anchor : anchors) {
      const auto is_it = [&](LocalIndex other) {
        return graph.halo().address(other) == anchor.node.address;
      };
      if ((is_anchor && anchor.node.key <= follower.node.key) ||
          std::ranges::any_of(neighbours, is_it))
        continue;
      links.push_back({{follower.node, anchor.node, rules_.weight},
                       has_costs_ ? follower.cost + anchor.cost : 1});
    }
  }
  return links;
}

// A line lives where its move does: with its source, or with its target if the source is grounded.
void Candidates::add_lines(std::vector<graph::PricedEdge> edges) {
  const parallel::Comm& comm = graph_.comm();
  for (graph::PricedEdge& edge : edges) {
    if (!graph_.is_grounded(edge.source.key)) continue;
    edge.source = std::exchange(edge.target, {edge.source.key, {0, kNoIndex}});
  }
  edges = parallel::exchange<graph::PricedEdge>(comm, [&](const auto& send) {
    for (const graph::PricedEdge& edge : edges) send(edge.source.address.rank, edge);
  });
  for (const graph::PricedEdge& edge : edges) {
    const Address far = edge.target.address;
    has_links_ = has_links_ || far.index != kNoIndex;
    if (far.index != kNoIndex && far.rank != comm.rank()) ghosts_.push_back(far);
  }
  has_links_ = comm.any(has_links_);
  std::ranges::sort(ghosts_);
  ghosts_.erase(std::unique(ghosts_.begin(), ghosts_.end()), ghosts_.end());
  ends_.emplace(comm, first_line(), ghosts_);

  const auto identity = [](const graph::PricedEdge& edge) {
    return std::tie(edge.source.address.index, edge.target.key, edge.weight, edge.cost, edge.group);
  };
  std::ranges::sort(edges, {}, identity);
  lines_.reserve(edges.size());
  for (std::size_t place = 0; place < edges.size(); ++place) {
    const graph::PricedEdge& edge = edges[place];
    if (place > 0 && identity(edge) == identity(edges[place - 1])) {
      ++copies_.back();
      continue;
    }
    lines_.push_back({edge.source.address.index, end_at(edge.target.address), edge.target.key,
                      edge.weight, edge.cost});
    copies_.push_back(1);
    if (has_groups_) groups_.push_back(edge.group);
  }
}

LocalIndex Candidates::end_at(Address node) const {
  if (node.index == kNoIndex || node.rank == graph_.comm().rank()) return node.index;
  const auto ghost = std::ranges::lower_bound(ghosts_, node);
  if (ghost == ghosts_.end() || *ghost != node) return kNoIndex;
  return first_line() + static_cast<LocalIndex>(ghost - ghosts_.begin());
}

Values Candidates::at_ends(Values by_node) const {
  if (ends_) ends_->copy_to_ghosts(by_node);
  return by_node;
}

std::array<graph::Key, 2> Candidates::keys(LocalIndex candidate) const {
  const Line& found = line(candidate);
  const graph::Key own = graph_.graph().keys()[found.end];
  return found.far_end == kNoIndex ? std::array{found.far_key, own}
                                   : std::array{own, found.far_key};
}

std::vector<std::array<graph::Key, 2>> Candidates::line_ends() const {
  std::vector<std::array<graph::Key, 2>> all(lines_.size());
  for (LocalIndex place = 0; place < all.size(); ++place) all[place] = keys(first_line() + place);
  return all;
}

Move Candidates::move(LocalIndex candidate) const {
  const auto [end, far_end] = ends(candidate);
  Move move{{.node = {graph_.comm().rank(), end}, .weight = weight(candidate)}, cost(candidate)};
  move.group = group(candidate);
  if (far_end != kNoIndex) {
    move.other = ends_->address(far_end);
  } else if (candidate >= first_line()) {
    move.source = line(candidate).far_key;
  }
  return move;
}

LocalIndex Candidates::find(const Move& move) const {
  if (!move.is_at(graph_.comm().rank())) return kNoIndex;
  if (!move.is_link() && !move.source) return move.node.index;
  const auto first = std::ranges::lower_bound(lines_, move.node.index, {}, &Line::end);
  for (auto candidate = static_cast<LocalIndex>(first_line() + (first - lines_.begin()));
       candidate < size() && line(candidate).end == move.node.index; ++candidate) {
    if (this->move(candidate) == move) return candidate;
  }
  return kNoIndex;
}

void Candidates::project(Values& vector) const {
  if (!has_lines()) return;
  const Values by_end = at_ends(vector);
  vector.resize(size());
  for (LocalIndex line = first_line(); line < size(); ++line) {
    const auto [end, far_end] = ends(line);
    vector[line] = by_end[end] - (far_end == kNoIndex ? 0 : by_end[far_end]);
  }
}

parallel::Scored Candidates::contestant(LocalIndex candidate, double score) const {
  const Address place{comm().rank(), candidate};
  if (candidate < first_line()) return {score, graph().graph().keys()[candidate], place};
  const auto [source, target] = keys(candidate);
  const bool are_small =
      std::in_range<std::int32_t>(source) && std::in_range<std::uint32_t>(target);
  return {score,
          are_small ? source * (graph::Key{1} << 32U) + target
                    : static_cast<graph::Key>(graph::mix(source, target) / 2),
          place, /*tier=*/1};
}

Move Candidates::move_of(const parallel::Scored& winner) const {
  const auto [rank, candidate] = winner.address;
  if (candidate == kNoIndex)
    fail(ErrorKind::no_convergence,
         "the scores are beyond floating point; use more moderate weights");
  if (winner.tier == 0 && are_nodes_alike())
    return {{.node = winner.address, .weight = rules_.weight}};
  return comm().broadcast(rank == comm().rank() ? move(candidate) : Move(), rank);
}

}  // namespace groundwire::moves
