// Davidson's method without a preconditioner, which is block Lanczos with thick restarts. Nothing
// that is proven rests on it, so it ends at rough pairs.
#include "objective/lowest/modes/low_modes.hpp"

#include <algorithm>

#include "graph/hash.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

// One vector would miss all but one of equal modes, such as those of two alike branches.
constexpr Eigen::Index kBlock = 4;
// σ over λ. It keeps G finite where nothing is grounded, and moves from cancelling its digits.
constexpr double kShiftPart = 0.5;
constexpr double kSolveTolerance = 1e-3;

}  // namespace

bool LowModes::can_hold(const graph::GroundedGraph& graph, GlobalIndex modes) {
  constexpr GlobalIndex kMostModes = 130;
  constexpr GlobalIndex kMostEntries = 13'000'000;
  return modes <= kMostModes && graph.nodes() * modes <= kMostEntries;
}

LowModes::LowModes(LowestEigenvalue& lowest, double lambda, double ceiling, GlobalIndex most)
    : pencil_(lowest.pencil()),
      sigma_(kShiftPart * lambda),
      unit_(lambda + sigma_),
      inverse_(lowest.inverse({}, -sigma_, kSolveTolerance)),
      basis_(
          lowest.comm(), [this](std::span<const double> vector) { return image_of(vector); },
          lowest.graph().graph().owned(), static_cast<int>(2 * (most + 2 * kBlock)),
          linalg::RitzBasis::Wanted::highest) {
  // It makes one pass for each mode, and so many more.
  constexpr Eigen::Index kFurtherPasses = 5;
  const parallel::LoggedPhase phase("GwLowModes");
  add_random_block();
  if (basis_.size() == 0)
    fail(ErrorKind::no_convergence,
         "the modes are beyond floating point; use more moderate weights");
  const double least = unit_ / (ceiling + sigma_);
  for (Eigen::Index pass = 0;; ++pass) {
    const Eigen::Index below = (basis_.pairs().values.array() > least).count();
    count_ = lowest.comm().broadcast(std::min<Eigen::Index>({below + 1, most, basis_.size()}));
    if (basis_.size() > 2 * most + 3 * kBlock)
      basis_.shrink(basis_.pairs().coefficients.leftCols(most + 2 * kBlock));
    if (pass >= count_ + kFurtherPasses || !add_residuals()) break;
  }
  basis_.shrink(basis_.pairs().coefficients.leftCols(count_));
}

Values LowModes::solve(const Values& currents) {
  Values solution = inverse_.solve(currents);
  linalg::as_eigen(solution) *= unit_;
  return solution;
}

// M^½x says nothing of a node without a mass, so x itself follows it.
Values LowModes::image_of(std::span<const double> vector) {
  Values potentials = solve(pencil_.times_root_masses({vector.begin(), vector.end()}));
  if (!pencil_.has_masses()) return potentials;
  Values image = pencil_.times_root_masses(potentials);
  image.insert(image.end(), potentials.begin(), potentials.end());
  return image;
}

// The first is constant. The entries depend on the nodes' keys alone.
void LowModes::add_random_block() {
  const graph::GroundedGraph& graph = pencil_.graph();
  for (std::uint64_t column = 0; column < kBlock; ++column) {
    Values vector(graph.graph().owned());
    for (LocalIndex node = 0; node < vector.size(); ++node) {
      if (graph.is_follower(node))
        vector[node] = column == 0 ? 1 : graph::random_entry(column, graph.graph().keys()[node]);
    }
    basis_.add(pencil_.times_root_masses(std::move(vector)));
  }
}

// Those of the highest modes that are wanted, which are the last to converge. False once they have.
bool LowModes::add_residuals() {
  constexpr double kTolerance = 0.04;
  const linalg::RitzBasis::Pairs pairs = basis_.pairs();
  const Eigen::Index first = std::max<Eigen::Index>(0, count_ - kBlock);
  std::vector<Values> residuals;
  bool has_converged = true;
  for (Eigen::Index mode = first; mode < std::min(first + kBlock, basis_.size()); ++mode) {
    const Values& residual =
        residuals.emplace_back(basis_.residual(pairs.coefficients.col(mode), pairs.values[mode]));
    if (std::sqrt(dot(pencil_.comm(), residual, residual)) > kTolerance * pairs.values[mode])
      has_converged = false;
  }
  // The basis must also reach beyond them, or further modes may be yet to appear.
  if (has_converged && basis_.size() >= count_ + kBlock) return false;
  const Eigen::Index before = basis_.size();
  for (Values& residual : residuals) basis_.add(std::move(residual));
  return basis_.size() > before;
}

}  // namespace groundwire::objective
