#include "parallel/comm.hpp"

#include <utility>

#include "parallel/agreement.hpp"

namespace groundwire::parallel {
namespace {

// NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes this signature.
void keep_better(void* incoming, void* kept, int* count, MPI_Datatype* /*type*/) {
  const auto* challengers = static_cast<const Scored*>(incoming);
  auto* holders = static_cast<Scored*>(kept);
  for (int i = 0; i < *count; ++i) {
    if (challengers[i].beats(holders[i])) holders[i] = challengers[i];
  }
}

}  // namespace

Layout::Layout(std::vector<int> counts_by_rank) : counts(std::move(counts_by_rank)) {
  offsets.reserve(counts.size());
  for (const int count : counts) {
    offsets.push_back(narrow<int>(total));
    total += count;
  }
}

Layout Comm::gathered_layout(std::size_t my_count) const {
  const int mine = narrow<int>(my_count);
  std::vector<int> counts(size_);
  MPI_Allgather(&mine, 1, MPI_INT, counts.data(), 1, MPI_INT, raw_);
  return Layout(std::move(counts));
}

DuplicateComm::~DuplicateComm() {
  // A host program may finalise MPI while one of our objects is still in scope.
  int finalised = 0;
  MPI_Finalized(&finalised);
  if (finalised == 0 && !is_stranded()) MPI_Comm_free(&raw_);
}

Scored argmax(const Comm& comm, Scored mine) {
  MPI_Op operation = MPI_OP_NULL;
  MPI_Op_create(keep_better, /*commute=*/1, &operation);
  MPI_Allreduce(MPI_IN_PLACE, &mine, 1, ItemType::of<Scored>().raw(), operation, comm.raw());
  MPI_Op_free(&operation);
  return mine;
}

}  // namespace groundwire::parallel
