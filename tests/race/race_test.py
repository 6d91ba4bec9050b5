"""The race, its peer and its check. $GROUNDWIRE_COMMAND starts groundwire."""

import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import race
from check_answer import WrongAnswer, check_answer
from scipy import sparse
from scipy_fast import PRECONDITIONERS, fast

GROUNDED = [3, 400]


def ring_with_chords(hub_edges: int) -> sparse.csr_matrix:
    nodes = 600
    generator = np.random.default_rng(1)
    dense = np.roll(np.eye(nodes), 1, axis=1)
    dense[tuple(generator.integers(nodes, size=(2, 40)))] = 1
    dense[0, :hub_edges] = 1
    np.fill_diagonal(dense, 0)
    return sparse.csr_matrix(np.maximum(dense, dense.T))


def dense_fast(adjacency: sparse.csr_matrix, k: int) -> tuple[list[str], float]:
    followers = [node for node in range(adjacency.shape[0]) if node not in GROUNDED]
    dense = adjacency.toarray()
    links = dense[np.ix_(followers, followers)]
    matrix = np.diag(dense.sum(axis=1)[followers]) - links
    room = len(GROUNDED) - dense[np.ix_(GROUNDED, followers)].sum(axis=0)
    targets = []
    for _ in range(k):
        vector = np.linalg.eigh(matrix)[1][:, 0]
        best = (vector * (links @ vector) * (room > 0)).argmax()
        room[best] -= 1
        matrix[best, best] += 1
        targets.append(str(followers[best] + 1))
    return targets, np.linalg.eigvalsh(matrix)[0]


def run_race(command: str, graph: str) -> subprocess.CompletedProcess[str]:
    words = [sys.executable, "-B", race.__file__, "--command", command, "-k", "3", graph]
    return subprocess.run(words, capture_output=True, text=True, check=False)


class RaceTest(unittest.TestCase):
    def test_the_peer_agrees_with_a_dense_solver(self) -> None:
        for adjacency in ring_with_chords(0), ring_with_chords(200):
            targets, value = dense_fast(adjacency, 3)
            for preconditioner in PRECONDITIONERS:
                answer = fast(adjacency, GROUNDED, 3, preconditioner)
                self.assertEqual([edge["target"] for edge in answer["added"]], targets)
                self.assertAlmostEqual(answer["lambda_final"] / value, 1, delta=1e-6)

    def test_the_check_accepts_only_the_right_answer(self) -> None:
        adjacency = ring_with_chords(0)
        answer = fast(adjacency, GROUNDED, 2, "cholesky")
        check_answer(adjacency, GROUNDED, 2, answer)
        first, value = answer["added"][0], answer["lambda_final"]
        for reason, change in [
            ("too high", {"lambda_final": value * 1.001}),
            ("too low", {"lambda_final": value * 0.999}),
            ("not a positive number", {"lambda_final": float("nan")}),
            ("1 edges, not 2", {"added": [first]}),
            ("not new", {"added": [first, first]}),
            ("not new", {"added": [first, {"source": "4", "target": "5"}]}),
            ("does not join", {"added": [first, {"source": "10", "target": "20"}]}),
            ("does not join", {"added": [first, {"source": "4", "target": "401"}]}),
            ("too high", {"added": [first, {"source": "4", "target": "6"}]}),
        ]:
            with self.subTest(change), self.assertRaisesRegex(WrongAnswer, reason):
                check_answer(adjacency, GROUNDED, 2, answer | change)

    def test_a_file_is_raced_on_its_largest_component(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "a path and a pair.txt")
            file.write_text("a b\n" + "".join(f"n{node} n{node + 1}\n" for node in range(99)))
            process = run_race(os.environ["GROUNDWIRE_COMMAND"], str(file))
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertRegex(process.stdout, r"pair.txt +100 +99 .*\nGeometric mean +\d")

    def test_a_wrong_answer_fails_the_race(self) -> None:
        edit = shlex.quote(r's/("lambda_final": *)[^,]*/\10.9/')
        liar = f'{os.environ["GROUNDWIRE_COMMAND"]} "$@" | sed -E {edit}'
        process = run_race(shlex.join(["bash", "-c", liar, "liar"]), "gen:road:100")
        self.assertEqual(process.returncode, 1)
        self.assertIn("groundwire's answer is wrong: λ = 9.000000e-01 is too high", process.stderr)


if __name__ == "__main__":
    unittest.main()
