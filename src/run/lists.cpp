#include "run/lists.hpp"

#include <algorithm>
#include <iterator>

#include "run/resolve.hpp"
#include "run/state.hpp"

namespace groundwire::detail {
namespace {

std::vector<io::ListedLabel> list_labels(io::ListReader& reader, const GivenNodes& given) {
  std::vector<io::ListedLabel> listed;
  for (const std::string& label : given.labels) listed.push_back({label, {}});
  if (!given.file.empty())
    std::ranges::move(reader.read_labels(given.file), std::back_inserter(listed));
  return listed;
}

std::vector<io::ListedEdge> list_edges(io::ListReader& reader, const GivenEdges& given,
                                       double default_weight) {
  std::vector<io::ListedEdge> listed;
  for (const GivenEdges::Item& item : given.list) {
    listed.push_back({item.source, item.target, item.weight.value_or(default_weight),
                      fmt::format("edge {}: ", listed.size() + 1)});
  }
  if (!given.file.empty())
    std::ranges::move(reader.read_edges(given.file, default_weight), std::back_inserter(listed));
  return listed;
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
  Lists lists{
      list_labels(reader, {grounding.generators ? generators_of(reader.origin) : grounding.labels,
                           grounding.file}),
      list_labels(reader, options.candidates.value_or(GivenNodes{})),
      list_edges(reader, options.edges, default_weight), reader.remarks};
  if (options.candidates && lists.candidates.empty())
    fail(ErrorKind::usage,
         "the list of candidates is empty; list some, or leave it unset to allow all followers");
  if (auto note = note_existing_edges(state.network, lists.edges))
    lists.remarks.notes.push_back(*note);
  return lists;
}

}  // namespace groundwire::detail
