#include "groundwire/detail/arrays.hpp"

#include <fmt/ranges.h>

#include <utility>

#include "api/call.hpp"
#include "groundwire/detail/frame.hpp"
#include "io/entries.hpp"
#include "io/formats/formats.hpp"
#include "io/text/lines.hpp"
#include "run/state.hpp"

namespace groundwire::detail {
namespace {

void check_lengths(const EdgeArrays& arrays) {
  const std::size_t edges = arrays.sources.size();
  if (arrays.targets.size() != edges ||
      (!arrays.weights.empty() && arrays.weights.size() != edges) ||
      (!arrays.missing.empty() && arrays.missing.size() != edges)) {
    fail(ErrorKind::usage, "the arrays differ in length; give one entry for each edge in each");
  }
}

void describe_arrays(const EdgeArrays& arrays, const ReadOptions& options, io::Entries& entries) {
  using enum EdgeArrays::Direction;
  if (arrays.direction == directed) entries.direction = graph::Direction::directed;
  if (arrays.direction == undirected) entries.direction = graph::Direction::undirected;
  entries.origin.weight_name = arrays.weight_name;
  entries.is_multigraph = arrays.is_multigraph;
  entries.has_default_weight = arrays.has_default_weight;
  entries.has_exact_labels = true;
  std::vector<io::NumberColumn> columns;
  for (const auto& [name, least, most] : arrays.other_numbers) {
    if (least < most) columns.push_back({io::excerpt(name), name, least, most});
  }
  if (io::uses_weights(options) && arrays.weight_name.empty())
    io::ask_of_numbers(arrays.name, columns, options, entries.origin.questions);
}

void add_arrays(const EdgeArrays& arrays, io::Entries& entries, std::int64_t& index) {
  std::vector<graph::Key> tokens;
  tokens.reserve(arrays.labels.size());
  for (const std::string& label : arrays.labels) {
    entries.declare_node(tokens.emplace_back(entries.token(label)));
  }
  const auto key_of = [&](std::int64_t end) {
    if (tokens.empty()) return end;
    if (end >= 0 && end < std::ssize(tokens)) return tokens[end];
    fail(ErrorKind::usage, "the end {} is no place among the {} labels", end, tokens.size());
  };
  const auto name_of = [&](std::int64_t end) {
    return tokens.empty() ? std::to_string(end) : io::excerpt(arrays.labels[end]);
  };
  for (std::int64_t node = 0; node < arrays.nodes; ++node) entries.declare_node(key_of(node));
  entries.reserve(arrays.sources.size());
  try {
    for (; index < std::ssize(arrays.sources); ++index) {
      const graph::Key source = key_of(arrays.sources[index]);
      const graph::Key target = key_of(arrays.targets[index]);
      if (arrays.weights.empty() || (!arrays.missing.empty() && arrays.missing[index])) {
        entries.add(source, target);
      } else if (arrays.is_matrix) {
        entries.add_matrix_entry(source, target, arrays.weights[index]);
      } else {
        entries.add(source, target, arrays.weights[index]);
      }
    }
  } catch (const io::LineFault& fault) {
    throw io::LineFault("from {} to {}, {}", name_of(arrays.sources[index]),
                        name_of(arrays.targets[index]), fault.what());
  }
}

}  // namespace

Network network_from_arrays(const Session& session, const EdgeArrays& arrays,
                            const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  const parallel::Comm& comm = Access::state(session).comm;
  const std::string kind = fmt::format(
      "{} {} {} {} {} {}", static_cast<int>(arrays.direction), arrays.is_matrix, arrays.weight_name,
      arrays.other_numbers.size(), arrays.is_multigraph, arrays.has_default_weight);
  const auto add = [&](io::Entries& entries, std::int64_t& index) {
    check_lengths(arrays);
    describe_arrays(arrays, options, entries);
    add_arrays(arrays, entries, index);
  };
  return guarded(comm, std::tie(options, kind), [&] {
    const io::CallersItems items(arrays.name, arrays.is_matrix ? "entry" : "edge");
    return Access::make_network(session, {}, options,
                                io::collect_network(comm, options, items, add), stopwatch);
  });
}

Network network_from_frame(const Session& session, const Frame& frame, const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  const parallel::Comm& comm = Access::state(session).comm;
  std::string names;
  for (const Frame::Column& column : frame.columns) names += column.name + '\n';
  return guarded(comm, std::tie(options, names), [&] {
    io::check_edge_options(options);
    return Access::make_network(
        session, {}, options,
        io::to_network(comm, io::read_edge_frame(comm, frame, options), options), stopwatch);
  });
}

std::array<std::size_t, 2> end_columns(const Network& network) {
  return Access::state(network).network.origin.end_columns;
}

}  // namespace groundwire::detail
