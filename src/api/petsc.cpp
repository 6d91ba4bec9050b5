#include "groundwire/petsc.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "api/call.hpp"
#include "graph/hash.hpp"
#include "io/entries.hpp"
#include "parallel/exchange.hpp"
#include "parallel/petsc.hpp"
#include "run/state.hpp"

namespace groundwire {
namespace {

// Entries that differ by less than this share of their size differ by rounding.
constexpr double kRounding = 1e-12;

// A nonzero off the diagonal, in the place of its mirror image if it is below the diagonal.
struct Folded {
  PetscInt row;
  PetscInt column;
  double value;
};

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

// Returns the entries that should have a mirror image.
std::vector<Folded> add_rows(Mat matrix, bool is_directed, io::Entries& entries,
                             std::int64_t& present_row) {
  const bool has_both_triangles = !stores_one_triangle(matrix);
  if (is_directed && !has_both_triangles) entries.direction = graph::Direction::undirected;
  std::vector<Folded> folded;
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
    for (const auto& [column, value] : copy) {
      entries.is_weighted() || is_directed ? entries.add_matrix_entry(row, column, value)
                                           : entries.add(row, column);
      if (has_both_triangles && !is_directed && row != column)
        folded.push_back({std::min(row, column), std::max(row, column), value});
    }
  }
  GROUNDWIRE_PETSC(MatRestoreRowUpperTriangular(matrix));
  return folded;
}

// Collective. Each entry meets its mirror image at the home of their row.
void note_asymmetry(const parallel::Comm& comm, std::vector<Folded> folded, bool is_weighted,
                    std::vector<std::string>& notes) {
  folded = parallel::exchange<Folded>(comm, [&](const auto& send) {
    for (const Folded& entry : folded) send(graph::home_rank(entry.row, comm.size()), entry);
  });
  const auto place = [](const Folded& entry) { return std::pair(entry.row, entry.column); };
  std::ranges::sort(folded, {}, place);
  GlobalIndex unmatched = std::ssize(folded);
  GlobalIndex unequal = 0;
  for (std::size_t i = 1; i < folded.size(); ++i) {
    if (place(folded[i - 1]) != place(folded[i])) continue;
    unmatched -= 2;
    const auto [low, high] = std::minmax(folded[i - 1].value, folded[i].value);
    if (high - low > kRounding * std::max(-low, high)) ++unequal;
  }
  unmatched = comm.sum(unmatched);
  unequal = comm.sum(unequal);
  if (unmatched > 0) {
    notes.push_back(fmt::format(
        "the Mat's pattern is not symmetric: took {} {} without a mirror image as undirected",
        unmatched, unmatched == 1 ? "entry" : "entries"));
  }
  if (unequal > 0) {
    notes.push_back(fmt::format("the Mat's values are not symmetric at {} {}{}", unequal,
                                unequal == 1 ? "edge" : "edges",
                                is_weighted ? ": took the stronger coupling" : ""));
  }
}

}  // namespace

Network network_from_matrix(const Session& session, Mat matrix, const ReadOptions& options) {
  const parallel::Stopwatch stopwatch;
  const parallel::Comm& comm = detail::Access::state(session).comm;
  return detail::guarded(comm, std::tie(options), [&] {
    std::vector<Folded> folded;
    graph::EdgeList list =
        io::collect_edges(comm, options, "row", [&](io::Entries& entries, std::int64_t& row) {
          check_matrix(comm, matrix);
          folded = add_rows(matrix, options.directed, entries, row);
        });
    note_asymmetry(comm, std::move(folded), io::uses_weights(options), list.counts.notes);
    return detail::Access::make_network(session, {}, options,
                                        graph::build_network(comm, std::move(list)), stopwatch);
  });
}

}  // namespace groundwire
