// Counts through MPI's profiling interface: a function here takes the place of MPI's, and passes
// the call on. These are the sending calls that the libraries use with their default options.
#include "traffic.hpp"

#include <mpi.h>

#include <map>
#include <numeric>
#include <utility>

namespace groundwire::scaling {
namespace {

Traffic so_far;

std::map<MPI_Request, std::int64_t> bytes_of_persistent_send;

int ranks_in(MPI_Comm comm) {
  int ranks = 0;
  PMPI_Comm_size(comm, &ranks);
  return ranks;
}

int rank_in(MPI_Comm comm) {
  int rank = 0;
  PMPI_Comm_rank(comm, &rank);
  return rank;
}

std::int64_t bytes_of(std::int64_t count, MPI_Datatype type) {
  int size = 0;
  if (count > 0) PMPI_Type_size(type, &size);
  return count * size;
}

bool leaves(int to, MPI_Comm comm) { return to != MPI_PROC_NULL && to != rank_in(comm); }

void count_message(std::int64_t bytes) {
  ++so_far.messages;
  so_far.bytes += bytes;
}

void count_send(std::int64_t count, MPI_Datatype type, int to, MPI_Comm comm) {
  if (leaves(to, comm)) count_message(bytes_of(count, type));
}

void count_collective(MPI_Comm comm, std::int64_t count = 0, MPI_Datatype type = MPI_BYTE) {
  if (ranks_in(comm) == 1) return;
  ++so_far.collectives;
  so_far.collective_bytes += bytes_of(count, type);
}

void note_persistent_send(MPI_Request request, std::int64_t count, MPI_Datatype type, int to,
                          MPI_Comm comm) {
  if (leaves(to, comm)) bytes_of_persistent_send[request] = bytes_of(count, type);
}

std::int64_t total_of(const int* counts, MPI_Comm comm) {
  return std::accumulate(counts, counts + ranks_in(comm), std::int64_t{0});
}

}  // namespace

Traffic take_traffic() { return std::exchange(so_far, {}); }

// With C linkage these are the functions that mpi.h declares, whatever their namespace.
// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {

int MPI_Send(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  count_send(count, type, to, comm);
  return PMPI_Send(data, count, type, to, tag, comm);
}

int MPI_Ssend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm) {
  count_send(count, type, to, comm);
  return PMPI_Ssend(data, count, type, to, tag, comm);
}

int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
              MPI_Request* request) {
  count_send(count, type, to, comm);
  return PMPI_Isend(data, count, type, to, tag, comm, request);
}

int MPI_Issend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
               MPI_Request* request) {
  count_send(count, type, to, comm);
  return PMPI_Issend(data, count, type, to, tag, comm, request);
}

int MPI_Send_init(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm comm,
                  MPI_Request* request) {
  const int status = PMPI_Send_init(data, count, type, to, tag, comm, request);
  note_persistent_send(*request, count, type, to, comm);
  return status;
}

// PETSc prefers the forms with large counts where MPI has them.
#if MPI_VERSION >= 4
int MPI_Send_c(const void* data, MPI_Count count, MPI_Datatype type, int to, int tag,
               MPI_Comm comm) {
  count_send(count, type, to, comm);
  return PMPI_Send_c(data, count, type, to, tag, comm);
}

int MPI_Isend_c(const void* data, MPI_Count count, MPI_Datatype type, int to, int tag,
                MPI_Comm comm, MPI_Request* request) {
  count_send(count, type, to, comm);
  return PMPI_Isend_c(data, count, type, to, tag, comm, request);
}

int MPI_Send_init_c(const void* data, MPI_Count count, MPI_Datatype type, int to, int tag,
                    MPI_Comm comm, MPI_Request* request) {
  const int status = PMPI_Send_init_c(data, count, type, to, tag, comm, request);
  note_persistent_send(*request, count, type, to, comm);
  return status;
}

int MPI_Allreduce_c(const void* in, void* out, MPI_Count count, MPI_Datatype type, MPI_Op operation,
                    MPI_Comm comm) {
  count_collective(comm, count, type);
  return PMPI_Allreduce_c(in, out, count, type, operation, comm);
}
#endif

int MPI_Startall(int count, MPI_Request* requests) {
  for (int i = 0; i < count; ++i) {
    const auto found = bytes_of_persistent_send.find(requests[i]);
    if (found != bytes_of_persistent_send.end()) count_message(found->second);
  }
  return PMPI_Startall(count, requests);
}

int MPI_Start(MPI_Request* request) { return MPI_Startall(1, request); }

int MPI_Request_free(MPI_Request* request) {
  bytes_of_persistent_send.erase(*request);
  return PMPI_Request_free(request);
}

int MPI_Alltoallv(const void* in, const int* counts, const int* offsets, MPI_Datatype type,
                  void* out, const int* out_counts, const int* out_offsets, MPI_Datatype out_type,
                  MPI_Comm comm) {
  count_collective(comm);
  for (int to = 0; to < ranks_in(comm); ++to) {
    if (counts[to] > 0) count_send(counts[to], type, to, comm);
  }
  return PMPI_Alltoallv(in, counts, offsets, type, out, out_counts, out_offsets, out_type, comm);
}

int MPI_Alltoall(const void* in, int count, MPI_Datatype type, void* out, int out_count,
                 MPI_Datatype out_type, MPI_Comm comm) {
  count_collective(comm, std::int64_t{out_count} * ranks_in(comm), out_type);
  if (ranks_in(comm) > 1) ++so_far.all_to_alls;
  return PMPI_Alltoall(in, count, type, out, out_count, out_type, comm);
}

int MPI_File_write_at(MPI_File file, MPI_Offset offset, const void* data, int count,
                      MPI_Datatype type, MPI_Status* status) {
  so_far.written_bytes += bytes_of(count, type);
  return PMPI_File_write_at(file, offset, data, count, type, status);
}

int MPI_Allreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation,
                  MPI_Comm comm) {
  count_collective(comm, count, type);
  return PMPI_Allreduce(in, out, count, type, operation, comm);
}

int MPI_Iallreduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation,
                   MPI_Comm comm, MPI_Request* request) {
  count_collective(comm, count, type);
  return PMPI_Iallreduce(in, out, count, type, operation, comm, request);
}

int MPI_Reduce(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation, int root,
               MPI_Comm comm) {
  count_collective(comm, count, type);
  return PMPI_Reduce(in, out, count, type, operation, root, comm);
}

int MPI_Scan(const void* in, void* out, int count, MPI_Datatype type, MPI_Op operation,
             MPI_Comm comm) {
  count_collective(comm, count, type);
  return PMPI_Scan(in, out, count, type, operation, comm);
}

int MPI_Bcast(void* data, int count, MPI_Datatype type, int root, MPI_Comm comm) {
  count_collective(comm, count, type);
  return PMPI_Bcast(data, count, type, root, comm);
}

int MPI_Allgather(const void* in, int count, MPI_Datatype type, void* out, int out_count,
                  MPI_Datatype out_type, MPI_Comm comm) {
  count_collective(comm, std::int64_t{out_count} * ranks_in(comm), out_type);
  return PMPI_Allgather(in, count, type, out, out_count, out_type, comm);
}

int MPI_Allgatherv(const void* in, int count, MPI_Datatype type, void* out, const int* out_counts,
                   const int* out_offsets, MPI_Datatype out_type, MPI_Comm comm) {
  count_collective(comm, total_of(out_counts, comm), out_type);
  return PMPI_Allgatherv(in, count, type, out, out_counts, out_offsets, out_type, comm);
}

int MPI_Gatherv(const void* in, int count, MPI_Datatype type, void* out, const int* out_counts,
                const int* out_offsets, MPI_Datatype out_type, int root, MPI_Comm comm) {
  if (rank_in(comm) == root) {
    count_collective(comm, total_of(out_counts, comm), out_type);
  } else {
    count_collective(comm, count, type);
  }
  return PMPI_Gatherv(in, count, type, out, out_counts, out_offsets, out_type, root, comm);
}

int MPI_Barrier(MPI_Comm comm) {
  count_collective(comm);
  return PMPI_Barrier(comm);
}

int MPI_Ibarrier(MPI_Comm comm, MPI_Request* request) {
  count_collective(comm);
  return PMPI_Ibarrier(comm, request);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

}  // namespace groundwire::scaling
