// All-to-all messages: one-off (exchange) and along a fixed way there and back (Route).
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "parallel/comm.hpp"

namespace groundwire::parallel {

/// Collective. What this rank receives when every rank sends as its `outgoing` says.
Layout incoming_layout(const Comm& comm, const Layout& outgoing);

/// Collective. Like MPI_Alltoallv, but only ranks that have items for each other talk or wait.
void send_to_partners(const Comm& comm, const ItemType& type, const void* items,
                      const Layout& outgoing, void* received, const Layout& incoming);

/// Collective. Sends a buffer that is grouped by destination. The result is grouped by sender.
template <class T>
std::vector<T> all_to_all(const Comm& comm, std::vector<T> items, const Layout& outgoing,
                          const Layout& incoming) {
  if (comm.size() == 1) return items;
  std::vector<T> received(incoming.total);
  send_to_partners(comm, ItemType::of<T>(), items.data(), outgoing, received.data(), incoming);
  return received;
}

/// Collective. `produce(send)` calls `send(rank, item)` for each item; returns what arrives here,
/// by sender and in the order sent. It runs twice, to count and to fill, so no buffer ever grows.
template <class T, class Produce>
std::vector<T> exchange(const Comm& comm, const Produce& produce) {
  std::vector<std::size_t> tally(comm.size());
  produce([&](int rank, const T& /*item*/) { ++tally[rank]; });
  std::vector<int> counts(tally.size());
  for (std::size_t rank = 0; rank < tally.size(); ++rank) counts[rank] = narrow<int>(tally[rank]);
  const Layout outgoing(std::move(counts));

  std::vector<T> items(outgoing.total);
  std::vector<std::size_t> next(outgoing.offsets.begin(), outgoing.offsets.end());
  produce([&](int rank, const T& item) { items[next[rank]++] = item; });
  return all_to_all(comm, std::move(items), outgoing, incoming_layout(comm, outgoing));
}

/// Takes item i to the rank `destinations[i]`, and answers back, any number of times. Collective.
class Route {
 public:
  Route(const Comm& comm, std::span<const int> destinations);

  /// How many items come from each rank.
  [[nodiscard]] const Layout& incoming() const { return incoming_; }

  /// Where each item lies in a buffer that is grouped by destination.
  [[nodiscard]] std::span<const LocalIndex> slots() const { return slots_; }

  /// From such a buffer to one in the order of arrival, and back.
  template <class T>
  void carry_there(const T* grouped, T* arrived) const {
    send_to_partners(comm_, ItemType::of<T>(), grouped, outgoing_, arrived, incoming_);
  }
  template <class T>
  void carry_back(const T* arrived, T* grouped) const {
    send_to_partners(comm_, ItemType::of<T>(), arrived, incoming_, grouped, outgoing_);
  }

  /// One item for each destination. Returns what arrives, by sender and in the order sent.
  template <class T>
  [[nodiscard]] std::vector<T> send(std::span<const T> items) const {
    std::vector<T> grouped(slots_.size());
    for (std::size_t i = 0; i < slots_.size(); ++i) grouped[slots_[i]] = items[i];
    return all_to_all(comm_, std::move(grouped), outgoing_, incoming_);
  }

  /// One answer for each arrival. Returns the answers to this rank's items, in their order.
  template <class T>
  [[nodiscard]] std::vector<T> reply(std::vector<T> answers) const {
    const std::vector<T> grouped = all_to_all(comm_, std::move(answers), incoming_, outgoing_);
    std::vector<T> ordered(slots_.size());
    for (std::size_t i = 0; i < slots_.size(); ++i) ordered[i] = grouped[slots_[i]];
    return ordered;
  }

 private:
  Comm comm_;
  Layout outgoing_;
  Layout incoming_;
  std::vector<LocalIndex> slots_;
};

/// Collective. Sends string i to `destinations[i]`. Arrivals are in the order of Route::send.
std::vector<std::string> send_strings(const Comm& comm, std::span<const std::string> strings,
                                      std::span<const int> destinations);

/// Collective. All ranks' strings in rank order, on every rank.
std::vector<std::string> gather_strings(const Comm& comm, std::span<const std::string> mine);

}  // namespace groundwire::parallel
