#include "parallel/argmax.hpp"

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

Scored argmax(const Comm& comm, Scored mine) {
  MPI_Op operation = MPI_OP_NULL;
  MPI_Op_create(keep_better, /*commute=*/1, &operation);
  MPI_Allreduce(MPI_IN_PLACE, &mine, 1, ItemType::of<Scored>().raw(), operation, comm.raw());
  MPI_Op_free(&operation);
  return mine;
}

}  // namespace groundwire::parallel
