#include "graph/labels/labels.hpp"

#include <algorithm>
#include <charconv>
#include <functional>

#include "graph/hash.hpp"
#include "parallel/exchange.hpp"
#include "parallel/sort.hpp"

namespace groundwire::graph {
namespace {

std::optional<Key> integer_key(std::string_view label) {
  Key key = 0;
  const bool fits = std::from_chars(label.begin(), label.end(), key).ec == std::errc{};
  return fits && is_plain_integer(label) ? std::optional(key) : std::nullopt;
}

}  // namespace

bool is_plain_integer(std::string_view text) {
  if (text == "0") return true;
  if (text.starts_with('-')) text.remove_prefix(1);
  return !text.empty() && text.front() != '0' &&
         std::ranges::all_of(text, [](char digit) { return digit >= '0' && digit <= '9'; });
}

bool Labels::Order::operator()(std::string_view left, std::string_view right) const {
  if (!numeric) return left < right;
  const bool negative = left.starts_with('-');
  if (negative != right.starts_with('-')) return negative;
  if (negative) std::swap(left, right);
  return left.size() != right.size() ? left.size() < right.size() : left < right;
}

Labels::Indexed Labels::index_text(const parallel::Comm& comm,
                                   const std::vector<std::string>& mine) {
  Labels labels(comm);
  labels.order_.numeric = comm.all(std::ranges::all_of(mine, is_plain_integer));
  auto [route, arrived, sorted] = parallel::sort_across_ranks(comm, mine, labels.order_);
  std::vector<Key> keys(arrived.size());
  for (const LocalIndex i : sorted) {
    if (labels.slice_.empty() || labels.slice_.back() != arrived[i]) {
      labels.slice_.push_back(std::move(arrived[i]));
    }
    keys[i] = std::ssize(labels.slice_) - 1;
  }

  const Key first = comm.sum_before(std::ssize(labels.slice_));
  labels.slice_starts_ = comm.gather_everywhere(std::vector{first});
  for (Key& key : keys) key += first;
  return {std::move(labels), route.reply(std::move(keys))};
}

std::optional<Labels> Labels::from_sorted(const parallel::Comm& comm,
                                          std::vector<std::string> slice) {
  Labels labels(comm);
  labels.order_.numeric = comm.all(std::ranges::all_of(slice, is_plain_integer));
  labels.slice_starts_ = comm.gather_everywhere(std::vector{comm.sum_before(std::ssize(slice))});
  std::vector<std::string> ends;
  if (!slice.empty()) ends.push_back(slice.front());
  if (slice.size() > 1) ends.push_back(slice.back());
  const auto rises = [&](const std::vector<std::string>& run) {
    return std::ranges::adjacent_find(run, std::not_fn(labels.order_)) == run.end();
  };
  if (!rises(parallel::gather_strings(comm, ends)) || !rises(slice)) return std::nullopt;
  labels.slice_ = std::move(slice);
  return labels;
}

int Labels::rank_of(Key key) const {
  return static_cast<int>(std::ranges::upper_bound(slice_starts_, key) - slice_starts_.begin()) - 1;
}

std::size_t Labels::place_of(std::string_view label) const {
  return std::ranges::lower_bound(slice_, label, order_) - slice_.begin();
}

std::vector<std::optional<Key>> Labels::keys_of(std::span<const std::string> labels) const {
  std::vector<std::optional<Key>> keys(labels.size());
  if (!is_text()) {
    std::ranges::transform(labels, keys.begin(), integer_key);
    return keys;
  }
  // A label can only be in the last slice that does not start after it.
  const std::vector<std::string> firsts =
      parallel::gather_strings(comm_, slice().first(slice_.empty() ? 0 : 1));
  const std::vector<int> holders =
      comm_.gather_everywhere(std::vector<int>(slice_.empty() ? 0 : 1, comm_.rank()));
  if (holders.empty()) return keys;
  std::vector<int> ranks(labels.size());
  std::ranges::transform(labels, ranks.begin(), [&](const std::string& label) {
    return holders[std::upper_bound(firsts.begin() + 1, firsts.end(), label, order_) -
                   firsts.begin() - 1];
  });
  keys.clear();
  for (const std::string& label : parallel::send_strings(comm_, labels, ranks)) {
    const std::size_t place = place_of(label);
    keys.emplace_back();
    if (place < slice_.size() && slice_[place] == label)
      keys.back() = first_key() + static_cast<Key>(place);
  }
  return parallel::Route(comm_, ranks).reply(std::move(keys));
}

std::vector<std::string> Labels::labels_of(std::span<const Key> keys) const {
  std::vector<std::string> labels(keys.size());
  if (!is_text()) {
    std::ranges::transform(keys, labels.begin(), [](Key key) { return std::to_string(key); });
    return labels;
  }
  std::vector<std::size_t> positions;
  std::vector<std::string> mine;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (rank_of(keys[i]) != comm_.rank()) continue;
    positions.push_back(i);
    mine.push_back(slice_[keys[i] - first_key()]);
  }
  positions = comm_.gather_everywhere(positions);
  std::vector<std::string> all = parallel::gather_strings(comm_, mine);
  for (std::size_t i = 0; i < all.size(); ++i) labels[positions[i]] = std::move(all[i]);
  return labels;
}

std::vector<std::string> Labels::labels_of_share(std::span<const Key> keys) const {
  if (!is_text()) return labels_of(keys);
  std::vector<int> ranks(keys.size());
  std::ranges::transform(keys, ranks.begin(), [&](Key key) { return rank_of(key); });
  const parallel::Route route(comm_, ranks);
  std::vector<std::string> labels;
  for (const Key key : route.send(keys)) labels.push_back(slice_[key - first_key()]);
  std::vector<int> askers;
  for (int rank = 0; rank < comm_.size(); ++rank)
    askers.insert(askers.end(), route.incoming().counts[rank], rank);
  labels = parallel::send_strings(comm_, labels, askers);

  // The answers come by rank, and from each in the order asked.
  std::vector<std::size_t> next(comm_.size() + 1);
  for (const int rank : ranks) ++next[rank + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<std::string> ordered;
  ordered.reserve(keys.size());
  for (const int rank : ranks) ordered.push_back(std::move(labels[next[rank]++]));
  return ordered;
}

std::vector<std::uint64_t> Labels::hashes_of(std::span<const Key> keys) const {
  if (!is_text()) return {keys.begin(), keys.end()};
  std::vector<int> ranks(keys.size());
  std::ranges::transform(keys, ranks.begin(), [&](Key key) { return rank_of(key); });
  const parallel::Route route(comm_, ranks);
  std::vector<std::uint64_t> hashes;
  for (const Key key : route.send(keys)) {
    const std::string& label = slice_[key - first_key()];
    const std::optional<Key> integer = integer_key(label);
    hashes.push_back(integer ? *integer : hash_text(label));
  }
  return route.reply(std::move(hashes));
}

}  // namespace groundwire::graph
