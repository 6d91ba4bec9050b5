#include "io/table/list_share.hpp"

#include <algorithm>
#include <limits>

#include "graph/hash.hpp"
#include "io/limits.hpp"
#include "parallel/error.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::io {
namespace {

// `make(row, labels, name)` gives an item.
template <class Item, class Make>
std::vector<Item> gather_items(const parallel::Comm& comm, const ListShare& list,
                               const Make& make) {
  list.fail_at_first(comm, list.fault);
  const auto bytes =
      static_cast<std::int64_t>(list.label_bytes() + list.width() * list.rows.size());
  if (comm.sum(bytes) > kLargestWholeListBytes) {
    fail(ErrorKind::input_output,
         "{}: a list of grounded nodes or new edges has at most {} MiB; is this the right file?",
         list.file, kLargestWholeListBytes / kMiB);
  }
  const std::vector<ListShare::Row> rows = comm.gather_everywhere(list.rows);
  std::vector<std::string> labels =
      parallel::gather_strings(comm, list.labels(0, list.rows.size()));
  std::vector<std::string> names(list.rows.size());
  for (std::size_t row = 0; row < names.size(); ++row) names[row] = list.name(row);
  names = parallel::gather_strings(comm, names);
  std::vector<std::size_t> order(rows.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t row) { return rows[row].line; });
  std::vector<Item> items(rows.size());
  std::ranges::transform(order, items.begin(), [&](std::size_t row) {
    return make(rows[row], std::span(labels).subspan(row * list.width()), names[row]);
  });
  return items;
}

}  // namespace

std::optional<ListFault> first_fault(const parallel::Comm& comm,
                                     const std::optional<ListFault>& mine) {
  ListFault first = mine.value_or(ListFault{std::numeric_limits<std::int64_t>::max(), {}});
  first.line = comm.min(first.line);
  const int owner = comm.min(mine && mine->line == first.line ? comm.rank() : comm.size());
  if (owner == comm.size()) return std::nullopt;
  comm.broadcast_range(first.text, owner);
  first.kind = comm.broadcast(first.kind, owner);
  return first;
}

void ListShare::add_group_and_name(std::string_view group, std::string_view name) {
  if (!group.empty()) rows.back().group = graph::hash_text(group) | 1U;
  if (name.empty()) return;
  names_.resize(rows.size());
  names_.back() = name;
}

std::vector<std::string> ListShare::labels(std::size_t begin, std::size_t end) const {
  std::vector<std::string> labels;
  labels.reserve((end - begin) * width_);
  for (std::size_t i = begin * width_; i < end * width_; ++i) {
    const std::size_t start = i == 0 ? 0 : label_ends_[i - 1];
    labels.emplace_back(text_, start, label_ends_[i] - start);
  }
  return labels;
}

std::string ListShare::place(std::int64_t line) const {
  if (line >= 0) return fmt::format("{}, {} {}: ", file, noun, line);
  return width_ == 1 ? "" : fmt::format("edge {}: ", given_ + line + 1);
}

void ListShare::fail_at_first(const parallel::Comm& comm,
                              const std::optional<ListFault>& mine) const {
  if (const auto first = first_fault(comm, mine))
    throw Error(first->kind, place(first->line) + first->text);
}

std::vector<ListedLabel> gather_labels(const parallel::Comm& comm, const ListShare& list) {
  return gather_items<ListedLabel>(
      comm, list, [&](const ListShare::Row& row, auto labels, const std::string& /*name*/) {
        return ListedLabel{std::move(labels[0]), list.place(row.line)};
      });
}

std::vector<ListedEdge> gather_edges(const parallel::Comm& comm, const ListShare& list) {
  return gather_items<ListedEdge>(
      comm, list, [&](const ListShare::Row& row, auto ends, const std::string& name) {
        return ListedEdge{std::move(ends[0]), std::move(ends[1]), row.weight, list.place(row.line),
                          name};
      });
}

}  // namespace groundwire::io
