"""Times groundwire's Fast beside SciPy's on one thread, as whole processes, and checks both.

Both read the graph's largest component from one file, without weights, and ground the same 5 nodes.
SciPy runs with each of its preconditioners, and its best time counts.
"""

import argparse
import json
import os
import random
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from check_answer import WrongAnswer, check_answer
from laplacian import read_adjacency
from scipy import io, sparse
from scipy.sparse.csgraph import connected_components
from scipy_fast import PRECONDITIONERS

DEFAULT_GRAPHS = [
    "gen:road:500000",
    "gen:social:500000",
    "gen:sensors:250000",
    "gen:grid2d:250000",
    "gen:grid3d:216000",
]
GROUNDED_NODES = 5
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OMP_THREAD_LIMIT": "1", "OPENBLAS_NUM_THREADS": "1"}
ROW = "{:<{width}} {:>10} {:>11} {:>14} {:>9} {:>8} {:>14} {:>15}"
HEADINGS = ("Nodes", "Edges", "groundwire, s", "SciPy, s", "by", "Times as fast", "λ over SciPy's")


class RaceError(Exception):
    pass


@dataclass
class Run:
    seconds: float
    answer: dict[str, Any]


def run(name: str, command: list[str], most_seconds: float | None = None) -> Run:
    start = time.perf_counter()
    process = subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        env=os.environ | ONE_THREAD,
        timeout=most_seconds,
        check=False,
    )
    seconds = time.perf_counter() - start
    if process.returncode != 0:
        raise RaceError(f"{name} exited with {process.returncode}\n{process.stderr.strip()}")
    return Run(seconds, json.loads(process.stdout))


def run_scipy(problem: list[str]) -> tuple[str, Run]:
    """The fastest preconditioner and its run. One that falls behind an earlier one is stopped."""
    script = [sys.executable, "-B", str(Path(__file__).with_name("scipy_fast.py")), *problem]
    runs: dict[str, Run] = {}
    for name in PRECONDITIONERS:
        best_seconds = min((done.seconds for done in runs.values()), default=None)
        try:
            runs[name] = run(f"SciPy by {name}", [*script, "--preconditioner", name], best_seconds)
        except subprocess.TimeoutExpired:
            continue
        except RaceError as error:
            print(f"race: {error}", file=sys.stderr)
    if not runs:
        raise RaceError("SciPy found no answer")
    return min(runs.items(), key=lambda item: item[1].seconds)


def write_largest_component(groundwire: list[str], graph: str, file: Path) -> sparse.csr_matrix:
    convert = ["convert", graph, "--unweighted", "--undirected", "--output", str(file)]
    run("groundwire", [*groundwire, *convert, "--json", "--quiet"])
    adjacency = read_adjacency(file)
    count, components = connected_components(adjacency, directed=False)
    if count > 1:
        kept = components == np.bincount(components).argmax()
        adjacency = adjacency[kept][:, kept]
        io.mmwrite(file, sparse.tril(adjacency), field="pattern", symmetry="symmetric")
    if adjacency.shape[0] <= GROUNDED_NODES:
        raise RaceError(f"a race needs a component of more than {GROUNDED_NODES} nodes")
    return adjacency


def race(groundwire: list[str], graph: str, k: int, file: Path) -> tuple[float, list[str]]:
    """Returns how many times as fast groundwire is, and the cells under HEADINGS."""
    adjacency = write_largest_component(groundwire, graph, file)
    grounded = random.Random(1).sample(range(adjacency.shape[0]), GROUNDED_NODES)
    problem = [str(file), "--grounded", ",".join(str(node + 1) for node in grounded), "-k", str(k)]
    ours = run("groundwire", [*groundwire, "solve", *problem, "--json", "--quiet"])
    preconditioner, theirs = run_scipy(problem)
    for name, result in ("groundwire", ours), ("SciPy", theirs):
        try:
            check_answer(adjacency, grounded, k, result.answer)
        except WrongAnswer as error:
            raise RaceError(f"{name}'s answer is wrong: {error}") from error
    speedup = theirs.seconds / ours.seconds
    return speedup, [
        f"{adjacency.shape[0]:,}",
        f"{adjacency.nnz // 2:,}",
        f"{ours.seconds:.2f}",
        f"{theirs.seconds:.2f}",
        preconditioner,
        f"{speedup:.1f}",
        f"{ours.answer['lambda_final'] / theirs.answer['lambda_final']:.3f}",
    ]


def main() -> int:
    parser = argparse.ArgumentParser(prog="./dev race", description=__doc__)
    parser.add_argument(
        "graphs", nargs="*", metavar="GRAPH", default=DEFAULT_GRAPHS, help="a file, or gen:..."
    )
    parser.add_argument("-k", type=int, default=50, help="how many edges to add (default 50)")
    parser.add_argument(
        "--command", type=shlex.split, required=True, help="what starts groundwire; ./dev sets it"
    )
    arguments = parser.parse_args()
    width = max(len(name) for name in [*arguments.graphs, "Geometric mean"])
    print(ROW.format("Network", *HEADINGS, width=width), flush=True)
    speedups = []
    for graph in arguments.graphs:
        try:
            with tempfile.TemporaryDirectory() as folder:
                file = Path(folder, "graph.mtx")
                speedup, cells = race(arguments.command, graph, arguments.k, file)
        except (RaceError, OSError, json.JSONDecodeError) as error:
            print(f"race: {graph}: {error}", file=sys.stderr)
            continue
        speedups.append(speedup)
        print(ROW.format(graph, *cells, width=width), flush=True)
    if len(speedups) < len(arguments.graphs):
        return 1
    mean = f"{statistics.geometric_mean(speedups):.1f}"
    print(ROW.format("Geometric mean", *[""] * 5, mean, "", width=width).rstrip())
    return 0


if __name__ == "__main__":
    sys.exit(main())
