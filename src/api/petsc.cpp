#include "groundwire/petsc.hpp"

#include "api/state.hpp"
#include "parallel/agreement.hpp"
#include "parallel/petsc.hpp"

namespace groundwire {
namespace {

void check_matrix(const parallel::Comm& comm, Mat matrix) {
  if (matrix == nullptr) fail(ErrorKind::usage, "the Mat is null; create and assemble it first");
  int relation = MPI_UNEQUAL;
  MPI_Comm_compare(comm.raw(), PetscObjectComm(reinterpret_cast<PetscObject>(matrix)), &relation);
  if (relation == MPI_UNEQUAL) {
    fail(ErrorKind::usage, "the Mat lives on other ranks than the Session; use one communicator");
  }
  PetscBool is_assembled = PETSC_FALSE;
  GROUNDWIRE_PETSC(MatAssembled(matrix, &is_assembled));
  if (is_assembled == PETSC_FALSE) {
    fail(ErrorKind::usage, "the Mat is not assembled; call MatAssemblyBegin and MatAssemblyEnd");
  }
  PetscInt rows = 0;
  PetscInt columns = 0;
  GROUNDWIRE_PETSC(MatGetSize(matrix, &rows, &columns));
  if (rows != columns)
    fail(ErrorKind::usage, "the Mat is {} by {}; it must be square", rows, columns);
}

void add_rows(Mat matrix, graph::EdgeList& list) {
  PetscInt first = 0;
  PetscInt end = 0;
  GROUNDWIRE_PETSC(MatGetOwnershipRange(matrix, &first, &end));
  // A symmetric format gives its stored triangle, which is enough.
  GROUNDWIRE_PETSC(MatGetRowUpperTriangular(matrix));
  for (PetscInt row = first; row < end; ++row) {
    PetscInt count = 0;
    const PetscInt* columns = nullptr;
    const PetscScalar* values = nullptr;
    GROUNDWIRE_PETSC(MatGetRow(matrix, row, &count, &columns, &values));
    list.declared_nodes.push_back(row);
    for (PetscInt i = 0; i < count; ++i) {
      if (columns[i] != row && values[i] != 0) list.edges.push_back({row, columns[i]});
    }
    GROUNDWIRE_PETSC(MatRestoreRow(matrix, row, &count, &columns, &values));
  }
  GROUNDWIRE_PETSC(MatRestoreRowUpperTriangular(matrix));
}

}  // namespace

Network network_from_matrix(const Session& session, Mat matrix) {
  const parallel::Stopwatch stopwatch;
  const parallel::QuietPetscErrors quiet;
  const parallel::Comm& comm = detail::Access::state(session).comm;
  graph::EdgeList list{graph::Labels(comm)};
  parallel::fail_together(comm, [&] {
    check_matrix(comm, matrix);
    add_rows(matrix, list);
  });
  return detail::Access::make_network(session, {}, {}, std::move(list), stopwatch);
}

}  // namespace groundwire
