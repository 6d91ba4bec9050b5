"""Fast, the paper's Algorithm 2, in SciPy. It prints its answer in the form of groundwire's JSON.

Each eigenpair comes from LOBPCG, started near the last one. The preconditioner is a sparse
factorisation or multigrid. It is set up once, and follows each new edge by a rank-one update.
"""

import argparse
import json
from pathlib import Path
from typing import Any

import numpy as np
from laplacian import Operator, followers_of, grounded_laplacian, multigrid, read_adjacency
from scipy import linalg, sparse
from sksparse.cholmod import cho_factor

# Bounds on rᵀA⁻¹r / λ, which is λ's relative error times its relative gap. At a gap of 1% they give
# groundwire's accuracy: 1e-3 at each step, and 1e-6 at the end.
STEP_TOLERANCE = 1e-5
FINAL_TOLERANCE = 1e-8
MOST_ITERATIONS = 5000


def factorise(matrix: sparse.csr_matrix) -> Operator:
    """By CHOLMOD, which is up to several times as fast as SciPy's own SuperLU."""
    return cho_factor(sparse.csc_array(matrix)).solve


PRECONDITIONERS = {"amg": multigrid, "cholesky": factorise}


class System:
    """A grounded Laplacian whose diagonal grows, with its approximate inverse."""

    def __init__(self, matrix: sparse.csr_matrix, preconditioner: str, most_edges: int) -> None:
        self.matrix = matrix.copy()  # Multigrid keeps the original, which must not change.
        self.first_inverse = PRECONDITIONERS[preconditioner](matrix)
        self.updates = np.empty((most_edges, matrix.shape[0]))
        self.edges = 0
        self.smooth = self.precondition(np.ones(matrix.shape[0]))
        self.vector = np.zeros(matrix.shape[0])

    def precondition(self, vector: np.ndarray) -> np.ndarray:
        updates = self.updates[: self.edges]
        return self.first_inverse(vector) - (updates @ vector) @ updates

    def add_edge(self, follower: int) -> None:
        """Sherman and Morrison's formula."""
        unit = np.zeros(self.matrix.shape[0])
        unit[follower] = 1
        column = self.precondition(unit)
        update = column / np.sqrt(1 + column[follower])
        self.updates[self.edges] = update
        self.smooth -= update.sum() * update
        self.edges += 1
        self.matrix[follower, follower] += 1

    def solve(self, tolerance: float) -> float:
        """Returns the smallest eigenvalue, and keeps its vector."""
        # The rows are the iterate, its preconditioned residual and its last change.
        basis, images = np.zeros((2, 3, self.matrix.shape[0]))
        # The last eigenvector alone may be all but zero where the next one lives.
        basis[0] = np.abs(self.vector) + 0.1 / np.linalg.norm(self.smooth) * self.smooth
        basis[0] /= np.linalg.norm(basis[0])
        images[0] = self.matrix @ basis[0]
        for _ in range(MOST_ITERATIONS):
            value = basis[0] @ images[0]
            residual = images[0] - value * basis[0]
            basis[1] = self.precondition(residual)
            if residual @ basis[1] <= tolerance * value:
                self.vector = basis[0]
                return float(value)
            images[1] = self.matrix @ basis[1]
            weights = lowest_ritz_vector(basis @ images.T, basis @ basis.T)
            for rows in basis, images:
                rows[2] = weights[1:] @ rows[1:]
                rows[0] *= weights[0]
                rows[0] += rows[2]
        raise SystemExit(f"LOBPCG did not converge in {MOST_ITERATIONS} iterations")


def lowest_ritz_vector(stiffness: np.ndarray, gram: np.ndarray) -> np.ndarray:
    """Leaves out the directions that are zero, or depend on the others."""
    scale = 1 / np.sqrt(np.maximum(gram.diagonal(), 1e-200))
    sizes, axes = linalg.eigh(gram * np.outer(scale, scale))
    kept = sizes > 1e-10
    frame = scale[:, None] * axes[:, kept] / np.sqrt(sizes[kept])
    return frame @ linalg.eigh(frame.T @ stiffness @ frame)[1][:, 0]


def fast(
    adjacency: sparse.csr_matrix, grounded: list[int], k: int, preconditioner: str
) -> dict[str, Any]:
    followers = followers_of(adjacency, grounded)
    system = System(grounded_laplacian(adjacency, grounded), preconditioner, k)
    is_joined = adjacency[grounded][:, followers].toarray() != 0
    is_full = is_joined.all(axis=0)
    is_lone = np.diff(system.matrix.indptr) == 1
    diagonal = system.matrix.diagonal()
    added = []
    for _ in range(k):
        value = system.solve(STEP_TOLERANCE)
        # Half the paper's score. That is 0 without a follower as neighbour, even where λ lives.
        scores = np.where(is_lone, diagonal, diagonal - value) * system.vector**2
        scores[is_full] = -np.inf
        best = int(scores.argmax())
        if is_full[best]:
            raise SystemExit(f"there are fewer than {k} edges to add")
        source = int(is_joined[:, best].argmin())
        is_joined[source, best] = True
        is_full[best] = is_joined[:, best].all()
        diagonal[best] += 1
        system.add_edge(best)
        added.append({"source": str(grounded[source] + 1), "target": str(followers[best] + 1)})
    return {"added": added, "lambda_final": system.solve(FINAL_TOLERANCE)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graph", type=Path, help="a connected graph in Matrix Market form")
    parser.add_argument("--grounded", required=True, help="numbers from 1, separated by commas")
    parser.add_argument("-k", type=int, required=True)
    parser.add_argument("--preconditioner", choices=PRECONDITIONERS, required=True)
    arguments = parser.parse_args()
    grounded = [int(label) - 1 for label in arguments.grounded.split(",")]
    adjacency = read_adjacency(arguments.graph)
    print(json.dumps(fast(adjacency, grounded, arguments.k, arguments.preconditioner)))


if __name__ == "__main__":
    main()
