#include "run/lists.hpp"

#include <algorithm>
#include <iterator>

namespace groundwire::detail {
namespace {

std::vector<io::ListedLabel> list_labels(const parallel::Comm& comm, const GivenNodes& given) {
  std::vector<io::ListedLabel> listed;
  for (const std::string& label : given.labels) listed.push_back({label, {}});
  if (!given.file.empty())
    std::ranges::move(io::read_label_file(comm, given.file), std::back_inserter(listed));
  return listed;
}

std::vector<io::ListedEdge> list_edges(const parallel::Comm& comm, const GivenEdges& given,
                                       double default_weight) {
  std::vector<io::ListedEdge> listed;
  for (const GivenEdges::Item& item : given.list) {
    listed.push_back({item.source, item.target, item.weight.value_or(default_weight),
                      fmt::format("edge {}: ", listed.size() + 1)});
  }
  if (!given.file.empty())
    std::ranges::move(io::read_edge_file(comm, given.file, default_weight),
                      std::back_inserter(listed));
  return listed;
}

}  // namespace

Lists read_lists(const parallel::Comm& comm, const Grounding& grounding, const Options& options,
                 double default_weight) {
  Lists lists{list_labels(comm, {grounding.labels, grounding.file}),
              list_labels(comm, options.candidates.value_or(GivenNodes{})),
              list_edges(comm, options.edges, default_weight)};
  if (options.candidates && lists.candidates.empty())
    fail(ErrorKind::usage,
         "the list of candidates is empty; list some, or leave it unset to allow all followers");
  return lists;
}

}  // namespace groundwire::detail
