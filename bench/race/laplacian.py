"""Graphs as SciPy matrices, for the peer and for the check."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pyamg
from scipy import sparse

Operator = Callable[[np.ndarray], np.ndarray]


def read_adjacency(path: Path) -> sparse.csr_matrix:
    """Reads a symmetric pattern in Matrix Market form. Unlike mmread, it uses one thread."""
    rows = np.loadtxt(path, dtype=np.int32, comments="%", usecols=(0, 1), ndmin=2)
    nodes, ends = rows[0, 0], rows[1:] - 1
    half = sparse.csr_matrix((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(nodes, nodes))
    return half + half.T


def followers_of(adjacency: sparse.csr_matrix, grounded: Sequence[int]) -> np.ndarray:
    return np.delete(np.arange(adjacency.shape[0]), grounded)


def grounded_laplacian(adjacency: sparse.csr_matrix, grounded: Sequence[int]) -> sparse.csr_matrix:
    followers = followers_of(adjacency, grounded)
    laplacian = sparse.diags(np.diff(adjacency.indptr).astype(float)) - adjacency
    return laplacian.tocsr()[followers][:, followers]


def multigrid(matrix: sparse.csr_matrix) -> Operator:
    """One symmetric V-cycle."""
    smoothers = {
        "presmoother": ("gauss_seidel", {"sweep": "forward"}),
        "postsmoother": ("gauss_seidel", {"sweep": "backward"}),
    }
    row_lengths = np.diff(matrix.indptr)
    # Around a hub, interpolation from several nodes would make the coarse matrices dense.
    if row_lengths.max() > 20 * row_lengths.mean():
        hierarchy = pyamg.smoothed_aggregation_solver(
            matrix, smooth=None, improve_candidates=None, coarse_solver="splu", **smoothers
        )
    else:
        hierarchy = pyamg.ruge_stuben_solver(
            matrix, max_coarse=500, coarse_solver="splu", **smoothers
        )
    for level in hierarchy.levels[:-1]:
        level.A, level.P, level.R = level.A.tocsr(), level.P.tocsr(), level.R.tocsr()
    hierarchy.levels[-1].A = hierarchy.levels[-1].A.tocsr()

    # PyAMG's own preconditioner also computes two residuals, which nobody here would read.
    def cycle(right_side: np.ndarray, depth: int = 0) -> np.ndarray:
        level = hierarchy.levels[depth]
        if level is hierarchy.levels[-1]:
            return hierarchy.coarse_solver(level.A, right_side)
        solution = np.zeros_like(right_side)
        level.presmoother(level.A, solution, right_side)
        solution += level.P @ cycle(level.R @ (right_side - level.A @ solution), depth + 1)
        level.postsmoother(level.A, solution, right_side)
        return solution

    return cycle
