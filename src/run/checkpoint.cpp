// Version 1: the line "groundwire checkpoint 1 CHECKSUM", and then a JSON document, of whose bytes
// the checksum is graph::hash_text. Nodes go by their keys, which follow from the graph's labels.
// A step is source, target, λ, iterations and seconds, and for candidates with terms of their own
// weight and cost, and any group. If its λ is 0 it is unsolved. A leader is both ends. `limits` (k,
// target, sweeps and any budget), `epsilon` and `reaches_target` may be missing, and before release
// 0.2 `directed`, `weights` and `objective` are. Under the objective trace, λ stands for 1/trace.
#include "run/checkpoint.hpp"

#include <bit>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "graph/circuits.hpp"
#include "graph/hash.hpp"
#include "io/stream/byte_stream.hpp"
#include "io/stream/output_file.hpp"
#include "moves/edges.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::detail {
namespace {

constexpr std::string_view kCheckpointMark = "groundwire checkpoint ";

std::string first_line_for(std::string_view body) {
  return fmt::format("{}1 {:016x}\n", kCheckpointMark, graph::hash_text(body));
}

// Weights that were added up in another order differ in their last bits.
std::uint64_t leading_bits(double weight) {
  return (std::bit_cast<std::uint64_t>(weight) + 0x5555'5555U) >> 32U;
}

std::string read_body(const std::string& path) {
  io::RawFile file(path);
  const auto refuse = [&](std::string_view cause) {
    fail(ErrorKind::input_output,
         "{}: {}; remove it to start afresh, or choose another name for the checkpoint", path,
         cause);
  };
  if (!file.size() || !file.peek(kCheckpointMark.size()).starts_with(kCheckpointMark))
    refuse("this is no checkpoint, or it is damaged");
  std::string text(*file.size(), '\0');
  text.resize(file.read(text));
  std::string body = text.substr(text.find('\n') + 1);
  if (!text.starts_with(first_line_for(body)))
    refuse("the checkpoint is cut short, damaged, or from a later release");
  return body;
}

nlohmann::json saved_limits(const Options& options) {
  // In the file, 0 stands for no limit on the number of moves, and so -1 for a k of 0.
  const std::int64_t k = options.k == 0 ? -1 : options.k.value_or(0);
  nlohmann::json limits =
      nlohmann::json::array({k, options.target.value_or(0), options.sweeps.value_or(-1)});
  if (options.budget) limits.push_back(*options.budget);
  return limits;
}

bool has_own_terms(const moves::Candidates& candidates) {
  return candidates.are(moves::Question::listed_edges) || candidates.has_costs() ||
         candidates.has_gains() || candidates.has_groups();
}

std::uint64_t hash_terms(const moves::Selection& empty) {
  const moves::Candidates& candidates = empty.candidates();
  std::uint64_t sum = 0;
  for (LocalIndex candidate = 0; candidate < candidates.size() && has_own_terms(candidates);
       ++candidate) {
    sum += empty.room(candidate) *
           graph::mix(graph::mix(candidates.contestant(candidate, 0).key,
                                 std::bit_cast<std::uint64_t>(candidates.cost(candidate))),
                      std::bit_cast<std::uint64_t>(candidates.weight(candidate)) ^
                          candidates.group(candidate));
  }
  return sum;
}

[[noreturn]] void refuse_as_foreign(const std::string& path, std::string_view what) {
  fail(ErrorKind::usage,
       "{}: this checkpoint is of {}; repeat the command that wrote it, or choose another name",
       path, what);
}

std::string_view other_direction(const graph::Graph& graph) {
  return graph.is_directed() ? "the undirected network" : "the network with --directed";
}

// Collective. Whether the graph has the same fingerprint with and without directions.
bool has_only_mutual_arcs(const graph::Graph& graph) {
  if (!graph.is_directed()) return true;
  bool are_mutual = true;
  for (LocalIndex slot = 0; const double opposite : graph.opposite_weights())
    are_mutual = leading_bits(graph.weight(slot++)) == leading_bits(opposite) && are_mutual;
  return graph.comm().all(are_mutual);
}

}  // namespace

// The fingerprints are of the problem as it was resolved, however the options have spelled it.
Checkpoint::Checkpoint(const Options& options, const graph::Labels& labels,
                       const moves::Candidates& candidates, objective::Objective& objective)
    : options_(options), candidates_(candidates), objective_(objective) {
  const parallel::LoggedPhase phase("GwFingerprint");
  const graph::Graph& graph = candidates.graph().graph();
  parallel::on_root(graph.comm(), [&] { io::check_writable(options.checkpoint); });
  std::vector<std::uint64_t> names = labels.hashes_of(graph.keys());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    names[node] = graph::mix(graph.keys()[node], names[node]);
  graph.halo().copy_to_ghosts(names);
  const moves::Selection empty(candidates, {});
  Fingerprints mine{.rules = hash_terms(empty)};
  if (const graph::Circuits* const circuits = candidates.graph().circuits())
    mine.rules += circuits->fingerprint(graph);
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (candidates.graph().role(node) == graph::Role::left_out) continue;
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      mine.graph += graph::mix(3 * names[node] + names[other] + leading_bits(weight));
      mine.weights +=
          graph::mix(3 * names[node] + names[other], std::bit_cast<std::uint64_t>(weight));
    });
    mine.grounding += candidates.graph().is_follower(node) && !candidates.graph().is_pinned(node)
                          ? 0
                          : names[node];
    mine.rules += graph::mix(names[node] + empty.room(node));
    if (const double mass = candidates.graph().mass(node);
        mass != 1 && candidates.graph().is_follower(node))
      mine.rules += graph::mix(names[node], std::bit_cast<std::uint64_t>(mass));
  }
  for (const Fingerprints& part : graph.comm().gather_everywhere(std::vector{mine})) {
    fingerprints_ = {fingerprints_.graph + part.graph, fingerprints_.grounding + part.grounding,
                     fingerprints_.rules + part.rules, fingerprints_.weights + part.weights};
  }
  fingerprints_.weights += std::bit_cast<std::uint64_t>(candidates.rules().weight);
  fingerprints_.rules +=
      graph::mix(leading_bits(candidates.rules().weight),
                 candidates.has_lines() ? 1 + options.max_per_node.value_or(0) : 0) +
      (candidates.are(moves::Question::leaders) ? 1 : 0);
}

// The same on all ranks, and empty if there is no file.
std::string Checkpoint::read_own_body() const {
  const parallel::Comm& comm = candidates_.comm();
  const std::string& path = options_.checkpoint;
  const graph::Graph& graph = candidates_.graph().graph();
  std::string body;
  parallel::on_root(comm, [&] {
    if (std::error_code error; !std::filesystem::exists(path, error)) return;
    const nlohmann::json saved = nlohmann::json::parse(body = read_body(path));
    const auto require = [&](const char* field, const auto& value, std::string_view what) {
      if (saved.at(field) != value) refuse_as_foreign(path, what);
    };
    if (saved.contains("directed"))
      require("directed", graph.is_directed(), other_direction(graph));
    if (const std::string objective = saved.value("objective", Options().objective);
        objective != options_.objective)
      refuse_as_foreign(path, "another objective, " + objective);
    require("graph", fingerprints_.graph, "another graph");
    require("grounding", fingerprints_.grounding, "other grounded nodes");
    require("method", options_.method,
            fmt::format("another method, {}", saved.at("method").get<std::string>()));
    require("rules", fingerprints_.rules,
            "other candidates, limits or masses, another edge weight or gain, or another command");
  });
  comm.broadcast_range(body);
  return body;
}

Checkpoint::Saved Checkpoint::load() const {
  const std::string& path = options_.checkpoint;
  const graph::Graph& graph = candidates_.graph().graph();
  const std::string body = read_own_body();
  if (body.empty()) return {};

  const nlohmann::json saved = nlohmann::json::parse(body);
  std::vector<graph::Key> ends;
  for (const nlohmann::json& step : saved.at("steps"))
    ends.insert(ends.end(), {step.at(0), step.at(1)});
  const std::vector<std::optional<Address>> addresses = graph.locate(ends);
  const auto node = [&](std::size_t end) {
    if (addresses[end]) return graph::Node{ends[end], *addresses[end]};
    fail(ErrorKind::input_output,
         "{}: the checkpoint names a node that the graph lacks; remove it to start afresh", path);
  };
  // Eigenvalues are taken over only if they are proven for these very weights. A file without that
  // fingerprint is of a release that did not prove them all.
  const double epsilon = saved.value("epsilon", Options().epsilon);
  const bool is_accurate = saved.contains("weights") &&
                           saved.at("weights") == fingerprints_.weights &&
                           epsilon <= options_.epsilon;
  moves::Design design{{},
                       saved.at("lambda"),
                       saved.at("sweeps"),
                       saved.at("too_few"),
                       saved.value("reaches_target", false)};
  for (const nlohmann::json& step : saved.at("steps")) {
    const std::size_t first = 2 * design.steps.size();
    moves::Step& restored = design.steps.emplace_back(
        moves::Step{{{}, step.at(3), step.at(4)},
                    moves::move_between(candidates_, node(first), node(first + 1))});
    if (is_accurate && step.at(2) > 0) restored.value = step.at(2).get<double>();
    if (candidates_.are(moves::Question::listed_edges) || candidates_.has_gains())
      restored.move.weight = step.at(5);
    if (has_own_terms(candidates_)) restored.move.cost = step.at(6);
    if (candidates_.has_groups()) restored.move.group = step.at(7);
  }
  const bool has_same_limits =
      saved.contains("limits")
          ? saved.at("limits") == saved_limits(options_)
          : !options_.target && (design.sweeps == 0 || design.size() == options_.k);
  design.reaches_target = design.reaches_target && has_same_limits && is_accurate;
  if (!has_same_limits) {
    design.too_few = 0;
    design.sweeps = std::min<GlobalIndex>(design.sweeps, 1);
  }
  const bool may_be_foreign =
      !saved.contains("directed") && !design.steps.empty() &&
      !confirm_direction(design, epsilon, /*is_solved=*/saved.at("steps").back().at(2) > 0);
  return {std::move(design), has_same_limits, may_be_foreign};
}

// For a file that does not say whether its network was directed. Where all arcs are mutual, only
// new edges between followers make a difference, and then the saved λ tells. It is an upper bound,
// and right to ε if the design is solved. If it is not, a value that is too high leaves a doubt.
bool Checkpoint::confirm_direction(moves::Design& design, double epsilon, bool is_solved) const {
  const graph::Graph& graph = candidates_.graph().graph();
  if (std::ranges::none_of(design.moves(), &moves::Move::is_link) || !has_only_mutual_arcs(graph))
    return true;
  objective_.assign(design.changes());
  const auto [value, error] = objective_.final_bracket();
  const double saved = std::exchange(design.value, value);
  const bool is_too_high = saved > design.value * (1 + epsilon + error);
  if (saved * (1 + 2 * error) < design.value || (is_too_high && is_solved))
    refuse_as_foreign(options_.checkpoint,
                      fmt::format("{}, as its λ shows", other_direction(graph)));
  return !is_too_high;
}

void Checkpoint::save(const moves::Design& design) const {
  const parallel::LoggedPhase phase("GwCheckpoint");
  const std::vector<std::array<graph::Key, 2>> edges = moves::edges_of(candidates_, design.moves());
  parallel::on_root(candidates_.comm(), [&] {
    nlohmann::json steps = nlohmann::json::array();
    for (const moves::Step& step : design.steps) {
      const auto [source, target] = edges[steps.size()];
      steps.push_back({source, target, step.value.value_or(0), step.iterations, step.seconds});
      if (has_own_terms(candidates_))
        steps.back().insert(steps.back().end(), {step.move.weight, step.move.cost});
      if (candidates_.has_groups()) steps.back().push_back(step.move.group);
    }
    const nlohmann::json saved = {{"graph", fingerprints_.graph},
                                  {"grounding", fingerprints_.grounding},
                                  {"rules", fingerprints_.rules},
                                  {"weights", fingerprints_.weights},
                                  {"directed", candidates_.graph().graph().is_directed()},
                                  {"objective", options_.objective},
                                  {"method", options_.method},
                                  {"limits", saved_limits(options_)},
                                  {"epsilon", options_.epsilon},
                                  {"reaches_target", design.reaches_target},
                                  {"lambda", design.value},
                                  {"sweeps", design.sweeps},
                                  {"too_few", design.too_few},
                                  {"steps", std::move(steps)}};
    const std::string body = saved.dump() + '\n';
    io::write_atomically(options_.checkpoint, first_line_for(body) + body);
  });
}

}  // namespace groundwire::detail
