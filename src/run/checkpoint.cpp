// Version 1: the line "groundwire checkpoint 1 CHECKSUM", and then a JSON document, of whose bytes
// the checksum is graph::hash_text. Nodes go by their keys, which follow from the graph's labels.
#include "run/checkpoint.hpp"

#include <bit>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "graph/hash.hpp"
#include "io/byte_stream.hpp"
#include "io/output_file.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

constexpr std::string_view kCheckpointMark = "groundwire checkpoint ";
constexpr double kWorkPerSaving = 100;

std::string first_line_for(std::string_view body) {
  return fmt::format("{}1 {:016x}\n", kCheckpointMark, graph::hash_text(body));
}

// Weights that were added up in another order differ in their last bits.
std::uint64_t leading_bits(double weight) {
  return (std::bit_cast<std::uint64_t>(weight) + 0x5555'5555U) >> 32U;
}

std::string read_body(const std::string& path) {
  RawFile file(path);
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

}  // namespace

Checkpoint::Checkpoint(std::string path, const graph::Labels& labels, const select::Task& task,
                       std::string method)
    : path_(std::move(path)),
      graph_(task.graph()),
      method_(std::move(method)),
      weight_(task.candidates.weight()) {
  const parallel::LoggedPhase phase("GwFingerprint");
  const graph::Graph& graph = graph_.graph();
  parallel::on_root(graph.comm(), [&] { check_writable(path_); });
  std::vector<std::uint64_t> names = labels.hashes_of(graph.keys());
  for (LocalIndex node = 0; node < graph.owned(); ++node)
    names[node] = graph::mix(graph.keys()[node], names[node]);
  graph.halo().copy_to_ghosts(names);
  Fingerprints mine;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (graph_.role(node) == graph::Role::left_out) continue;
    graph.for_each_edge(node, [&](LocalIndex other, double weight) {
      mine.graph += graph::mix(3 * names[node] + names[other] + leading_bits(weight));
    });
    mine.grounding += graph_.is_follower(node) ? 0 : names[node];
    mine.rules += graph::mix(names[node] + task.candidates.room(node));
  }
  for (const Fingerprints& part : graph.comm().gather(std::vector{mine})) {
    fingerprints_ = {fingerprints_.graph + part.graph, fingerprints_.grounding + part.grounding,
                     fingerprints_.rules + part.rules};
  }
  fingerprints_.rules +=
      graph::mix(leading_bits(weight_),
                 task.any_edge ? 1 + task.candidates.rules().max_per_node.value_or(0) : 0);
}

select::Draft Checkpoint::load() const {
  const parallel::Comm& comm = graph_.comm();
  select::Draft draft;
  std::vector<graph::Key> ends;
  parallel::on_root(comm, [&] {
    if (std::error_code error; !std::filesystem::exists(path_, error)) return;
    const nlohmann::json saved = nlohmann::json::parse(read_body(path_));
    const auto require = [&](const char* field, const auto& value, std::string_view what) {
      if (saved.at(field) == value) return;
      fail(ErrorKind::usage,
           "{}: this checkpoint is of {}; repeat the command that wrote it, or choose another name",
           path_, what);
    };
    require("graph", fingerprints_.graph, "another graph");
    require("grounding", fingerprints_.grounding, "other grounded nodes");
    require("method", method_,
            fmt::format("another method, {}", saved.at("method").get<std::string>()));
    require("rules", fingerprints_.rules, "other candidates, limits or another edge weight");
    draft = {{}, saved.at("lambda"), saved.at("sweeps"), saved.at("too_few")};
    for (const nlohmann::json& step : saved.at("steps")) {
      draft.steps.push_back(
          {{{step.at(0), {}}, {step.at(1), {}}, weight_}, step.at(2), step.at(3), step.at(4)});
    }
  });
  comm.broadcast_range(draft.steps);
  draft = {std::move(draft.steps), comm.broadcast(draft.lambda), comm.broadcast(draft.sweeps),
           comm.broadcast(draft.too_few)};
  for (const select::Step& step : draft.steps)
    ends.insert(ends.end(), {step.edge.source.key, step.edge.target.key});
  const std::vector<std::optional<Address>> addresses = graph_.graph().locate(ends);
  for (std::size_t end = 0; end < ends.size(); ++end) {
    if (!addresses[end])
      fail(ErrorKind::input_output,
           "{}: the checkpoint names a node that the graph lacks; remove it to start afresh",
           path_);
    graph::NewEdge& edge = draft.steps[end / 2].edge;
    (end % 2 == 0 ? edge.source : edge.target).address = *addresses[end];
  }
  return draft;
}

void Checkpoint::save(const select::Draft& draft) {
  const parallel::LoggedPhase phase("GwCheckpoint");
  const parallel::Stopwatch saving;
  parallel::on_root(graph_.comm(), [&] {
    nlohmann::json steps = nlohmann::json::array();
    for (const select::Step& step : draft.steps)
      steps.push_back(
          {step.edge.source.key, step.edge.target.key, step.lambda, step.iterations, step.seconds});
    const nlohmann::json saved = {
        {"graph", fingerprints_.graph}, {"grounding", fingerprints_.grounding},
        {"rules", fingerprints_.rules}, {"method", method_},
        {"lambda", draft.lambda},       {"sweeps", draft.sweeps},
        {"too_few", draft.too_few},     {"steps", std::move(steps)}};
    const std::string body = saved.dump() + '\n';
    write_atomically(path_, first_line_for(body) + body);
  });
  saving_seconds_ = saving.seconds();
  since_saving_ = {};
}

void Checkpoint::save_if_due(const select::Draft& draft) {
  if (graph_.comm().broadcast(since_saving_.seconds() >= kWorkPerSaving * saving_seconds_))
    save(draft);
}

}  // namespace groundwire::io
