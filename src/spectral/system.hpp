#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string_view>
#include <vector>

#include "linalg/inverse/inverse.hpp"
#include "linalg/krylov.hpp"
#include "parallel/phase.hpp"
#include "spectral/directed/directed_spectrum.hpp"
#include "spectral/twins.hpp"

namespace groundwire::spectral {

using linalg::deflated;
using linalg::Inverse;
using linalg::KrylovRequest;
using linalg::Operator;

class Tracker;

/// What is known of the smallest eigenvalue.
struct Bracket {
  Eigenpair pair;           ///< Its `lambda` is the vector's Rayleigh quotient, an upper bound.
  double lower = 0;         ///< Proven. It outlasts further moves, which only raise λ.
  bool is_current = false;  ///< Whether the pair is of the present matrix.
  GlobalIndex iterations = 0;

  [[nodiscard]] bool is_within(double epsilon) const {
    return is_current && pair.lambda / (1 + epsilon) <= lower;
  }
};

/// A symbolic elimination, and about the largest eigenvalue that its core is fit for.
struct Prepared {
  std::shared_ptr<linalg::Analysis> analysis;
  double design_lambda = 0;
  std::shared_ptr<const Twins> twins{};  ///< Those that the analysis has merged.

  /// Collective. Whether the move needs no new analysis.
  [[nodiscard]] bool covers(const Move& move) const;
  [[nodiscard]] bool covers(std::span<const Move> moves) const;
};

/// The grounded Laplacian, prepared once and then changed by moves. Its eigenpairs, inverses and
/// proofs share one symbolic elimination, until λ outgrows that or a link comes that was not
/// planned. The inverses keep one of their own after that, and where twins are merged. All but the
/// accessors are collective, with the same arguments on all ranks.
class System {
 public:
  using Pulse = linalg::Pulse;

  /// The graph, the options and the tuning must outlive this. It is tuned for the `planned` moves
  /// and `expected_moves` more, or else `Options::k`.
  System(const graph::GroundedGraph& graph, const Options& options, const Tuning& tuning,
         std::vector<Move> planned = {}, std::optional<GlobalIndex> expected_moves = {});
  System(const System&) = delete;
  System& operator=(const System&) = delete;
  ~System();

  [[nodiscard]] const graph::GroundedGraph& graph() const { return matrix_.graph(); }
  [[nodiscard]] const parallel::Comm& comm() const { return matrix_.comm(); }
  [[nodiscard]] const GroundedMatrix& matrix() const { return matrix_; }
  [[nodiscard]] const std::vector<Move>& moves() const { return matrix_.moves(); }
  /// The back end for a directed graph, or null. With it there is no inverse, every eigenpair is
  /// proven, and matrix() only keeps the moves and the followers.
  [[nodiscard]] DirectedSpectrum* directed() const { return directed_.get(); }
  [[nodiscard]] const Tuning& tuning() const { return settings_.tuning; }
  /// Searches on a large graph give up their last digits for time.
  [[nodiscard]] bool is_large() const { return graph().nodes() > tuning().most_mid_size_nodes; }
  [[nodiscard]] const linalg::Profile& profile() const { return settings_.profile; }
  /// The relative error allowed in each step's eigenvalue, and in the first and the last.
  [[nodiscard]] double step_epsilon() const { return settings_.options.epsilon; }
  [[nodiscard]] double final_epsilon() const { return std::min(1e-6, step_epsilon()); }
  /// How many components have no ground, with the moves made. While there is one, λ is 0, its
  /// vector is their indicator, and an inverse needs a negative shift.
  [[nodiscard]] GlobalIndex floating() const {
    return directed_ ? directed_->floating() : matrix_.floating().count();
  }
  /// Whether the move is at one node, or a link that is planned or in the present analysis.
  [[nodiscard]] bool foresees(const Move& move) const;
  /// The eigenpair without moves, once restart has been called.
  [[nodiscard]] const Eigenpair& initial() const { return initial_; }
  [[nodiscard]] double initial_epsilon() const { return initial_epsilon_; }
  /// Of SLEPc, so far.
  [[nodiscard]] GlobalIndex iterations() const {
    return directed_ ? directed_->iterations() : bracket_.iterations;
  }
  /// The order of the matrix that SLEPc last worked on.
  [[nodiscard]] GlobalIndex core_nodes() const {
    return directed_ ? directed_->core_nodes() : core_nodes_;
  }

  /// It is called in every iteration of every solver. The system stays usable if it throws.
  void set_pulse(Pulse pulse) { pulse_ = std::move(pulse); }
  void pulse(std::string_view phase) const {
    if (pulse_) pulse_(phase);
  }
  /// From so many seconds on, `eigenpair` gives up. Its λ is then an upper bound and no more.
  void give_up_after(double seconds) { deadline_ = age_.seconds() + seconds; }
  /// Whether it ever has.
  [[nodiscard]] bool has_given_up() const { return has_given_up_; }

  /// Replaces the shortlist of links that the next analysis keeps room for, whatever their weights.
  void plan(std::vector<Move> links);
  /// Costs one path of the elimination forest.
  void apply(const Move& move);
  /// Takes back any of the moves made. The next eigenpair costs a numeric elimination.
  void undo(const Move& move);
  /// Makes these the moves. It costs only the new ones if the present moves come first among them.
  void assign(std::span<const Move> moves);
  /// Follows the weights of an undirected graph, which have changed in place in these owned rows
  /// and may now be 0, and makes these the moves. The ordering stays, unless it has merged twins.
  void reweigh(std::span<const LocalIndex> rows, std::span<const Move> moves);
  /// Takes all moves back, and finds the initial eigenpair.
  void restart();

  /// The smallest eigenpair. The vector is non-negative and of any norm. `lambda` is its Rayleigh
  /// quotient, proven to be within a factor 1 + ε of the eigenvalue. Throws if that cannot be
  /// reached. It costs nothing if nothing has changed, and is valid until something does.
  const Eigenpair& eigenpair(double epsilon);
  const Eigenpair& eigenpair() { return eigenpair(step_epsilon()); }
  /// The same to that ε or, where rounding forbids it, to a larger one up to the step's. Returns
  /// the ε that was reached.
  double confirm(double epsilon);
  /// The same to the final ε, or as near as `confirm` gets.
  const Eigenpair& final_eigenpair() { return eigenpair(confirm(final_epsilon())); }
  /// Whether λ > σ could be proven on the graph's own weights, rounding included.
  [[nodiscard]] bool proves_above(double sigma);

  /// A shifted copy (A − shift)⁻¹ of the matrix with these moves in place of its own. It must not
  /// outlive the system. `tolerance` is for a core that is too large to factor.
  [[nodiscard]] Inverse inverse(std::span<const Move> moves, double shift, double tolerance);
  /// Of any symmetric operator on the nodes.
  [[nodiscard]] Eigenpair largest_eigenpair(const Operator& apply, Values start,
                                            const KrylovRequest& request) const {
    return linalg::largest_eigenpair(comm(), settings_, apply, std::move(start), request);
  }

 private:
  [[nodiscard]] Prepared analyse(double design_lambda, std::span<const Move> moves,
                                 bool merges_twins);
  const Prepared& prepare_inverse(std::span<const Move> moves);
  const Prepared& prepare(Prepared& prepared, std::span<const Move> moves, bool merges_twins);
  [[nodiscard]] bool close(double epsilon);
  void check_deadline() const;
  void forget(std::span<const Move> kept);
  [[nodiscard]] bool close_on_core(double epsilon);
  [[nodiscard]] bool close_by_factor(double epsilon);
  [[nodiscard]] bool close_by_inverse(double epsilon);
  [[nodiscard]] double estimate_by_factor(double epsilon);
  [[nodiscard]] bool has_supersolution(double sigma);
  [[nodiscard]] bool finds_supersolution(Inverse& shifted, double sigma) const;

  linalg::Settings settings_;
  GroundedMatrix matrix_;
  GlobalIndex expected_moves_;
  std::vector<Move> planned_;
  std::vector<Move> shortlist_;
  std::set<std::pair<Address, Address>> foreseen_;  // The ends of both lists' links.
  Pulse pulse_;
  parallel::Stopwatch age_;
  std::optional<double> deadline_;
  bool is_closing_ = false;  // Only then does the deadline count.
  bool has_given_up_ = false;
  Prepared prepared_;
  Prepared for_inverses_;  // Only if the other has merged twins, or was made for a larger λ.
  bool is_outgrown_ = false;
  bool is_reweighed_ = false;
  bool has_factor_ = true;  // Until an inverse turns out to be iterative.
  Bracket bracket_;
  Eigenpair initial_;
  double initial_epsilon_ = 0;
  GlobalIndex core_nodes_ = 0;
  std::unique_ptr<Tracker> tracker_;
  std::unique_ptr<linalg::KrylovSolver> krylov_;
  std::unique_ptr<DirectedSpectrum> directed_;
};

}  // namespace groundwire::spectral
