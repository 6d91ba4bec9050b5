#pragma once

#include <algorithm>
#include <memory>
#include <span>
#include <vector>

#include "parallel/exchange.hpp"

namespace groundwire::parallel {

/// Links ghosts, which are local copies of other ranks' items, with their owners. An array over a
/// halo holds the owned items first and then the ghosts. All but the accessors are collective.
/// Unlike a PetscSF it is cheap to make, and can outlive PETSc. bench/halo.cpp sets the two side by
/// side.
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
    values.resize(size());
    fetch(values.data(), values.data() + owned_);
  }
  /// The ghosts' values alone, from an array of the owned items'.
  template <class T>
  [[nodiscard]] std::vector<T> of_ghosts(const T* owned_values) const {
    std::vector<T> values(ghosts_.size());
    fetch(owned_values, values.data());
    return values;
  }

  /// The owned items' values, each plus those of its ghosts on all ranks.
  [[nodiscard]] std::vector<double> sum_at_owners(std::span<const double> values) const;

 private:
  // Unlike a vector, it is not filled with zeros first.
  template <class T>
  static auto buffer(std::size_t size) {
    return std::make_unique_for_overwrite<T[]>(size);  // NOLINT(modernize-avoid-c-arrays)
  }

  template <class T>
  void fetch(const T* owned_values, T* ghost_values) const {
    const auto wanted = buffer<T>(shared_.size());
    const auto copies = buffer<T>(ghosts_.size());
    for (std::size_t i = 0; i < shared_.size(); ++i) wanted[i] = owned_values[shared_[i]];
    route_.carry_back(wanted.get(), copies.get());
    std::ranges::transform(route_.slots(), ghost_values,
                           [&](LocalIndex slot) { return copies[slot]; });
  }

  int rank_;
  LocalIndex owned_;
  std::vector<Address> ghosts_;
  Route route_;
  std::vector<LocalIndex> shared_;  // The owned item behind each ghost that arrives by route_.
};

}  // namespace groundwire::parallel
