#include "run/lists.hpp"

#include "io/table/coordinates.hpp"
#include "run/resolve.hpp"
#include "run/state.hpp"

namespace groundwire::detail {
namespace {

void check_candidates(const io::ListShare& list, bool has_budget, io::ListReader& reader) {
  if (reader.comm.any(list.fault.has_value())) return;
  const std::int64_t rows = reader.comm.sum(std::ssize(list.rows));
  const std::int64_t priced = reader.comm.sum(list.priced_rows);
  const std::string place = list.file.empty() ? "" : list.file + ": ";
  if (rows == 0) {
    fail(ErrorKind::usage,
         "{}the list of {} is empty; list some, or leave it unset to allow all followers", place,
         list.width() == 1 ? "candidates" : "candidate edges");
  }
  if (priced == rows || (priced == 0 && !has_budget)) return;
  reader.remarks.notes.push_back(fmt::format(
      "{}{} of the {} candidates have no cost, and so cost 1 each", place, rows - priced, rows));
}

void note_idle_looks(const Options& options, bool has_coordinates,
                     std::vector<std::string>& notes) {
  const bool is_nearest = options.sources == "nearest";
  if (is_nearest && options.candidate_edges)
    notes.emplace_back("--sources has no effect, since listed edges have their own ends");
  if (has_coordinates && !is_nearest && !options.keep_drawing && !options.keep_export)
    notes.emplace_back(
        "--coordinates has no effect without --report, --export or --sources nearest");
}

const std::vector<std::string>& generators_of(const graph::Origin& origin) {
  if (origin.generators && !origin.generators->empty()) return *origin.generators;
  fail(ErrorKind::usage,
       "--grounded-generators needs a MATPOWER case with a generator in service, but {}; name the "
       "nodes with --grounded",
       origin.generators ? "this one has none" : "the network has another format");
}

}  // namespace

Lists read_lists(const Network& network, const Grounding& grounding, const Options& options,
                 double default_weight) {
  const NetworkState& state = Access::state(network);
  io::ListReader reader{Access::comm(network), state.reading, state.network.origin};
  const GivenNodes grounded{grounding.generators ? generators_of(reader.origin) : grounding.labels,
                            grounding.file};
  Lists lists{.grounded = gather_labels(reader.comm, reader.read_nodes(grounded)),
              .edges = gather_edges(reader.comm, reader.read_edges(options.edges, default_weight)),
              .network = &state.network.graph};
  if (options.candidates) {
    lists.candidates =
        reader.read_nodes(*options.candidates, options.budget ? io::Costs::read : io::Costs::noted);
    check_candidates(*lists.candidates, options.budget.has_value(), reader);
  }
  if (options.candidate_edges) {
    lists.candidate_edges =
        reader.read_edges(*options.candidate_edges, options.edge_weight, io::Costs::read);
    check_candidates(*lists.candidate_edges, options.budget.has_value(), reader);
  }
  if (!options.remove.file.empty() || !options.remove.list.empty())
    lists.removed = gather_edges(reader.comm, reader.read_edges(options.remove));
  if (!options.coordinates.file.empty() || !options.coordinates.list.empty()) {
    lists.coordinates = std::make_shared<graph::Coordinates>(io::read_coordinates(
        state.network, options.coordinates, state.reading, reader.remarks.notes));
  }
  note_idle_looks(options, lists.coordinates != nullptr, reader.remarks.notes);
  lists.remarks = reader.remarks;
  if (auto note = note_existing_edges(state.network, lists.edges))
    lists.remarks.notes.push_back(*note);
  return lists;
}

}  // namespace groundwire::detail
