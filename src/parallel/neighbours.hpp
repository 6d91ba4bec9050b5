// The messages of a search that goes level by level. A road network has thousands of levels, so a
// level must not cost a rank more as the ranks grow in number.
#pragma once

#include <span>
#include <vector>

#include "parallel/halo.hpp"

namespace groundwire::parallel {

/// The ranks that share items of a halo with this one. All methods are collective.
class NeighbourRanks {
 public:
  template <class T>
  struct Parcel {
    LocalIndex item;
    T value;
  };

  NeighbourRanks(const Comm& comm, const Halo& halo);

  /// Sends the values of some ghosts to their owners, in one message for each neighbour. Returns
  /// what arrives for owned items, by sender and in the order sent.
  template <class T>
  [[nodiscard]] std::vector<Parcel<T>> send_to_owners(std::span<const LocalIndex> ghosts,
                                                      const std::vector<T>& values) const {
    if (owners_.empty() && senders_.empty()) return {};
    std::vector<std::vector<Parcel<T>>> outgoing(owners_.size());
    for (const LocalIndex ghost : ghosts) {
      const Address owner = halo_.address(ghost);
      outgoing[place_of_owner_[owner.rank]].push_back({owner.index, values[ghost]});
    }
    const ItemType type = ItemType::of<Parcel<T>>();
    std::vector<MPI_Request> requests(owners_.size());
    for (std::size_t i = 0; i < owners_.size(); ++i) {
      MPI_Isend(outgoing[i].data(), narrow<int>(outgoing[i].size()), type.raw(), owners_[i], kTag,
                comm_.raw(), &requests[i]);
    }
    std::vector<Parcel<T>> arrived;
    for (const int sender : senders_) {
      const int count = await(sender, type);
      arrived.resize(arrived.size() + count);
      MPI_Recv(std::span(arrived).last(count).data(), count, type.raw(), sender, kTag, comm_.raw(),
               MPI_STATUS_IGNORE);
    }
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
    return arrived;
  }

  /// Whether to search this level, counted from 0. The ranks ask each other ever more rarely, so a
  /// search may end with empty levels, at most an eighth more.
  [[nodiscard]] bool goes_on(LocalIndex level, bool has_frontier) const;

 private:
  static constexpr int kTag = 0x6778;

  /// The number of items in the sender's next message.
  [[nodiscard]] int await(int sender, const ItemType& type) const;

  Comm comm_;
  const Halo& halo_;
  std::vector<int> owners_;          // Of this rank's ghosts.
  std::vector<int> senders_;         // They have ghosts of this rank's items.
  std::vector<int> place_of_owner_;  // By rank.
};

}  // namespace groundwire::parallel
