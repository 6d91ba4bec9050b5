#include "run/lists.hpp"

#include "io/formats/g2o.hpp"
#include "io/text/lines.hpp"
#include "run/choices.hpp"
#include "run/resolve.hpp"
#include "run/state.hpp"

namespace groundwire::detail {
namespace {

void check_candidates(const io::ListShare& list, bool are_costs_needed, io::ListReader& reader) {
  if (reader.comm.any(list.fault.has_value())) return;
  const std::int64_t rows = reader.comm.sum(std::ssize(list.rows));
  const std::int64_t priced = reader.comm.sum(list.priced_rows);
  const std::string place = list.file.empty() ? "" : list.file + ": ";
  if (rows == 0) {
    fail(ErrorKind::usage,
         "{}the list of {} is empty; list some, or leave it unset to allow all followers", place,
         list.width() == 1 ? "candidates" : "candidate edges");
  }
  if (const std::int64_t gains = reader.comm.sum(list.rows_with_gains); gains > 0 && gains < rows) {
    fail(ErrorKind::input_output, "{}{} of the {} candidates have no gain; give each one", place,
         rows - gains, rows);
  }
  if (priced == rows || (priced == 0 && !are_costs_needed)) return;
  if (priced > 0 && are_costs_needed) {
    fail(ErrorKind::input_output, "{}{} of the {} candidates have no cost; give each one", place,
         rows - priced, rows);
  }
  reader.notes.push_back(fmt::format("{}{} of the {} candidates have no cost, and so cost 1 each",
                                     place, rows - priced, rows));
}

bool needs_coordinates(const Options& options) {
  return options.sources == "nearest" || options.keep_drawing || options.keep_export;
}

void note_idle_looks(const Options& options, bool has_coordinates,
                     std::vector<std::string>& notes) {
  const bool is_nearest = sources_of(options) == Sources::nearest;
  if (is_nearest && options.candidate_edges)
    notes.emplace_back("--sources has no effect, since listed edges have their own ends");
  if (has_coordinates && !needs_coordinates(options))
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

template <class Given>
bool is_given(const Given& given) {
  return !given.file.empty() || !given.list.empty() || given.frame;
}

void read_candidates(const NetworkState& state, const Options& options, io::ListReader& reader,
                     Lists& lists) {
  const bool are_costs_needed = options.budget || options.target;
  if (options.candidates) {
    lists.candidates = reader.read_nodes(*options.candidates,
                                         are_costs_needed ? io::Costs::needed : io::Costs::noted);
    check_candidates(*lists.candidates, options.budget.has_value(), reader);
  }
  if (options.candidate_edges && state.reading.loop_closures) {
    lists.candidate_edges = state.poses->closures;
    if (reader.comm.all(state.poses->closures.rows.empty())) {
      fail(ErrorKind::usage,
           "{}: no edge joins poses whose numbers differ by more than 1, so there "
           "is no loop closure to choose",
           state.poses->closures.file);
    }
  } else if (options.candidate_edges) {
    lists.candidate_edges =
        reader.read_edges(*options.candidate_edges, options.edge_weight,
                          are_costs_needed ? io::Costs::needed : io::Costs::read);
    check_candidates(*lists.candidate_edges, options.budget.has_value(), reader);
  }
}

}  // namespace

Lists read_lists(const Network& network, const Grounding& grounding, const Options& options,
                 double default_weight) {
  const NetworkState& state = Access::state(network);
  io::ListReader reader{Access::comm(network), state.reading, state.network.origin,
                        options.list_weight, options.cost};
  Lists lists{.network = &state.network.graph};
  io::unless_asking(reader.origin.questions, [&] {
    const GivenNodes grounded{
        grounding.generators ? generators_of(reader.origin) : grounding.labels,
        grounding.file,
        {},
        grounding.frame};
    lists.grounded = gather_labels(reader.comm, reader.read_nodes(grounded));
    lists.edges = gather_edges(reader.comm, reader.read_edges(options.edges, default_weight));
    read_candidates(state, options, reader, lists);
    const auto read_circuits = [&](const GivenEdges& given) {
      return gather_edges(reader.comm, reader.read_edges(given, linalg::kInfinity));
    };
    if (is_given(options.remove)) lists.removed = read_circuits(options.remove);
    if (options.outage_edges) lists.outage_edges = read_circuits(*options.outage_edges);
    if (options.masses) {
      lists.masses = std::make_shared<graph::Directory<double>>(
          reader.read_masses(*options.masses, options.other_masses.has_value(), state.network));
    }
    if (is_given(options.coordinates)) {
      lists.coordinates = std::make_shared<graph::Coordinates>(
          reader.read_coordinates(options.coordinates, state.network));
    } else if (state.poses && needs_coordinates(options) &&
               reader.comm.any(!state.poses->positions.rows.empty())) {
      lists.coordinates = std::make_shared<graph::Coordinates>(
          reader.index_coordinates(state.poses->positions, /*are_degrees=*/false, state.network));
    }
  });
  for (const std::string& name : reader.unused_names) {
    if (name.empty() || name == "none") continue;
    fail(ErrorKind::usage, "{} names {}, but no list that could use it has such a column",
         name == options.cost ? "--cost" : "--list-weight", io::excerpt(name));
  }
  note_idle_looks(options, lists.coordinates != nullptr, reader.notes);
  if (auto note = note_existing_edges(state.network, lists.edges)) reader.notes.push_back(*note);
  lists.notes = std::move(reader.notes);
  lists.questions = std::move(reader.origin.questions);
  return lists;
}

}  // namespace groundwire::detail
