#include "groundwire/petsc.hpp"

#include <utility>

#include "api/call.hpp"
#include "io/entries.hpp"
#include "parallel/petsc.hpp"
#include "run/state.hpp"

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
  PetscBool has_rows = PETSC_FALSE;
  GROUNDWIRE_PETSC(MatHasOperation(matrix, MATOP_GET_ROW, &has_rows));
  if (has_rows == PETSC_FALSE)
    fail(ErrorKind::usage, "the Mat's type gives no rows; convert it to MATAIJ with MatConvert");
  PetscInt rows = 0;
  PetscInt columns = 0;
  GROUNDWIRE_PETSC(MatGetSize(matrix, &rows, &columns));
  if (rows != columns)
    fail(ErrorKind::usage, "the Mat is {} by {}; it must be square", rows, columns);
}

bool stores_one_triangle(Mat matrix) {
  PetscBool does = PETSC_FALSE;
  GROUNDWIRE_PETSC(PetscObjectTypeCompareAny(reinterpret_cast<PetscObject>(matrix), &does,
                                             MATSEQSBAIJ, MATMPISBAIJ, ""));
  return does == PETSC_TRUE;
}

void add_rows(Mat matrix, io::Entries& entries, std::int64_t& present_row) {
  entries.direction =
      stores_one_triangle(matrix) ? graph::Direction::undirected : graph::Direction::directed;
  PetscInt first = 0;
  PetscInt end = 0;
  GROUNDWIRE_PETSC(MatGetOwnershipRange(matrix, &first, &end));
  // A symmetric format gives its stored triangle, which is enough.
  GROUNDWIRE_PETSC(MatGetRowUpperTriangular(matrix));
  std::vector<std::pair<PetscInt, PetscScalar>> copy;
  for (PetscInt row = first; row < end; ++row) {
    PetscInt count = 0;
    const PetscInt* columns = nullptr;
    const PetscScalar* values = nullptr;
    GROUNDWIRE_PETSC(MatGetRow(matrix, row, &count, &columns, &values));
    // A copy, so that the row is given back even if an entry is refused.
    copy.clear();
    for (PetscInt i = 0; i < count; ++i) {
      if (values[i] != 0) copy.emplace_back(columns[i], values[i]);
    }
    GROUNDWIRE_PETSC(MatRestoreRow(matrix, row, &count, &columns, &values));
    present_row = row;
    entries.declare_node(row);
    for (const auto& [column, value] : copy) entries.add_matrix_entry(row, column, value);
  }
  GROUNDWIRE_PETSC(MatRestoreRowUpperTriangular(matrix));
}

}  // namespace

Network network_from_matrix(const Session& session, Mat matrix, const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  const parallel::Comm& comm = detail::Access::state(session).comm;
  const auto add = [&](io::Entries& entries, std::int64_t& row) {
    check_matrix(comm, matrix);
    add_rows(matrix, entries, row);
  };
  return detail::guarded(comm, std::tie(options), [&] {
    return detail::Access::make_network(session, {}, options,
                                        io::collect_network(comm, options, {"the Mat", "row"}, add),
                                        stopwatch);
  });
}

}  // namespace groundwire
