#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "parallel/exchange.hpp"

namespace groundwire::parallel {

/// Links ghosts, which are local copies of other ranks' items, with their owners. An array over a
/// halo holds the owned items first and then the ghosts. All but the accessors are collective.
class Halo {
 public:
  Halo(const Comm& comm, LocalIndex owned, std::vector<Address> ghosts);

  [[nodiscard]] LocalIndex owned() const { return owned_; }
  /// The owned items and the ghosts.
  [[nodiscard]] LocalIndex size() const { return owned_ + static_cast<LocalIndex>(ghosts_.size()); }
  [[nodiscard]] Address address(LocalIndex item) const {
    return item < owned_ ? Address{rank_, item} : ghosts_[item - owned_];
  }

  /// Gives each ghost its owner's value. `values` need only hold the owned items; it is extended.
  template <class T>
  void copy_to_ghosts(std::vector<T>& values) const {
    std::vector<T> wanted(shared_.size());
    for (std::size_t i = 0; i < shared_.size(); ++i) wanted[i] = values[shared_[i]];
    const std::vector<T> copies = route_.reply(std::move(wanted));
    values.resize(size());
    std::ranges::copy(copies, values.begin() + owned_);
  }

  /// The owned items' values, each plus those of its ghosts on all ranks.
  [[nodiscard]] std::vector<double> sum_at_owners(std::span<const double> values) const;

 private:
  int rank_;
  LocalIndex owned_;
  std::vector<Address> ghosts_;
  Route route_;
  std::vector<LocalIndex> shared_;  // The owned item behind each ghost that arrives by route_.
};

}  // namespace groundwire::parallel
