"""Checks an answer against the graph alone: its edges must be new, and its λ is proven.

No Rayleigh quotient is below λ. And since no entry of A off its diagonal is positive, an x > 0 with
Ax > σx shows that λ > σ (Collatz and Wielandt). Both are tested by plain products with A, so the
solver that finds x need not be trusted.
"""

from typing import Any

import numpy as np
from laplacian import grounded_laplacian, multigrid
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

TOLERANCE = 1e-4
MOST_SOLVES = 20


class WrongAnswer(Exception):
    pass


def with_new_edges(
    adjacency: sparse.csr_matrix, grounded: list[int], added: list[dict[str, str]]
) -> sparse.csr_matrix:
    for edge in added:
        source, target = int(edge["source"]) - 1, int(edge["target"]) - 1
        name = f"the edge from {edge['source']} to {edge['target']}"
        if source not in grounded or target in grounded or not 0 <= target < adjacency.shape[0]:
            raise WrongAnswer(f"{name} does not join a grounded node to a follower")
        if adjacency[source, target]:
            raise WrongAnswer(f"{name} is not new")
        ends = ([source, target], [target, source])
        adjacency = adjacency + sparse.csr_matrix(([1.0, 1.0], ends), shape=adjacency.shape)
    return adjacency


def prove_eigenvalue(matrix: sparse.csr_matrix, claimed: float) -> None:
    """Inverse iteration, shifted to just below the claim, finds the vector for both bounds."""
    if not 0 < claimed < np.inf:
        raise WrongAnswer(f"λ = {claimed} is not a positive number")
    shifted = matrix - (1 - TOLERANCE) * claimed * sparse.identity(matrix.shape[0])
    cycle = LinearOperator(matrix.shape, multigrid(matrix), dtype=float)
    # The right side is at least 1 everywhere, so a residual below 1 leaves the product positive.
    vector, _ = cg(shifted, matrix.diagonal(), rtol=0, atol=0.1, maxiter=5000, M=cycle)
    if not (vector.min() > 0 and (shifted @ vector).min() > 0):
        raise WrongAnswer(f"λ = {claimed:.6e} is too high: no lower bound reaches it")
    for _ in range(MOST_SOLVES):
        vector /= np.linalg.norm(vector)
        if vector @ (matrix @ vector) <= (1 + TOLERANCE) * claimed:
            return
        vector, _ = cg(shifted, vector, rtol=1e-3, maxiter=5000, M=cycle)
    raise WrongAnswer(f"λ = {claimed:.6e} is too low: no upper bound reaches it")


def check_answer(
    adjacency: sparse.csr_matrix, grounded: list[int], k: int, answer: dict[str, Any]
) -> None:
    """Raises WrongAnswer unless there are k new edges, and λ is theirs to a relative TOLERANCE."""
    if len(answer["added"]) != k:
        raise WrongAnswer(f"there are {len(answer['added'])} edges, not {k}")
    adjacency = with_new_edges(adjacency, grounded, answer["added"])
    prove_eigenvalue(grounded_laplacian(adjacency, grounded), answer["lambda_final"])
