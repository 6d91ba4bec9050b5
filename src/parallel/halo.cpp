#include "parallel/halo.hpp"

#include <utility>

namespace groundwire::parallel {
namespace {

template <class T>
std::vector<T> project(const std::vector<Address>& addresses, T Address::*field) {
  std::vector<T> values(addresses.size());
  std::ranges::transform(addresses, values.begin(), field);
  return values;
}

}  // namespace

Halo::Halo(const Comm& comm, LocalIndex owned, std::vector<Address> ghosts)
    : rank_(comm.rank()),
      owned_(owned),
      ghosts_(std::move(ghosts)),
      route_(comm, project(ghosts_, &Address::rank)),
      shared_(route_.send<LocalIndex>(project(ghosts_, &Address::index))) {}

std::vector<double> Halo::sum_at_owners(std::span<const double> values) const {
  std::vector<double> sums(values.begin(), values.begin() + owned_);
  const auto grouped = buffer<double>(ghosts_.size());
  const auto parts = buffer<double>(shared_.size());
  const std::span<const LocalIndex> slots = route_.slots();
  for (std::size_t i = 0; i < slots.size(); ++i) grouped[slots[i]] = values[owned_ + i];
  route_.carry_there(grouped.get(), parts.get());
  for (std::size_t i = 0; i < shared_.size(); ++i) sums[shared_[i]] += parts[i];
  return sums;
}

}  // namespace groundwire::parallel
