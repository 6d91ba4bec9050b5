#pragma once

#include <absl/container/flat_hash_map.h>

#include <algorithm>
#include <optional>
#include <span>
#include <vector>

#include "graph/hash.hpp"
#include "graph/labels/labels.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::graph {

/// A table that is spread over the ranks by the hashes of its keys. Any rank can ask for any key.
template <class Value>
class Directory {
 public:
  struct Entry {
    Key key;
    Value value;
  };

  /// Collective. This rank's entries are `entry_at(0)` up to `entry_at(count - 1)`.
  template <class EntryAt>
  Directory(const parallel::Comm& comm, std::size_t count, const EntryAt& entry_at) : comm_(comm) {
    const std::vector<Entry> entries = parallel::exchange<Entry>(comm, [&](const auto& send) {
      for (std::size_t i = 0; i < count; ++i) {
        const Entry entry = entry_at(i);
        send(home_rank(entry.key, comm.size()), entry);
      }
    });
    values_.reserve(entries.size());
    for (const auto& [key, value] : entries) {
      if (const auto [place, is_new] = values_.try_emplace(key, value); !is_new)
        place->second.reset();
    }
  }

  /// Collective, with each rank's own keys. Nothing for one that has no entry, or several.
  [[nodiscard]] std::vector<std::optional<Value>> find(std::span<const Key> keys) const {
    std::vector<int> ranks(keys.size());
    std::ranges::transform(keys, ranks.begin(),
                           [&](Key key) { return home_rank(key, comm_.size()); });
    const parallel::Route route(comm_, ranks);
    const std::vector<Key> asked = route.send(keys);
    std::vector<std::optional<Value>> answers(asked.size());
    std::ranges::transform(asked, answers.begin(), [&](Key key) {
      const auto found = values_.find(key);
      return found == values_.end() ? std::nullopt : found->second;
    });
    return route.reply(std::move(answers));
  }

 private:
  parallel::Comm comm_;
  absl::flat_hash_map<Key, std::optional<Value>> values_;
};

}  // namespace groundwire::graph
