#include "objective/connectivity/algebraic_connectivity.hpp"

#include <algorithm>
#include <cmath>

#include "objective/absent_links.hpp"
#include "objective/at_once/at_once.hpp"
#include "objective/connectivity/fiedler_solver.hpp"

namespace groundwire::objective {
namespace {

class AlgebraicConnectivity final : public Objective, private Accelerators {
 public:
  AlgebraicConnectivity(const graph::GroundedGraph& graph, linalg::SolverOptions options,
                        const Tuning& tuning, GlobalIndex expected_moves)
      : Objective(graph, std::move(options), tuning), solver_(graph, settings_, expected_moves) {
    if (laplacian().pencil().eigenvalues() >= 2) return;
    fail(ErrorKind::usage, "λ₂ needs at least two nodes{}",
         graph.has_masses() ? " whose masses are not 0" : "");
  }

  void assign(std::span<const Change> changes) override { solver_.assign(changes); }
  double value(double epsilon) override { return solver_.find(epsilon).lambda; }
  Values scores(const Candidates& candidates) override;
  Tangent tangent(const Candidates& candidates) override;

  [[nodiscard]] GlobalIndex floating() const override { return laplacian().parts().count() - 1; }
  Values floating_nodes() override { return laplacian().parts().labels(); }
  void make_room_for(std::span<const matrix::Update> moves) override {
    solver_.make_room_for(moves);
  }
  [[nodiscard]] bool has_proofs() const override { return solver_.has_proofs(); }
  bool proves_above(double floor) override { return solver_.proves_above(floor, final_epsilon()); }
  std::vector<FollowerValue> follower_values(double epsilon) override;
  [[nodiscard]] SolverWork work() const override {
    return {solver_.iterations(), solver_.core_nodes()};
  }
  Accelerators& accelerators() override { return *this; }

 private:
  std::optional<Move> best_absent_link(const Selection& selection) override {
    return best_link_across(selection, solver_.find(step_epsilon()).vector, own_resistances());
  }
  [[nodiscard]] bool has_many_moves(const Selection& empty, Care /*care*/) const override {
    constexpr GlobalIndex kManyMoves = 100;
    return are_many_lines(empty, kManyMoves);
  }
  std::optional<Design> choose_at_once(const Selection& empty, Care care,
                                       const std::function<void(const Design&)>& hear) override {
    return choose_by_relaxation(*this, empty, care, hear);
  }
  bool tighten(const Selection& empty, const Design& /*known*/, double enough,
               moves::UpperBounds& bounds) override {
    bound_by_degrees(empty.limits().moves, bounds);
    if (!empty.candidates().are_sampled()) return bound_by_relaxation(*this, empty, enough, bounds);
    bound_by_range(empty, bounds);
    return true;
  }

  [[nodiscard]] const WholeLaplacian& laplacian() const { return solver_.laplacian(); }
  // Rounding errors aside, a design's own value errs upwards by up to the final ε.
  [[nodiscard]] double margin() const {
    return (1 + 2 * laplacian().pencil().rounding()) * (1 + final_epsilon());
  }
  [[nodiscard]] Values own_resistances() const;
  [[nodiscard]] std::pair<double, double> range_of(const Values& vector) const;
  void bound_by_degrees(GlobalIndex most, moves::UpperBounds& bounds) const;
  void bound_by_range(const Selection& empty, moves::UpperBounds& bounds);

  FiedlerSolver solver_;
};

// That of each node's own edges in parallel.
Values AlgebraicConnectivity::own_resistances() const {
  Values resistances = laplacian().diagonal();
  for (double& resistance : resistances) resistance = 1 / resistance;
  return resistances;
}

// As for λ, the score is (vᵀu)²/(1/w + R), where R is the resistance of the ends' own edges. While
// the graph is in pieces, strong lines come first, and of those the ones at well-linked nodes.
Values AlgebraicConnectivity::scores(const Candidates& candidates) {
  const bool is_joined = floating() == 0;
  const Values vector =
      is_joined ? candidates.at_ends(solver_.find(step_epsilon()).vector) : Values();
  const Values diagonal = candidates.at_ends(laplacian().diagonal());
  Values scores(candidates.size());
  for (LocalIndex line = candidates.first_line(); line < scores.size(); ++line) {
    const auto [end, far_end] = candidates.ends(line);
    const double weight = candidates.weight(line);
    if (is_joined) {
      const double drop = vector[end] - vector[far_end];
      scores[line] = drop * drop / (1 / weight + 1 / diagonal[end] + 1 / diagonal[far_end]);
    } else {
      scores[line] = weight * (2 - weight / (weight + diagonal[end] + diagonal[far_end]));
    }
  }
  return scores;
}

// Any centred vector's Rayleigh quotient is linear in the weights, and never below λ₂.
Tangent AlgebraicConnectivity::tangent(const Candidates& candidates) {
  Values vector = solver_.find(final_bracket().epsilon).vector;
  const double scale = (1 + laplacian().pencil().rounding()) / laplacian().centre(vector);
  if (!std::isfinite(scale)) return {.rises = Values(candidates.size())};
  Tangent tangent{scale * laplacian().energy(vector), scale * laplacian().pencil().energy(vector),
                  Values(candidates.size())};
  candidates.project(vector);
  for (LocalIndex line = candidates.first_line(); line < candidates.size(); ++line)
    tangent.rises[line] = scale * candidates.weight(line) * vector[line] * vector[line];
  return tangent;
}

// The least and the largest entry.
std::pair<double, double> AlgebraicConnectivity::range_of(const Values& vector) const {
  double least = 0;
  double largest = 0;
  for (LocalIndex node = 0; node < vector.size(); ++node) {
    if (!graph().is_follower(node)) continue;
    least = std::min(least, vector[node]);
    largest = std::max(largest, vector[node]);
  }
  return {comm().min(least), comm().max(largest)};
}

// The entry of the largest size is positive. A node's score is that of an edge to the farthest end
// of the vector's range.
std::vector<FollowerValue> AlgebraicConnectivity::follower_values(double epsilon) {
  const Values& vector =
      solver_.find(std::isinf(epsilon) ? epsilon : final_bracket().epsilon).vector;
  const auto [least, largest] = range_of(vector);
  std::vector<FollowerValue> values;
  double squares = 0;
  for (LocalIndex node = 0; node < vector.size(); ++node) {
    if (!graph().is_follower(node)) continue;
    const double drop = std::max(vector[node] - least, largest - vector[node]);
    values.push_back({node, largest < -least ? -vector[node] : vector[node], drop * drop});
    squares += vector[node] * vector[node];
  }
  squares = comm().sum(squares);
  for (FollowerValue& value : values) {
    if (squares > 0) value = {value.node, value.entry / std::sqrt(squares), value.score / squares};
  }
  return values;
}

// Fiedler's bound: the vector that is 1 at one node has the quotient d/(m(1 − m/Σm)) once it is
// centred, and k links leave one of any 2k + 1 nodes alone.
void AlgebraicConnectivity::bound_by_degrees(GlobalIndex most, moves::UpperBounds& bounds) const {
  const Values& masses = laplacian().masses();
  const double total = laplacian().total_mass();
  Values quotients;
  for (LocalIndex node = 0; node < masses.size(); ++node) {
    // Nearer to all of the mass, the difference would lose digits.
    if (masses[node] > 0 && masses[node] < 0.9 * total)
      quotients.push_back(laplacian().pencil().diagonal()[node] /
                          (masses[node] * (1 - masses[node] / total)));
  }
  const auto keep_least = [&] {
    const GlobalIndex count = std::min(2 * most + 1, std::ssize(quotients));
    std::ranges::partial_sort(quotients, quotients.begin() + count);
    quotients.resize(count);
  };
  keep_least();
  quotients = comm().gather_everywhere(quotients);
  keep_least();
  for (GlobalIndex count = 0; 2 * count < std::ssize(quotients); ++count)
    bounds.record(count, quotients[2 * count] * margin());
}

// No link has a larger drop than the range of the Fiedler vector.
void AlgebraicConnectivity::bound_by_range(const Selection& empty, moves::UpperBounds& bounds) {
  const Eigenpair& pair = solver_.find(step_epsilon());
  const auto [least, largest] = range_of(pair.vector);
  const double rise = empty.candidates().rules().weight * (largest - least) * (largest - least);
  for (GlobalIndex count = 0; rise > 0 && count <= empty.limits().moves; ++count)
    bounds.record(count, (pair.lambda + static_cast<double>(count) * rise) * margin());
}

}  // namespace

std::unique_ptr<Objective> make_algebraic_connectivity(const graph::GroundedGraph& graph,
                                                       linalg::SolverOptions options,
                                                       const Tuning& tuning,
                                                       GlobalIndex expected_moves) {
  return std::make_unique<AlgebraicConnectivity>(graph, std::move(options), tuning, expected_moves);
}

}  // namespace groundwire::objective
