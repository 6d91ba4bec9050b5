#include "run/masses.hpp"

#include <array>
#include <limits>
#include <set>

#include "io/text/lines.hpp"

namespace groundwire::detail {
namespace {

// Without ground or mass, every number would be an eigenvalue of such a component.
void require_mass_in_floating_parts(const graph::Labels& labels,
                                    const graph::GroundedGraph& grounded) {
  std::set<graph::Key> floating;
  std::set<graph::Key> with_mass;
  for (LocalIndex node = 0; node < grounded.graph().owned(); ++node) {
    if (const std::optional<graph::Key> component = grounded.floating_component(node))
      (grounded.mass(node) > 0 ? with_mass : floating).insert(*component);
  }
  const parallel::Comm& comm = grounded.comm();
  for (const graph::Key component :
       comm.gather_everywhere(std::vector(with_mass.begin(), with_mass.end())))
    floating.erase(component);
  if (comm.all(floating.empty())) return;
  const std::vector first{
      comm.min(floating.empty() ? std::numeric_limits<graph::Key>::max() : *floating.begin())};
  fail(ErrorKind::usage,
       "the component of {} has no grounded node, and all its masses are 0; give one of its nodes "
       "a mass, or leave it out",
       io::excerpt(labels.labels_of(first).front()));
}

}  // namespace

void give_masses(const graph::Directory<double>& listed, std::optional<double> other,
                 const graph::Labels& labels, graph::GroundedGraph& grounded, bool is_ungrounded) {
  const graph::Graph& graph = grounded.graph();
  const parallel::Comm& comm = graph.comm();
  const std::vector<std::optional<double>> found = listed.find(graph.keys());
  std::vector<double> masses(graph.owned());
  GlobalIndex lacking = 0;
  graph::Key first_lacking = std::numeric_limits<graph::Key>::max();
  bool has_a_mass = false;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    masses[node] = found[node].value_or(other.value_or(0));
    if (!grounded.is_follower(node)) continue;
    has_a_mass = has_a_mass || masses[node] > 0;
    if (found[node] || other) continue;
    ++lacking;
    first_lacking = std::min(first_lacking, graph.keys()[node]);
  }
  if (lacking = comm.sum(lacking); lacking > 0) {
    fail(ErrorKind::usage,
         "the masses lack {} of the {} followers, such as {}; list them, or give them a mass with "
         "--other-masses, which may be 0",
         lacking, grounded.followers(),
         io::excerpt(labels.labels_of(std::vector{comm.min(first_lacking)}).front()));
  }
  if (grounded.followers() > 0 && !comm.any(has_a_mass))
    fail(ErrorKind::usage,
         "all followers have the mass 0, so there is no eigenvalue; give at least one a mass");
  grounded.set_masses(std::move(masses));
  // A run without any ground solves nothing until all components are joined.
  if (grounded.floating() > 0 && !is_ungrounded) require_mass_in_floating_parts(labels, grounded);
}

std::string refuse_grounding_all_masses(const moves::Candidates& candidates,
                                        const moves::Limits& limits) {
  const graph::GroundedGraph& grounded = candidates.graph();
  if (!candidates.ground_nodes() || !grounded.has_masses()) return {};
  std::array<double, 3> sums{};
  auto& [with_mass, allowed, cost] = sums;
  for (LocalIndex node = 0; node < candidates.first_line(); ++node) {
    if (!grounded.is_follower(node) || grounded.mass(node) == 0) continue;
    ++with_mass;
    allowed += candidates.copies()[node] > 0 ? 1 : 0;
    cost += candidates.cost(node);
  }
  grounded.comm().sum_each(sums);
  if (allowed < with_mass || static_cast<double>(limits.moves) < with_mass || cost > limits.funds())
    return {};
  return fmt::format(
      "only {:.0f} of the followers have a mass above 0, and grounding them all would leave no "
      "eigenvalue; "
      "allow fewer leaders, or pin them with --gain",
      with_mass);
}

}  // namespace groundwire::detail
