// How the values of each objective are named and oriented on their way out. It is no part of the
// interface, and may change.
//
// The methods raise a *merit*. For an eigenvalue that is the value itself. The trace is to be
// lowered, so its merit is 1/trace. Results, messages and files have values, and never merits.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <string_view>

#include "groundwire/result.hpp"

namespace groundwire::detail {

struct Measure {
  std::string_view objective;   ///< As in Options::objective.
  std::string_view symbol;      ///< In a heading or a formula.
  std::string_view noun;        ///< In a sentence.
  std::string_view definition;  ///< Completes "`noun` is".
  /// The name of a step's value in JSON, CSV and GraphML, and the stem of `lambda_initial`,
  /// `lambda_final` and `lambda_without`.
  std::string_view field = "lambda";
  bool is_lowered = false;

  /// A part without ground has the merit 0, and so an infinite trace.
  [[nodiscard]] double value(double merit) const { return is_lowered ? 1 / merit : merit; }
  [[nodiscard]] double merit(double value) const { return is_lowered ? 1 / value : value; }

  /// One of two words: the first for a value that is raised, as in pick("above", "below").
  [[nodiscard]] std::string_view pick(std::string_view raised, std::string_view lowered) const {
    return is_lowered ? lowered : raised;
  }
  /// Of the bound that no design gets beyond.
  [[nodiscard]] std::string_view bound_field() const { return pick("upper_bound", "lower_bound"); }
  [[nodiscard]] std::string_view bound_name() const { return pick("upper bound", "lower bound"); }
  [[nodiscard]] std::string_view bound_sign() const { return pick("≤", "≥"); }

  // These take merits, and fill the public fields that belong to this measure.

  void set_initial(Result& result, double merit) const {
    set(result.lambda_initial, result.trace_initial, merit);
  }
  void set_final(Result& result, double merit) const {
    set(result.lambda_final, result.trace_final, merit);
  }
  /// For an AddedEdge, a Leader, a FrontierPoint or a point of a comparison's curve.
  void set_value(auto& step, double merit) const { set(step.lambda, step.trace, merit); }
  void set_without(auto& step, double merit) const {
    set(step.lambda_without, step.trace_without, merit);
  }
  /// For a Result or a FrontierPoint.
  void set_bound(auto& design, double merit) const {
    set(design.upper_bound, design.lower_bound, merit);
  }

 private:
  void set(auto& raised, std::optional<double>& lowered, double merit) const {
    if (is_lowered) {
      lowered = value(merit);
    } else {
      raised = merit;
    }
  }
};

inline constexpr std::array kMeasures = {
    Measure{"lambda", "λ", "λ", "the smallest eigenvalue of the grounded Laplacian"},
    Measure{"connectivity", "λ₂", "λ₂",
            "the algebraic connectivity, the second smallest eigenvalue of the Laplacian"},
    Measure{"trace", "trace", "the trace",
            "the sum of the diagonal of the Laplacian's inverse, which says how far noise drives "
            "the nodes",
            "trace", /*is_lowered=*/true},
    Measure{"worst-outage", "worst-outage λ", "λ after the worst outage",
            "the least that one outage leaves of the grounded Laplacian's smallest eigenvalue"}};

/// That of λ for a name that is no objective's.
inline const Measure& measure_of(std::string_view objective) {
  const auto* found = std::ranges::find(kMeasures, objective, &Measure::objective);
  return found == kMeasures.end() ? kMeasures.front() : *found;
}
inline const Measure& measure_of(const Result& result) { return measure_of(result.objective); }

// These give values, from whichever field has them.

inline double initial_of(const Result& result) {
  return result.trace_initial.value_or(result.lambda_initial);
}
inline double final_of(const Result& result) {
  return result.trace_final.value_or(result.lambda_final);
}
double value_of(const auto& step) { return step.trace.value_or(step.lambda); }
std::optional<double> without_of(const auto& step) {
  return step.trace_without ? step.trace_without : step.lambda_without;
}
std::optional<double> bound_of(const auto& design) {
  return design.lower_bound ? design.lower_bound : design.upper_bound;
}

/// For comparing results. More is better, and 0 means that a part of the network is cut off.
inline double final_merit(const Result& result) {
  return measure_of(result).merit(final_of(result));
}

}  // namespace groundwire::detail
