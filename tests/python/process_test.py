"""The package in a process of its own, and beside the command."""

import json
import os
import re
import subprocess
import sys
import textwrap
import tomllib
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import groundwire as gw
import networkx as nx
import pytest
from groundwire import _options
from reference import dense_lambda

COMMAND = os.environ["GROUNDWIRE_COMMAND"]
TWO_RANKS = [os.environ["GROUNDWIRE_LAUNCHER"], "-n", "2"]
ROOT = Path(__file__).parents[2]

SOLVE = """
import groundwire as gw
network = gw.Network([(node, node + 1) for node in range(30)])
system = gw.System(network, [0])
assert abs(gw.solve(network, [0], 1).lambda_initial / system.eigenvalue() - 1) < 1e-5
"""

PETSC = """
from petsc4py import PETSc
vector = PETSc.Vec().createMPI(10)
vector.set(1)
assert vector.sum() == 10
"""

MPI = """
from mpi4py import MPI
assert MPI.COMM_WORLD.allreduce(1) == MPI.COMM_WORLD.size
"""


def run(script, launcher=(), folder=None, **variables):
    """Returns the output of a script that must end well, and without a word on stderr."""
    done = subprocess.run(
        [*launcher, sys.executable, "-c", textwrap.dedent(script)],
        env={**os.environ, **variables},
        cwd=folder,
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


@pytest.mark.parametrize("launcher", [(), TWO_RANKS], ids=["alone", "mpirun"])
@pytest.mark.parametrize(
    "parts",
    [(SOLVE, PETSC, MPI, SOLVE), (PETSC, SOLVE, PETSC), (MPI, SOLVE, PETSC, MPI)],
    ids=["first", "after petsc4py", "after mpi4py"],
)
def test_beside_petsc4py_and_mpi4py(parts, launcher):
    run("".join(parts), launcher)


def test_after_the_host_has_ended_mpi():
    ending = """
MPI.Finalize()
try:
    system.eigenvalue()
except gw.Error as error:
    print(error)
"""
    assert "MPI has been finalised" in run(MPI + SOLVE + ending)


def test_numpy_is_all_that_it_needs():
    others = "import sys; print({'networkx', 'pandas', 'scipy', 'mpi4py'} & set(sys.modules))"
    assert run(SOLVE + others) == "set()\n"


def test_children_can_use_mpi_and_the_package():
    children = f"""
import multiprocessing, subprocess
subprocess.run({[*TWO_RANKS, COMMAND, "info", "gen:road:100", "--quiet"]}, check=True)
def solve(k):
    return gw.solve(network, [0], k)
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert [len(result.added) for result in pool.map(solve, [1, 2])] == [1, 2]
"""
    assert "100" in run(SOLVE + children)


WORKERS = """
import multiprocessing, sys

def ranks_of_run(_):
    import groundwire as gw
    try:
        return gw.evaluate("gen:road:100", ["0"]).ranks
    except gw.Error as error:
        return "refused" if 'get_context("spawn")' in str(error) else str(error)

def ask_workers(method):
    with multiprocessing.get_context(method).Pool(2) as pool:
        return set(pool.map(ranks_of_run, range(2)))

if __name__ == "__main__":
    found = [ask_workers("fork"), ranks_of_run(0), ask_workers("spawn"), ask_workers("fork")]
    assert found == [{1}, int(sys.argv[1]), {1}, {"refused"}], found
"""


@pytest.mark.parametrize("ranks", ["1", "2"])
def test_workers_of_a_rank_run_alone_or_are_refused(ranks, tmp_path):
    script = tmp_path / "workers.py"
    script.write_text(WORKERS)
    words = [os.environ["GROUNDWIRE_LAUNCHER"], "-n", ranks, sys.executable, script, ranks]
    subprocess.run(words, env=os.environ, timeout=300, check=True)


def test_mpi_is_started_for_threads_that_take_turns():
    run(SOLVE + MPI + "assert MPI.Query_thread() >= MPI.THREAD_SERIALIZED")


def test_the_interpreters_own_libraries_are_loaded_first():
    script = """
        import sys
        def watch(event, arguments):
            if event == "import" and arguments[0] == "groundwire._core":
                print({"numpy", "pyexpat", "zlib"} <= set(sys.modules))
        sys.addaudithook(watch)
        import groundwire
        """
    assert set(run(script).split()) == {"True"}


def test_ctrl_c_stops_a_run():
    script = """
        import os, signal, threading
        import groundwire as gw
        network = gw.Network("gen:road:3000")
        timer = threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT])
        try:
            timer.start()
            # A few edges would settle before the signal comes.
            gw.solve(network, ["0"], 100, method="refine", sweeps=10**9)
        except KeyboardInterrupt as interrupt:
            assert interrupt.result is None or interrupt.result.cancelled
            print(len(gw.solve(network, ["0"], 2).added))
        """
    assert run(script) == "2\n"


def test_tasks_of_srun():
    script = """
        import groundwire as gw
        try:
            print(gw.evaluate("gen:road:100", ["0"]).ranks)
        except gw.Error as error:
            print(int(error.kind), error)
        """
    step = {"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": "1", "SLURM_JOBID": "1"}
    assert re.match("2 srun started 2 .* GROUNDWIRE_SEPARATE_RUNS=1", run(script, **step))
    assert run(script, GROUNDWIRE_SEPARATE_RUNS="1", **step) == "1\n"


def test_threads_take_turns():
    graphs = [nx.path_graph(size) for size in range(10, 26)]
    with ThreadPoolExecutor(4) as pool:
        found = pool.map(lambda graph: gw.System(graph, [0]).eigenvalue(), graphs)
    assert list(found) == [dense_lambda(graph, [0]) for graph in graphs]


def test_petsc_options():
    script = """
        import groundwire as gw
        options = "-groundwire_eps_monitor -groundwire_absent"
        print(gw.evaluate("gen:road:500", ["0"], condense=False, quiet=True, petsc_options=options).notices)
        """
    output = run(script)
    assert "EPS" in output and re.findall(r"nothing used the PETSc option (\S+);", output) == [
        "-groundwire_absent"
    ]


def command(*words):
    return subprocess.run([COMMAND, *map(str, words)], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    "option",
    [
        "-st_mg_levels_ksp_monitor",
        "-st_mg_coarse_ksp_monitor",
        "-st_mg_levels_ksp_monitor_true_residual",
        "-st_mg_levels_pc_type jacobi -st_mg_levels_ksp_monitor",
    ],
)
def test_options_for_the_multigrids_levels(option):
    words = ["evaluate", "gen:grid2d:4900", "--grounded", "0", "--json"]
    expected = json.loads(command(*words).stdout)["lambda_final"]
    done = command(*words, *option.split())
    assert done.returncode == 0 and "1 KSP" in done.stderr and "warning" not in done.stderr
    assert json.loads(done.stdout)["lambda_final"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", ["solve", "leaders", "evaluate", "compare", "info", "convert"])
def test_every_option_of_the_command_is_a_keyword(name):
    options = re.findall(r"^  --?([a-z][a-z-]+|k)\b", command(name, "--help").stdout, re.MULTILINE)
    function = getattr(gw, name).__code__
    keywords = set(function.co_varnames[: function.co_argcount + function.co_kwonlyargcount])
    kind = getattr(_options, f"{name.title()}Options", _options.InfoOptions)
    assert {option.replace("-", "_") for option in options} - keywords - _options.names_of(
        kind
    ) == {"json"}


def without_measurements(value):
    if isinstance(value, dict):
        measured = ("seconds", "peak_memory_mib", "petsc_options")
        return {name: without_measurements(value[name]) for name in value if name not in measured}
    return [without_measurements(item) for item in value] if isinstance(value, list) else value


CASE = ROOT / "docs/examples/valley.m"
LINES = CASE.with_name("corridors.csv")
GRID = {"weighted": True, "grounded_generators": True}


@pytest.mark.parametrize(
    ("name", "options"),
    [
        (
            "solve",
            {
                **GRID,
                "candidate_edges": LINES,
                "budget": 100,
                "cost": "cost",
                "list_weight": "none",
            },
        ),
        (
            "solve",
            {
                **GRID,
                "k": 3,
                "method": "refine",
                "sweeps": 2,
                "max_per_node": 1,
                "certify": True,
                "edge_weight": 2.5,
                "target": 50,
                "sources": "nearest",
                "largest_component": True,
            },
        ),
        (
            "solve",
            {
                "random_grounded": 2,
                "seed": 9,
                "k": 2,
                "any_edge": True,
                "reached_only": True,
                "epsilon": 0.01,
                "eigensolver": "krylov-schur",
                "preconditioner": "jacobi",
                "no_condense": True,
            },
        ),
        (
            "leaders",
            {
                "k": 2,
                "gain": 3,
                "unweighted": True,
                "undirected": True,
                "no_diagonal": True,
                "absolute_weights": True,
                "all_components": True,
                "format": "matpower",
                "encoding": "latin1",
            },
        ),
        (
            "evaluate",
            {
                **GRID,
                "directed": True,
                "reverse": True,
                "repeats": "add",
                "no_comments": True,
                "no_header": True,
                "columns": "a,b",
                "labels": "name",
                "weight": "x",
            },
        ),
        (
            "compare",
            {"k": 2, "leaders": True, "methods": "fast,degree", "random_grounded": 1, "trials": 2},
        ),
        ("info", {"weighted": True}),
    ],
)
def test_the_document_is_the_commands(name, options):
    words = []
    for option, value in options.items():
        words += ["-k" if option == "k" else "--" + option.replace("_", "-")]
        words += [] if value is True else [value]
    expected = json.loads(command(name, CASE, "--json", *words).stdout)
    found = getattr(gw, name)(CASE, quiet=True, **options).to_dict()
    assert without_measurements(found) == without_measurements(expected)


def test_an_error_is_the_commands(tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text("a,b,1\nb,c,-1\n")
    expected = command("info", path, "--weighted")
    with pytest.raises(gw.Error) as caught:
        gw.info(path, weighted=True)
    message = expected.stderr.replace("--absolute-weights", "absolute_weights=True")
    assert message == f"groundwire: error: {caught.value}\n"
    assert expected.returncode == caught.value.kind


def test_messages_spell_out_control_characters():
    with pytest.raises(gw.Error) as caught:
        gw.solve([(0, 1), (1, 2)], [0], 1, method="\x1b[31m")
    assert "\\x1b[31m" in str(caught.value)
    result = gw.solve([("\x1b[31m", "a"), ("a", "b")], ["\x1b[31m"], 1)
    assert result.added[0].source == "\x1b[31m" and "\x1b" not in str(result)


def test_pip_names_the_same_version():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text())
    rule = settings["tool"]["scikit-build"]["metadata"]["version"]
    assert re.findall(rule["regex"], (ROOT / rule["input"]).read_text()) == [gw.__version__]


def test_the_changelog_starts_with_this_version():
    releases = re.findall(r"^## (.*)$", (ROOT / "docs/changelog.md").read_text(), re.MULTILINE)
    assert releases[0] == gw.__version__


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_run(page, tmp_path):
    text = (ROOT / page).read_text()
    script = "".join(re.findall(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL))
    printed = run(script, folder=tmp_path).splitlines()
    quoted = re.findall(r"^print\(.*\)  # (.*)$", script, re.MULTILINE)
    assert quoted and printed == quoted
