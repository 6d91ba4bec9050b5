#include "graph/labels/relabel.hpp"

#include <algorithm>

#include "graph/hash.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::graph {
namespace {

std::vector<int> home_ranks(const parallel::Comm& comm, std::span<const Key> keys) {
  std::vector<int> ranks(keys.size());
  std::ranges::transform(keys, ranks.begin(), [&](Key key) { return home_rank(key, comm.size()); });
  return ranks;
}

}  // namespace

std::optional<Key> least_repeated(const parallel::Comm& comm, std::span<const Key> keys) {
  std::vector<Key> arrived = parallel::Route(comm, home_ranks(comm, keys)).send(keys);
  std::ranges::sort(arrived);
  constexpr Key kNone = std::numeric_limits<Key>::max();
  const auto repeat = std::ranges::adjacent_find(arrived);
  const Key least = comm.min(repeat == arrived.end() ? kNone : *repeat);
  return least == kNone ? std::nullopt : std::optional(least);
}

std::optional<std::string> relabel(const parallel::Comm& comm, EdgeList& list,
                                   std::span<const Key> keys, std::span<const std::string> names) {
  Numbering<Key> used;
  list.change_keys([&](Key key) { return used(key); });
  const std::vector<Key> used_keys = used.release();
  const parallel::Route asking(comm, home_ranks(comm, used_keys));

  // Each key's home rank finds its new label, and answers for it.
  std::vector<Key> answers = asking.send<Key>(used_keys);
  Numbering<Key> at_home;
  std::vector<std::string> labels;
  for (Key& key : answers) {
    const Key old = std::exchange(key, at_home(key));
    if (key == std::ssize(labels)) labels.push_back(std::to_string(old));
  }
  const std::vector<int> homes = home_ranks(comm, keys);
  const std::vector<Key> named = parallel::Route(comm, homes).send(keys);
  std::vector<std::string> arrived = parallel::send_strings(comm, names, homes);
  for (std::size_t i = 0; i < named.size(); ++i) labels[at_home(named[i])] = std::move(arrived[i]);

  Labels::Indexed indexed = Labels::index_text(comm, labels);
  if (const std::optional<Key> repeated = least_repeated(comm, indexed.keys)) {
    list.change_keys([&](Key number) { return used_keys[number]; });
    return indexed.labels.labels_of({&*repeated, 1}).front();
  }
  for (Key& answer : answers) answer = indexed.keys[answer];
  const std::vector<Key> new_keys = asking.reply(std::move(answers));
  list.change_keys([&](Key number) { return new_keys[number]; });
  list.labels = std::move(indexed.labels);
  return std::nullopt;
}

}  // namespace groundwire::graph
