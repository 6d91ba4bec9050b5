#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "parallel/comm.hpp"

namespace groundwire::graph {

/// Stands for a label, and sorts as the labels do. If all labels are 64-bit integers it is the
/// label itself; otherwise it is the label's place in label order.
using Key = std::int64_t;

/// Whether the text is an integer spelled the one plain way: 7 and -7, but not 007, +7 or -0.
bool is_plain_integer(std::string_view text);

/// Translates between keys and labels. Text labels are spread over the ranks in sorted slices.
class Labels {
 public:
  struct Indexed;

  /// Labels that are their own keys.
  explicit Labels(const parallel::Comm& comm) : comm_(comm) {}

  /// Collective. Sorts all ranks' labels, which may repeat, and gives each its key.
  static Indexed index_text(const parallel::Comm& comm, const std::vector<std::string>& mine);
  /// Collective. From each rank's run of the labels. Nothing on a rank that finds them out of
  /// order.
  static std::optional<Labels> from_sorted(const parallel::Comm& comm,
                                           std::vector<std::string> slice);

  /// Collective, with each rank's own labels. One that has a key may still name no node.
  [[nodiscard]] std::vector<std::optional<Key>> keys_of(std::span<const std::string> labels) const;
  /// Collective, with the same arguments on all ranks.
  [[nodiscard]] std::vector<std::string> labels_of(std::span<const Key> keys) const;
  /// Collective, with each rank's own keys.
  [[nodiscard]] std::vector<std::string> labels_of_share(std::span<const Key> keys) const;
  /// Collective, with each rank's own keys. A hash of each label, whatever the other labels are.
  [[nodiscard]] std::vector<std::uint64_t> hashes_of(std::span<const Key> keys) const;

  [[nodiscard]] bool is_text() const { return !slice_starts_.empty(); }
  /// This rank's run of the text labels.
  [[nodiscard]] std::span<const std::string> slice() const { return slice_; }

 private:
  struct Order {
    bool numeric = false;
    bool operator()(std::string_view left, std::string_view right) const;
  };

  [[nodiscard]] Key first_key() const { return slice_starts_[comm_.rank()]; }
  [[nodiscard]] int rank_of(Key key) const;
  /// The label's place in this rank's slice, or the place where it would go.
  [[nodiscard]] std::size_t place_of(std::string_view label) const;

  parallel::Comm comm_;
  Order order_;
  std::vector<std::string> slice_;
  std::vector<Key> slice_starts_;  // By rank.
};

struct Labels::Indexed {
  Labels labels;
  std::vector<Key> keys;
};

}  // namespace groundwire::graph
