#pragma once

#include <mpi.h>

#include <cstddef>
#include <cstdint>
#include <limits>
#include <numeric>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "parallel/index.hpp"

namespace groundwire::parallel {

/// The MPI datatype of a plain struct or number, sent as its bytes.
class ItemType {
 public:
  template <class T>
  static ItemType of() {
    static_assert(std::is_trivially_copyable_v<T>);
    return ItemType(sizeof(T));
  }
  ItemType(const ItemType&) = delete;
  ItemType& operator=(const ItemType&) = delete;
  ~ItemType() { MPI_Type_free(&type_); }

  [[nodiscard]] MPI_Datatype raw() const { return type_; }

 private:
  explicit ItemType(int bytes) {
    MPI_Type_contiguous(bytes, MPI_BYTE, &type_);
    MPI_Type_commit(&type_);
  }
  MPI_Datatype type_ = MPI_DATATYPE_NULL;
};

/// Where each rank's items lie in a message buffer.
struct Layout {
  Layout() = default;
  explicit Layout(std::vector<int> counts_by_rank);

  std::vector<int> counts;
  std::vector<int> offsets;
  std::size_t total = 0;
};

/// A view of a communicator. Every method but raw, rank, size and is_root is collective.
class Comm {
 public:
  explicit Comm(MPI_Comm raw) : raw_(raw) {
    MPI_Comm_rank(raw, &rank_);
    MPI_Comm_size(raw, &size_);
  }

  [[nodiscard]] MPI_Comm raw() const { return raw_; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool is_root() const { return rank_ == 0; }

  template <class T>
  [[nodiscard]] T sum(T value) const {
    return reduced(value, MPI_SUM);
  }
  template <class T>
  [[nodiscard]] T max(T value) const {
    return reduced(value, MPI_MAX);
  }
  template <class T>
  [[nodiscard]] T min(T value) const {
    return reduced(value, MPI_MIN);
  }
  [[nodiscard]] bool any(bool value) const { return max(static_cast<int>(value)) != 0; }
  [[nodiscard]] bool all(bool value) const { return !any(!value); }

  /// Sums an array or vector of numbers, entry by entry.
  template <class Range>
  void sum_each(Range& values) const {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), narrow<int>(values.size()),
                  number_type<typename Range::value_type>(), MPI_SUM, raw_);
  }

  /// The sum over the ranks before this one.
  [[nodiscard]] GlobalIndex sum_before(GlobalIndex value) const {
    GlobalIndex inclusive = 0;
    MPI_Scan(&value, &inclusive, 1, MPI_INT64_T, MPI_SUM, raw_);
    return inclusive - value;
  }

  template <class T>
  [[nodiscard]] T broadcast(T value, int from = 0) const {
    static_assert(std::is_trivially_copyable_v<T>);
    MPI_Bcast(&value, sizeof(T), MPI_BYTE, from, raw_);
    return value;
  }

  /// Broadcasts a string or a vector of plain items, with its length.
  template <class Range>
  void broadcast_range(Range& items, int from = 0) const {
    items.resize(broadcast(items.size(), from));
    MPI_Bcast(items.data(), narrow<int>(items.size()),
              ItemType::of<typename Range::value_type>().raw(), from, raw_);
  }

  /// All ranks' items in rank order, on the root. The others get nothing.
  template <class T>
  [[nodiscard]] std::vector<T> gather(const std::vector<T>& mine) const {
    const Layout layout = gathered_layout(mine.size());
    std::vector<T> all(is_root() ? layout.total : 0);
    const ItemType type = ItemType::of<T>();
    MPI_Gatherv(mine.data(), layout.counts[rank_], type.raw(), all.data(), layout.counts.data(),
                layout.offsets.data(), type.raw(), 0, raw_);
    return all;
  }

  /// All ranks' items in rank order, on every rank.
  template <class T>
  [[nodiscard]] std::vector<T> gather_everywhere(const std::vector<T>& mine) const {
    std::vector<T> all = gather(mine);
    broadcast_range(all);
    return all;
  }

 private:
  template <class T>
  static MPI_Datatype number_type() {
    if constexpr (std::is_same_v<T, double>) {
      return MPI_DOUBLE;
    } else if constexpr (std::is_same_v<T, int>) {
      return MPI_INT;
    } else {
      static_assert(std::is_same_v<T, std::int64_t>);
      return MPI_INT64_T;
    }
  }

  template <class T>
  T reduced(T value, MPI_Op operation) const {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, number_type<T>(), operation, raw_);
    return value;
  }

  [[nodiscard]] Layout gathered_layout(std::size_t my_count) const;

  MPI_Comm raw_;
  int rank_ = 0;
  int size_ = 1;
};

/// Owns a duplicate of a communicator, so that our messages never meet the caller's.
class DuplicateComm {
 public:
  explicit DuplicateComm(MPI_Comm original) { MPI_Comm_dup(original, &raw_); }
  DuplicateComm(const DuplicateComm&) = delete;
  DuplicateComm& operator=(const DuplicateComm&) = delete;
  ~DuplicateComm();

  [[nodiscard]] Comm view() const { return Comm(raw_); }

 private:
  MPI_Comm raw_ = MPI_COMM_NULL;
};

/// A contestant. The highest score wins, and among equal scores the lowest tier and key.
struct Scored {
  double score = -std::numeric_limits<double>::infinity();
  std::int64_t key = std::numeric_limits<std::int64_t>::max();
  Address address{0, kNoIndex};
  int tier = 0;

  [[nodiscard]] bool beats(const Scored& other) const {
    return score > other.score ||
           (score == other.score && std::pair(tier, key) < std::pair(other.tier, other.key));
  }
};

/// Collective, one MPI_Allreduce. The best of all ranks' contestants.
Scored argmax(const Comm& comm, Scored mine);

}  // namespace groundwire::parallel
