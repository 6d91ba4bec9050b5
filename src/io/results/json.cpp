#include "io/results/json.hpp"

#include <nlohmann/json.hpp>

#include "groundwire/detail/measure.hpp"

namespace groundwire::io {
namespace {

using Json = nlohmann::ordered_json;

// Fields may be added within a version, but never renamed, removed or given another meaning.
constexpr int kFormatVersion = 1;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json(nullptr);
}

Json or_null(const std::string& text) { return text.empty() ? Json(nullptr) : Json(text); }

template <class T>
Json or_null(const std::vector<T>& items) {
  return items.empty() ? Json(nullptr) : Json(items);
}

// The name of a step's value. An infinite trace is null, as JSON has no other word for it.
const char* field_of(const auto& step) { return step.trace ? "trace" : "lambda"; }

// Documents without costs have no such field.
Json with_cost(Json item, const std::optional<double>& cost) {
  if (cost) item["cost"] = *cost;
  return item;
}

Json with_text(Json item, const char* field, const std::string& text) {
  if (!text.empty()) item[field] = text;
  return item;
}

Json to_json(const std::vector<GivenEdges::Item>& edges) {
  Json list;
  for (const GivenEdges::Item& edge : edges) {
    list.push_back(with_cost(
        {{"source", edge.source}, {"target", edge.target}, {"weight", or_null(edge.weight)}},
        edge.cost));
    list.back() = with_text(with_text(list.back(), "group", edge.group), "name", edge.name);
  }
  return list;
}

Json to_json(const std::vector<GivenCoordinates::Item>& items) {
  Json list;
  for (const auto& [node, x, y] : items) list.push_back({{"node", node}, {"x", x}, {"y", y}});
  return list;
}

Json to_json(const std::vector<GivenMasses::Item>& items) {
  Json list;
  for (const auto& [node, mass] : items) list.push_back({{"node", node}, {"mass", mass}});
  return list;
}

Json to_json(const InputCounts& input) {
  return {{"self_loops", input.self_loops},
          {"merged_edges", input.merged_edges},
          {"dropped_nodes", input.dropped_nodes},
          {"symmetrised_edges", input.symmetrised_edges},
          {"ignored_weights", input.ignored_weights},
          {"zero_entries", input.zero_entries},
          {"missing_weights", input.missing_weights},
          {"skipped_lines", input.skipped_lines},
          {"notes", input.notes}};
}

Json to_json(const ReadOptions& reading) {
  return {{"weighted", reading.weighted || reading.invert_weights || !reading.weight.empty()},
          {"invert_weights", reading.invert_weights},
          {"format", or_null(reading.format)},
          {"header", or_null(reading.header)},
          {"labels", reading.labels},
          {"columns", or_null(reading.columns)},
          {"weight", or_null(reading.weight)},
          {"repeats", or_null(reading.repeats)},
          {"absolute_weights", reading.absolute_weights},
          {"comments", or_null(reading.comments)},
          {"encoding", or_null(reading.encoding)},
          {"directed", reading.directed},
          {"reverse", reading.reverse},
          {"unweighted", reading.unweighted},
          {"undirected", reading.undirected},
          {"diagonal", reading.diagonal},
          {"loop_closures", reading.loop_closures}};
}

Json to_json(const Result::Settings& settings) {
  const Options& options = settings.options;
  const Grounding& grounding = settings.grounding;
  const GivenEdges no_edges;
  const GivenEdges& lines = options.candidate_edges ? *options.candidate_edges : no_edges;
  const GivenNodes candidates = options.candidates.value_or(GivenNodes{});
  const GivenEdges& circuits = options.outage_edges ? *options.outage_edges : no_edges;
  const GivenMasses no_masses;
  const GivenMasses& masses = options.masses ? *options.masses : no_masses;
  Json fields = {{"graph", or_null(settings.graph)},
                 {"k", or_null(options.k)},
                 {"method", options.method},
                 {"epsilon", options.epsilon},
                 {"eigensolver", options.eigensolver},
                 {"preconditioner", options.preconditioner},
                 {"condense", options.condense},
                 {"largest_component", options.largest_component},
                 {"grounded", or_null(grounding.labels)},
                 {"grounded_file", or_null(grounding.file)},
                 {"random_grounded", or_null(grounding.random_count)},
                 {"grounded_generators", grounding.generators},
                 {"seed", grounding.seed},
                 {"edges", or_null(options.edges.file)},
                 {"listed_edges", to_json(options.edges.list)},
                 {"remove", or_null(options.remove.file)},
                 {"listed_removals", to_json(options.remove.list)},
                 {"candidates", or_null(candidates.file)},
                 {"listed_candidates", or_null(candidates.labels)},
                 {"listed_candidate_costs", or_null(candidates.costs)},
                 {"listed_candidate_gains", or_null(candidates.gains)},
                 {"listed_candidate_groups", or_null(candidates.groups)},
                 {"listed_candidate_names", or_null(candidates.names)},
                 {"candidate_edges", or_null(lines.file)},
                 {"listed_candidate_edges", to_json(lines.list)},
                 {"budget", or_null(options.budget)},
                 {"all_components", options.all_components},
                 {"reached_only", options.reached_only},
                 {"list_weight", or_null(options.list_weight)},
                 {"cost", or_null(options.cost)},
                 {"gain", or_null(options.gain)},
                 {"sources", options.sources},
                 {"coordinates", or_null(options.coordinates.file)},
                 {"listed_coordinates", to_json(options.coordinates.list)},
                 {"listed_in_degrees", options.coordinates.are_degrees},
                 {"max_per_node", or_null(options.max_per_node)},
                 {"edge_weight", options.edge_weight},
                 {"target", or_null(options.target)},
                 {"any_edge", options.any_edge},
                 {"sweeps", or_null(options.sweeps)},
                 {"certify", options.certify},
                 {"checkpoint", or_null(options.checkpoint)},
                 {"objective", options.objective},
                 {"masses", or_null(masses.file)},
                 {"listed_masses", to_json(masses.list)},
                 {"other_masses", or_null(options.other_masses)},
                 {"outage_edges", or_null(circuits.file)},
                 {"listed_outage_edges", to_json(circuits.list)},
                 {"worst", or_null(options.worst)},
                 {"frontier", or_null(options.frontier)},
                 {"explain", options.explain},
                 {"title", or_null(options.title)},
                 {"petsc_options", settings.petsc_options}};
  fields.update(to_json(settings.reading));
  return fields;
}

Json to_json(const std::optional<Guarantee>& guarantee) {
  if (!guarantee) return nullptr;
  return {{"lambda_2", guarantee->lambda_2},
          {"gamma", guarantee->gamma},
          {"alpha", guarantee->alpha},
          {"ratio", guarantee->ratio}};
}

Json with_name_and_worth(Json item, const auto& step) {
  if (step.lambda_without) item["lambda_without"] = *step.lambda_without;
  if (step.trace_without) item["trace_without"] = *step.trace_without;
  return with_text(std::move(item), "name", step.name);
}

Json to_json(const std::vector<AddedEdge>& edges) {
  Json list = Json::array();
  for (const AddedEdge& edge : edges) {
    list.push_back(with_cost({{"source", edge.source},
                              {"target", edge.target},
                              {"weight", edge.weight},
                              {field_of(edge), detail::value_of(edge)},
                              {"iterations", edge.iterations},
                              {"seconds", edge.seconds}},
                             edge.cost));
    list.back() = with_name_and_worth(list.back(), edge);
  }
  return list;
}

Json to_json(const std::vector<Leader>& leaders) {
  Json list = Json::array();
  for (const Leader& leader : leaders) {
    list.push_back(with_cost({{"node", leader.node},
                              {field_of(leader), detail::value_of(leader)},
                              {"iterations", leader.iterations},
                              {"seconds", leader.seconds}},
                             leader.cost));
    list.back() = with_name_and_worth(list.back(), leader);
    if (leader.gain) list.back()["gain"] = *leader.gain;
  }
  return list;
}

Json to_json(const Outage& outage) {
  return {{"source", outage.source},
          {"target", outage.target},
          {"weight", outage.weight},
          {"lambda", outage.lambda},
          {"cut_off", outage.cut_off}};
}

Json to_json(const std::vector<Outage>& outages) {
  Json list = Json::array();
  for (const Outage& outage : outages) list.push_back(to_json(outage));
  return list;
}

void add_outages(const Result& result, Json& document) {
  if (!result.lambda_intact) return;
  document["lambda_intact"] = *result.lambda_intact;
  if (const std::optional<OutageRanking>& ranking = result.outages) {
    document.update({{"outages", to_json(ranking->worst)},
                     {"bridges", ranking->bridges},
                     {"largest_cuts", to_json(ranking->largest_cuts)},
                     {"proven", ranking->proven}});
  } else {
    document["worst_outage"] = result.worst_outage ? to_json(*result.worst_outage) : Json();
  }
}

Json frontier_of(const Result& result) {
  const detail::Measure& measure = detail::measure_of(result);
  Json list = Json::array();
  for (const FrontierPoint& point : result.frontier) {
    list.push_back({{"limit", point.limit},
                    {measure.field, detail::value_of(point)},
                    {"cost", point.cost},
                    {measure.bound_field(), or_null(detail::bound_of(point))},
                    point.leaders ? Json{"leaders", to_json(*point.leaders)}
                                  : Json{"added", to_json(point.added)}});
  }
  return list;
}

// JSON must be UTF-8, whatever bytes the labels have.
std::string dump(const Json& document) {
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

Json to_json(const Result& result) {
  const detail::Measure& measure = detail::measure_of(result);
  const std::string field(measure.field);
  Json document = {
      {"format_version", kFormatVersion},
      {"version", GROUNDWIRE_VERSION},
      {"method", result.method},
      {"objective", result.objective},
      {"ranks", result.ranks},
      {"settings", to_json(result.settings)},
      {"input", to_json(result.input)},
      {"graph", {{"nodes", result.nodes}, {"edges", result.edges}}},
      {"grounded", result.grounded},
      {field + "_initial", detail::initial_of(result)},
      {field + "_final", detail::final_of(result)},
      {"caveats", result.caveats},
      {"lambda_lower", or_null(result.lambda_lower)},
      {measure.bound_field(), or_null(detail::bound_of(result))},
      {"target_reached", or_null(result.target_reached)},
      {"least_edges", or_null(result.least_edges)},
      {"sampled", result.sampled_sources.has_value()},
      {"sampled_sources", or_null(result.sampled_sources)},
      result.leaders ? Json{"leaders", to_json(*result.leaders)}
                     : Json{"added", to_json(result.added)},
      {"cancelled", result.cancelled},
      {"unsolved_edges", result.unsolved_edges},
      {"confirmed_to", result.confirmed_to},
      {"iterations", result.iterations},
      {"core_nodes", result.core_nodes},
      {"imbalance", result.imbalance},
      {"resumed_edges", result.resumed_edges},
      {"seconds",
       {{"read", result.seconds.read},
        {"setup", result.seconds.setup},
        {"select", result.seconds.select},
        {"certify", result.seconds.certify},
        {"total", result.seconds.total}}},
      {"peak_memory_mib",
       {{"max", result.peak_memory_mib.max}, {"sum", result.peak_memory_mib.sum}}},
  };
  if (result.settings.options.frontier) document["frontier"] = frontier_of(result);
  if (!result.node_names.empty()) document["node_names"] = result.node_names;
  if (measure.is_lowered) document.erase("lambda_lower");
  add_outages(result, document);
  if (result.removed) document["removed"] = to_json(*result.removed);
  if (!result.guarantee_note.empty())
    document.update(
        {{"guarantee", to_json(result.guarantee)}, {"guarantee_note", result.guarantee_note}});
  return with_cost(std::move(document), result.cost);
}

}  // namespace

std::string format_json(const Result& result) { return dump(to_json(result)); }

std::string format_json(const Comparison& comparison) {
  Json document = {
      {"format_version", kFormatVersion},
      {"results", Json::array()},
      {"left_out", Json::array()},
      {"cancelled", comparison.cancelled},
      {"caveats",
       comparison.runs.empty() ? Json::array() : Json(comparison.runs.front().result.caveats)}};
  for (const Comparison::Run& run : comparison.runs) {
    Json& result = document["results"].emplace_back(to_json(run.result));
    result.update({{"trial", run.trial}, {"curve", Json::array()}});
    for (const Comparison::Point& point : run.curve)
      result["curve"].push_back(
          with_cost({{"k", point.k}, {field_of(point), detail::value_of(point)}}, point.cost));
  }
  for (const Comparison::LeftOut& method : comparison.left_out)
    document["left_out"].push_back({{"method", method.method}, {"reason", method.reason}});
  return dump(document);
}

std::string format_json(const NetworkInfo& info) {
  return dump({{"format_version", kFormatVersion},
               {"nodes", info.nodes},
               {"edges", info.edges},
               {"components", info.components},
               {"largest_component", info.largest_component},
               {"input", to_json(info.input)},
               {"caveats", Json::array()},
               {"questions", info.questions}});
}

}  // namespace groundwire::io
