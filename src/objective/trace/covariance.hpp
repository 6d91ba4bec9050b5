#pragma once

#include <optional>
#include <span>
#include <vector>

#include "matrix/orderings.hpp"
#include "objective/accelerators.hpp"
#include "objective/trace/probes.hpp"

namespace groundwire::objective {

/// G = A⁻¹, the covariance of the followers under noise, as updates come and go. It knows the trace
/// of WG, and each candidate's resistance vᵀGv and square vᵀGWGv. The move w vvᵀ lowers the trace
/// by square/(1/w + resistance) (Sherman and Morrison), and two solves tell how it changes all
/// those.
///
/// They are exact where the core is factored. Elsewhere the trace is sampled once, and then follows
/// the moves' exact gains, so that designs differ by what they truly do. A candidate's numbers are
/// then estimates until it is tried. So are those of links that the factor has no room for.
///
/// Vectors go by candidate. All but the accessors are collective.
class Covariance {
 public:
  /// What it is made of. All of that must outlive it.
  struct Setting {
    const matrix::Pencil& pencil;  ///< Without the updates.
    const Weighting& weighting;
    matrix::Orderings& orderings;
    const linalg::Settings& settings;
    const Candidates* lines = nullptr;  ///< The candidates, if they have lines.
    /// Their links on all ranks, in order, if the orderings have room for those.
    std::span<const matrix::Update> links{};
  };

  /// The tolerance that the inverse needs, if it is iterative.
  static constexpr double kTolerance = 1e-5;

  /// The inverse is of the pencil with these updates, which leave no part floating.
  Covariance(const Setting& setting, linalg::Inverse inverse, std::vector<matrix::Update> updates);

  /// Goes to these updates by adding and removing. False if it is better to start anew, for time or
  /// for accuracy. It is then of no further use.
  [[nodiscard]] bool follow(std::vector<matrix::Update> wanted);

  [[nodiscard]] bool is_direct() const { return is_direct_; }
  /// Whether no candidate's numbers are estimates.
  [[nodiscard]] bool is_exact() const { return !probes_; }
  [[nodiscard]] GlobalIndex core_nodes() const { return core_nodes_; }

  [[nodiscard]] double trace() const { return trace_; }
  /// Of the trace: what sampling may have left. Where the inverse is direct it is what rounding may
  /// have, and it then holds for each candidate's gain too.
  [[nodiscard]] double error() const { return error_; }
  [[nodiscard]] const Values& resistances() const { return resistances_; }
  [[nodiscard]] const Values& squares() const { return squares_; }
  /// What the candidate would take off the trace with that weight.
  [[nodiscard]] double gain(LocalIndex candidate, double weight) const {
    const double in_series = 1 / weight + std::max(0.0, resistances_[candidate]);
    return in_series > 0 ? std::max(0.0, squares_[candidate]) / in_series : 0;
  }
  [[nodiscard]] bool is_known(LocalIndex candidate) const {
    return !probes_ || is_known_[candidate];
  }
  /// See Probes::responses. There are none if it is exact.
  [[nodiscard]] std::span<const Values> responses() const {
    return probes_ ? probes_->responses() : std::span<const Values>();
  }

  /// Brings the estimates up to date.
  void estimate();
  /// Makes a candidate's numbers exact, by one solve. False if they were so.
  bool learn(const Move& move);
  /// What any update would take off the trace, by one solve.
  [[nodiscard]] double gain_of(const matrix::Update& update);
  /// By owned node, what a link from there to `end` would take off the trace, by two solves.
  [[nodiscard]] Values gains_of_links_to(Address end, double weight);
  /// vᵀGb.
  [[nodiscard]] Values solve(std::span<const double> right_side);
  /// By owned node, what each adds to the trace.
  [[nodiscard]] Values variances();

 private:
  // What an update does to the matrix that lacks it. With g = Gv, it takes scale·ggᵀ off G.
  struct Response {
    matrix::Update update;
    Values first;   // vᵀg, by candidate.
    Values second;  // vᵀGWg. It is solved for only if the update is made.
    double resistance = 0;
    double square = 0;
    double shrinkage = 1;  // Of the resistances next to it.
    bool has_second = false;
    bool is_made = false;

    [[nodiscard]] double scale() const { return 1 / (1 / update.weight + resistance); }
  };

  void measure();
  void sample();
  void append_lines(Values& by_node, std::span<const double> by_link) const;
  void project(Values& vector) const;
  Response& respond(const matrix::Update& update);
  Response& respond_twice(const matrix::Update& update);
  [[nodiscard]] bool add(const matrix::Update& update);
  [[nodiscard]] bool remove(const matrix::Update& update);
  [[nodiscard]] bool account_for(const Response& response);
  void set(LocalIndex candidate, double resistance, double square);
  [[nodiscard]] const parallel::Comm& comm() const { return setting_.pencil.comm(); }

  Setting setting_;
  std::optional<linalg::Inverse> inverse_;  // It is missing if a stop came while it was made anew.
  bool is_direct_;
  GlobalIndex core_nodes_;
  std::vector<matrix::Update> updates_;  // Sorted.
  double trace_ = 0;
  double error_ = 0;
  double most_error_ = 0;  // As a part of the trace.
  double most_steps_ = 0;  // So many updates cost as much as starting anew.
  Values resistances_;
  Values squares_;
  std::optional<Probes> probes_;
  std::vector<bool> is_known_;
  bool has_fresh_estimates_ = false;
  std::optional<Response> last_;  // It spares the solves if the same update comes next.
};

}  // namespace groundwire::objective
