#include "parallel/exchange.hpp"

#include <utility>

namespace groundwire::parallel {

Layout incoming_layout(const Comm& comm, const Layout& outgoing) {
  std::vector<int> counts(comm.size());
  MPI_Alltoall(outgoing.counts.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, comm.raw());
  return Layout(std::move(counts));
}

Route::Route(const Comm& comm, std::span<const int> destinations)
    : comm_(comm), slots_(narrow<int>(destinations.size())) {
  std::vector<int> counts(comm.size());
  for (const int rank : destinations) ++counts[rank];
  outgoing_ = Layout(std::move(counts));
  incoming_ = incoming_layout(comm, outgoing_);
  std::vector<int> next = outgoing_.offsets;
  for (std::size_t i = 0; i < destinations.size(); ++i) slots_[i] = next[destinations[i]]++;
}

}  // namespace groundwire::parallel
