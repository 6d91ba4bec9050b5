// The loads of arcs come from a dense inverse, which every rank makes for itself. Its elimination
// takes each pivot as a row's sum plus its couplings, and subtracts nothing but the shift.
#include <Eigen/Core>

#include "objective/worst_outage/screen.hpp"

namespace groundwire::objective {
namespace {

using DenseRows = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// An arc between rows of the dense matrix. An end that is no follower is kNoIndex.
struct DenseArc {
  LocalIndex source = kNoIndex;
  LocalIndex target = kNoIndex;
  double weight = 0;
};

// Of the matrix with these row sums and negated entries off its diagonal. Nothing if a pivot is
// not positive.
std::optional<DenseRows> invert_dense(Values ground, DenseRows couplings) {
  const Eigen::Index size = couplings.rows();
  DenseRows inverse = DenseRows::Identity(size, size);
  for (Eigen::Index row = 0; row < size; ++row) {
    auto later = couplings.row(row).tail(size - row - 1);
    const double pivot = ground[row] + later.sum();
    if (const bool is_positive = pivot > 0; !is_positive) return std::nullopt;
    later /= pivot;
    inverse.row(row) /= pivot;
    for (Eigen::Index other = row + 1; other < size; ++other) {
      const double weight = couplings.row(other)[row];
      if (weight == 0) continue;
      ground[other] += weight * ground[row] / pivot;
      couplings.row(other).tail(later.size()) += weight * later;
      inverse.row(other).head(row + 1) += weight * inverse.row(row).head(row + 1);
    }
  }
  for (Eigen::Index row = size; row-- > 0;) {
    for (Eigen::Index other = row + 1; other < size; ++other) {
      if (const double part = couplings(row, other); part > 0)
        inverse.row(row) += part * inverse.row(other);
    }
  }
  return inverse;
}

class ArcScreen final : public Screen {
 public:
  explicit ArcScreen(Objective& lambda)
      : lambda_(lambda), grounded_(lambda.graph()), circuits_(grounded_.circuits()->own) {}

  bool can_test() override {
    constexpr GlobalIndex kMostDenseRows = 2000;
    return grounded_.followers() <= kMostDenseRows;
  }

  std::optional<Values> loads(std::span<const matrix::Update> moves, double sigma) override {
    constexpr double kRounding = 64 * std::numeric_limits<double>::epsilon();
    if (!can_test()) return std::nullopt;
    lambda_.poll("testing the outages");
    const std::vector<LocalIndex> rows = number_followers(moves);
    const std::vector<DenseArc> of_moves = arcs_of(moves, rows);
    const std::optional<DenseRows> inverse = invert(rows, of_moves, sigma);
    if (!lambda_.comm().all(inverse.has_value()) || !inverse) return std::nullopt;
    Values loads;
    const auto add = [&](const DenseArc& arc) {
      const auto entry = [&](LocalIndex row) {
        return row == kNoIndex || arc.target == kNoIndex ? 0 : (*inverse)(row, arc.target);
      };
      loads.push_back(arc.weight * (entry(arc.target) * (1 + kRounding) - entry(arc.source)));
    };
    for (const graph::Circuit& circuit : circuits_)
      add({rows[circuit.source], rows[circuit.target], circuit.weight});
    std::ranges::for_each(of_moves, add);
    return loads;
  }

  // To first order, which is w·lₜ(rₜ − rₛ). A follower's score stands in for lₜrₜ.
  Values harms(std::span<const matrix::Update> moves) override {
    Values right(grounded_.graph().owned());
    Values left = right;
    for (const auto& [node, entry, score] : lambda_.follower_values(lambda_.step_epsilon())) {
      right[node] = entry;
      left[node] = entry > 0 ? score / entry : 0;
    }
    const auto lefts = at_ends_of(lambda_.comm(), moves, left);
    const auto rights = at_ends_of(lambda_.comm(), moves, right);
    grounded_.graph().halo().copy_to_ghosts(right);
    Values harms;
    for (const graph::Circuit& arc : circuits_)
      harms.push_back(arc.weight * left[arc.target] * (right[arc.target] - right[arc.source]));
    for (std::size_t move = 0; move < moves.size(); ++move) {
      const std::size_t target = moves[move].is_link() ? 1 : 0;
      harms.push_back(moves[move].weight * lefts[move].at(target) *
                      (rights[move].at(target) - rights[move].at(1 - target)));
    }
    return harms;
  }

 private:
  // For owned nodes and ghosts. A leader has no row.
  [[nodiscard]] std::vector<LocalIndex> number_followers(
      std::span<const matrix::Update> moves) const {
    std::vector<LocalIndex> rows(grounded_.graph().owned());
    for (LocalIndex node = 0; node < rows.size(); ++node)
      rows[node] = grounded_.is_follower(node) ? 0 : kNoIndex;
    for (const matrix::Update& move : moves) {
      if (move.grounds() && move.is_at(lambda_.comm().rank())) rows[move.node.index] = kNoIndex;
    }
    auto next = static_cast<LocalIndex>(lambda_.comm().sum_before(std::ranges::count(rows, 0U)));
    for (LocalIndex& row : rows) row = row == kNoIndex ? row : next++;
    grounded_.graph().halo().copy_to_ghosts(rows);
    return rows;
  }

  [[nodiscard]] std::vector<DenseArc> arcs_of(std::span<const matrix::Update> moves,
                                              const std::vector<LocalIndex>& rows) const {
    const auto ends = at_ends_of(lambda_.comm(), moves, Values(rows.begin(), rows.end()));
    std::vector<DenseArc> arcs(moves.size());
    for (std::size_t move = 0; move < moves.size(); ++move) {
      const auto node = static_cast<LocalIndex>(ends[move][0]);
      const auto other = static_cast<LocalIndex>(ends[move][1]);
      if (moves[move].is_link()) {
        arcs[move] = {node, other, moves[move].weight};
      } else if (moves[move].node.index != kNoIndex) {
        arcs[move] = {kNoIndex, node, moves[move].weight};
      }
    }
    return arcs;
  }

  [[nodiscard]] std::optional<DenseRows> invert(const std::vector<LocalIndex>& rows,
                                                const std::vector<DenseArc>& of_moves,
                                                double sigma) const {
    std::vector<DenseArc> arcs;
    Values ground;
    for (LocalIndex node = 0; node < grounded_.graph().owned(); ++node) {
      if (rows[node] == kNoIndex) continue;
      ground.push_back((grounded_.is_pinned(node) ? grounded_.gain() : 0) -
                       sigma * grounded_.mass(node));
      grounded_.graph().for_each_edge(node, [&](LocalIndex source, double weight) {
        if (weight > 0) arcs.push_back({rows[source], rows[node], weight});
      });
    }
    ground = lambda_.comm().gather_everywhere(ground);
    arcs = lambda_.comm().gather_everywhere(arcs);
    arcs.insert(arcs.end(), of_moves.begin(), of_moves.end());
    DenseRows couplings = DenseRows::Zero(std::ssize(ground), std::ssize(ground));
    for (const auto& [source, target, weight] : arcs) {
      if (target != kNoIndex)
        (source == kNoIndex ? ground[target] : couplings(target, source)) += weight;
    }
    return invert_dense(std::move(ground), std::move(couplings));
  }

  Objective& lambda_;
  const graph::GroundedGraph& grounded_;
  std::span<const graph::Circuit> circuits_;
};

}  // namespace

std::unique_ptr<Screen> make_arc_screen(Objective& lambda) {
  return std::make_unique<ArcScreen>(lambda);
}

}  // namespace groundwire::objective
