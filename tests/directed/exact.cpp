#include "directed/exact.hpp"

#include <fmt/format.h>
#include <gmpxx.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace groundwire::test {
namespace {

// A reported λ is a sum of a few weights, or a Rayleigh quotient, and so is rounded itself.
constexpr double kRounding = 1 + 1e-13;

// The request's network, with moves at some of its nodes.
class ExactMatrix {
 public:
  explicit ExactMatrix(const Request& request) : request_(&request) {
    for (const auto& [source, target, weight] : request.arcs) {
      heard_[target][source] = weight;
      heard_.try_emplace(source);
      if (!request.is_directed) heard_[source][target] = weight;
    }
    if (request.is_grounded) lead(0);
  }

  [[nodiscard]] std::vector<Id> candidates() const {
    std::vector<Id> nodes;
    for (const auto& [node, sources] : heard_) {
      if (!taken_.contains(node) && (request_->seeks_leaders || !sources.contains(0)))
        nodes.push_back(node);
    }
    return nodes;
  }

  [[nodiscard]] ExactMatrix with_move_at(Id node) const {
    ExactMatrix moved = *this;
    moved.taken_.insert(node);
    if (request_->seeks_leaders) {
      moved.lead(node);
    } else {
      moved.heard_[node][0] = request_->options.edge_weight;
    }
    return moved;
  }

  // λ > σ exactly if A − σM is a nonsingular M-matrix, which it is if all its pivots are positive.
  [[nodiscard]] bool exceeds(double sigma) const {
    if (std::isinf(sigma)) return false;
    std::map<Id, std::map<Id, mpq_class>> rows;
    for (const auto& [node, sources] : heard_) {
      const std::optional<GivenMasses>& masses = request_->options.masses;
      rows[node][node] = mpq_class(-sigma) * (masses ? masses->list[node].mass : 1);
      for (const auto& [source, weight] : sources) {
        rows[node][node] += weight;
        if (heard_.contains(source)) rows[node][source] = -weight;
      }
    }
    while (!rows.empty()) {
      auto first = rows.extract(rows.begin());
      const mpq_class pivot = first.mapped().extract(first.key()).mapped();
      if (pivot <= 0) return false;
      for (auto& [node, row] : rows) {
        const auto entry = row.extract(first.key());
        if (entry.empty()) continue;
        for (const auto& [column, value] : first.mapped())
          row[column] -= entry.mapped() * value / pivot;
      }
    }
    return true;
  }

  // Whether so many more moves, at nodes from `first` on, can raise λ above σ.
  // NOLINTNEXTLINE(misc-no-recursion): as deep as k.
  [[nodiscard]] bool can_exceed(double sigma, Id moves, Id first = 0) const {
    if (moves == 0) return exceeds(sigma);
    for (const Id node : candidates()) {  // NOLINT(readability-use-anyofallof): it recurses.
      if (node >= first && with_move_at(node).can_exceed(sigma, moves - 1, node + 1)) return true;
    }
    return false;
  }

  [[nodiscard]] bool is_bracketed_by(double lambda, double epsilon) const {
    return !exceeds(lambda * kRounding) &&
           (lambda == 0 || exceeds(lambda / (1 + epsilon) / kRounding));
  }

 private:
  void lead(Id node) {
    taken_.insert(node);
    if (const std::optional<double> gain = request_->options.gain) {
      heard_[node][-1] = *gain;
    } else {
      heard_.erase(node);
    }
  }

  const Request* request_;
  std::map<Id, std::map<Id, double>> heard_;  // By follower, the weight of each arc into it.
  std::set<Id> taken_;
};

std::vector<std::pair<Id, double>> steps_of(const Result& result) {
  std::vector<std::pair<Id, double>> steps;
  steps.reserve(result.added.size());
  for (const AddedEdge& edge : result.added)
    steps.emplace_back(std::stoll(edge.target), edge.lambda);
  for (const Leader& leader : result.leaders.value_or(std::vector<Leader>()))
    steps.emplace_back(std::stoll(leader.node), leader.lambda);
  return steps;
}

std::string find_fault_in_bounds(const ExactMatrix& before, const ExactMatrix& after,
                                 const Result& result) {
  if (!result.lambda_lower || !result.upper_bound) return "a bound is missing";
  const double lower = *result.lambda_lower;
  if (lower < 0.998 * result.lambda_final || (lower != 0 && !after.exceeds(lower)))
    return fmt::format("the lower bound {} is wrong", lower);
  const double upper = *result.upper_bound;
  if (!(upper >= 0) || before.can_exceed(upper, result.settings.options.k.value()))
    return fmt::format("a design exceeds the upper bound {}", upper);
  return {};
}

std::string judge(const Request& request, const Result& result) {
  const Options& options = request.options;
  const ExactMatrix before(request);
  if (!before.is_bracketed_by(result.lambda_initial, result.confirmed_to))
    return fmt::format("the first λ is not {}", result.lambda_initial);
  ExactMatrix after = before;
  for (const auto& [node, lambda] : steps_of(result)) {
    if (std::ranges::count(after.candidates(), node) == 0)
      return fmt::format("node {} was no candidate", node);
    after = after.with_move_at(node);
    if (!after.is_bracketed_by(lambda, options.epsilon))
      return fmt::format("λ after the move at {} is not {}", node, lambda);
  }
  if (!after.is_bracketed_by(result.lambda_final, result.confirmed_to))
    return fmt::format("the last λ is not {}", result.lambda_final);
  const bool is_best =
      options.method == "optimum" || (options.method == "greedy" && options.k == 1);
  if ((is_best || result.lambda_final == 0) &&
      before.can_exceed(result.lambda_final * (1 + 1e-5), options.k.value()))
    return fmt::format("a design beats {}", result.lambda_final);
  return options.certify ? find_fault_in_bounds(before, after, result) : "";
}

}  // namespace

Result run(const Request& request) {
  const Network network = weighted_network(request.arcs, request.is_directed);
  const Grounding grounding = request.is_grounded ? ground({0}) : Grounding();
  return (request.seeks_leaders ? leaders : solve)(network, grounding, request.options, {});
}

std::string find_fault(const Request& request, const Result& result) {
  std::string fault = world().is_root() ? judge(request, result) : "";
  if (fault.empty()) return fault;
  const Options& options = request.options;
  fault += fmt::format(", by {} for {} {} of weight {} and gain {}, {}, on\n", options.method,
                       options.k.value(), request.seeks_leaders ? "leaders" : "edges",
                       options.edge_weight, options.gain.value_or(0),
                       request.is_grounded ? "grounded" : "not grounded");
  for (const auto& [source, target, weight] : request.arcs)
    fault += fmt::format("{},{},{} ", source, target, weight);
  return fault;
}

}  // namespace groundwire::test
