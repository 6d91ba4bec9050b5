// What the calls do for a g2o file whose loop closures are the candidates.
#include "api/call.hpp"
#include "groundwire/detail/files.hpp"
#include "groundwire/output.hpp"
#include "io/file_names.hpp"
#include "io/formats/g2o.hpp"
#include "run/state.hpp"

namespace groundwire {
namespace {

bool has_rows(const GivenEdges& edges) {
  return !edges.list.empty() || !edges.file.empty() || edges.frame;
}

}  // namespace

Options detail::with_loop_closures(Call call, const ReadOptions& reading, Options options,
                                   const ComparisonPlan& plan) {
  const bool chooses_edges = call == Call::solve || (call == Call::compare && !plan.leaders);
  if (!reading.loop_closures || !chooses_edges) return options;
  for (const auto& [option, is_set] :
       {std::pair{"--candidate-edges", has_rows(options.candidate_edges.value_or(GivenEdges()))},
        {"--candidates", options.candidates.has_value()},
        {"--any-edge", options.any_edge}}) {
    if (is_set)
      fail(ErrorKind::usage, "--loop-closures names all that may be added; leave {} out", option);
  }
  options.candidate_edges.emplace();
  return options;
}

bool detail::is_named_g2o(const std::string& path) { return io::extension_of(path) == ".g2o"; }

void detail::check_g2o_output(Call call, const ReadOptions& reading, const Options& options) {
  if (call != Call::solve || !reading.loop_closures) {
    fail(
        ErrorKind::usage,
        "a g2o file is written by solve with --loop-closures, as the input without those that were "
        "not chosen; say that, or name a CSV file");
  }
  if (has_rows(options.edges)) {
    fail(ErrorKind::usage,
         "the edges of --edges have no measurements, so a g2o file cannot hold them; name a CSV "
         "file");
  }
}

void write_g2o(const Network& network, const std::string& path, const Result& result) {
  const parallel::Comm& comm = detail::Access::comm(network);
  const detail::NetworkState& state = detail::Access::state(network);
  detail::guarded(comm, [&] {
    const Options& options = result.settings.options;
    detail::check_g2o_output(options.candidate_edges ? detail::Call::solve : detail::Call::evaluate,
                             state.reading, options);
    if (!state.poses) fail(ErrorKind::usage, "the network is from no g2o file");
    io::write_g2o(comm, path, *state.poses, result.added);
  });
}

}  // namespace groundwire
