#include "io/result_json.hpp"

#include <nlohmann/json.hpp>

#include "io/input_json.hpp"

namespace groundwire::io {
namespace {

// Fields may be added within a version, but never renamed, removed or given another meaning.
constexpr int kFormatVersion = 1;

template <class T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json(nullptr);
}

Json or_null(const std::string& text) { return text.empty() ? Json(nullptr) : Json(text); }

Json to_json(const Result::Settings& settings) {
  const Options& options = settings.options;
  const Grounding& grounding = settings.grounding;
  return {{"graph", or_null(settings.graph)},
          {"k", options.k},
          {"method", options.method},
          {"epsilon", options.epsilon},
          {"eigensolver", options.eigensolver},
          {"preconditioner", options.preconditioner},
          {"condense", options.condense},
          {"largest_component", options.largest_component},
          {"grounded", grounding.labels.empty() ? Json(nullptr) : Json(grounding.labels)},
          {"grounded_file", or_null(grounding.file)},
          {"random_grounded", or_null(grounding.random_count)},
          {"seed", grounding.seed},
          {"edges", or_null(options.edges.file)},
          {"petsc_options", settings.petsc_options}};
}

Json to_json(const std::vector<AddedEdge>& edges) {
  Json list = Json::array();
  for (const AddedEdge& edge : edges) {
    list.push_back({{"source", edge.source},
                    {"target", edge.target},
                    {"weight", edge.weight},
                    {"lambda", edge.lambda},
                    {"iterations", edge.iterations},
                    {"seconds", edge.seconds}});
  }
  return list;
}

// JSON must be UTF-8, whatever bytes the labels have.
std::string dump(const Json& document) {
  return document.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace

std::string format_json(const Result& result) {
  return dump({
      {"format_version", kFormatVersion},
      {"version", GROUNDWIRE_VERSION},
      {"method", result.method},
      {"ranks", result.ranks},
      {"settings", to_json(result.settings)},
      {"input", io::to_json(result.input)},
      {"graph", {{"nodes", result.nodes}, {"edges", result.edges}}},
      {"grounded", result.grounded},
      {"lambda_initial", result.lambda_initial},
      {"lambda_final", result.lambda_final},
      {"lambda_lower", or_null(result.lambda_lower)},
      {"upper_bound", or_null(result.upper_bound)},
      {"added", to_json(result.added)},
      {"cancelled", result.cancelled},
      {"iterations", result.iterations},
      {"core_nodes", result.core_nodes},
      {"imbalance", result.imbalance},
      {"resumed_edges", result.resumed_edges},
      {"seconds",
       {{"read", result.seconds.read},
        {"setup", result.seconds.setup},
        {"select", result.seconds.select},
        {"total", result.seconds.total}}},
      {"peak_memory_mib",
       {{"max", result.peak_memory_mib.max}, {"sum", result.peak_memory_mib.sum}}},
  });
}

std::string format_json(const NetworkInfo& info) {
  return dump({{"format_version", kFormatVersion},
               {"nodes", info.nodes},
               {"edges", info.edges},
               {"components", info.components},
               {"largest_component", info.largest_component},
               {"input", to_json(info.input)}});
}

}  // namespace groundwire::io
