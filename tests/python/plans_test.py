"""What a planner or a notebook needs: groups, the frontier, plots, tables and the matrix."""

import pickle
import re
import runpy
import sys
from pathlib import Path

import groundwire as gw
import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest

matplotlib.use("agg")

PATH = nx.path_graph(9)
LINES = pd.DataFrame(
    {
        "source": [0, 0, 0, 0],
        "target": [8, 8, 4, 6],
        "weight": [1, 2, 1, 1],
        "cost": [2, 3, 1, 2],
        "group": ["far", "far", None, None],
        "name": ["single", "double", "007", None],
    }
)


def test_a_plan_has_its_names_worth_and_frontier():
    options = {"candidate_edges": LINES, "budget": 8, "method": "optimum", "certify": True}
    result = gw.solve(PATH, [0], frontier=4, explain=True, title="$5 or $6", **options)
    assert {edge.name for edge in result.added} == {"double", "007", None}
    for edge in result.added:
        others = [other for other in result.added if other is not edge]
        assert edge.lambda_without == pytest.approx(
            gw.evaluate(PATH, [0], edges=others).lambda_final, rel=1e-5
        )
    assert result.to_dataframe().columns[-2:].tolist() == ["name", "lambda_without"]
    assert [point.limit for point in result.frontier] == [2, 4, 6, 8]
    for point in result.frontier:
        again = gw.evaluate(PATH, [0], edges=point.added).lambda_final
        assert point.lambda_ == pytest.approx(again, rel=1e-5)
        assert again <= point.upper_bound * (1 + 1e-6)

    ax = pickle.loads(pickle.dumps(result)).plot()
    found, bounds = ax.lines
    assert found.get_ydata()[1:].tolist() == [point.lambda_ for point in result.frontier]
    assert bounds.get_ydata().tolist() == [point.upper_bound for point in result.frontier]
    assert (ax.get_xlabel(), ax.get_title()) == ("budget", r"\$5 or \$6")


def test_a_series_of_gains_pins_each_leader_with_its_own():
    gains = pd.Series({3: 0.01, 7: 5.0}, name="gain")
    result = gw.leaders(PATH, [0], 1, candidates=gains)
    assert [(leader.node, leader.gain) for leader in result.leaders] == [(7, 5)]
    (line,) = result.plot().lines
    assert line.get_ydata()[-1] == pytest.approx(result.lambda_final)


def test_a_comparison_as_a_table_and_a_plot(tmp_path):
    file = tmp_path / "table.tsv"
    options = {"methods": ["random", "refine"], "random_grounded": 1, "trials": 2}
    comparison = gw.compare(PATH, k=2, summary=file, **options)
    table = comparison.summary().set_index("method")
    assert table.index.tolist() == ["refine", "random"]
    for method in table.index:
        values = [run.lambda_final for run in comparison.results if run.method == method]
        assert table.loc[method, "lambda"] == pytest.approx(np.mean(values), rel=1e-14)
        assert table.loc[method, "deviation"] == pytest.approx(np.std(values, ddof=1))
    pd.testing.assert_frame_equal(pd.read_csv(file, sep="\t"), comparison.summary())
    ax = comparison.plot()
    assert (len(ax.lines), len(ax.get_legend().texts)) == (4, 2)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("gain", [None, 2.5])
def test_the_matrix_is_that_of_the_present_system(directed, gain):
    graph = nx.cycle_graph("abcdef", nx.DiGraph if directed else nx.Graph)
    nx.set_edge_attributes(graph, 1, "weight")
    graph.add_edge("b", "e", weight=3)
    with gw.System(graph, ["a"], directed=directed, gain=gain) as system:
        system.add_edge("a", "d", 0.5)
        system.ground("c")
        matrix, followers = system.matrix()
        assert min(np.linalg.eigvals(matrix.toarray()).real) == pytest.approx(system.eigenvalue())
        assert followers == list("abcdef" if gain else "bdef")
        assert matrix[followers.index("e"), followers.index("b")] == -3
        assert matrix[followers.index("b"), followers.index("e")] == (0 if directed else -3)
        system.remove_edge("e", "f")
        system.remove_edge("f", "a")
        matrix, followers = system.matrix()
        assert not matrix.toarray()[followers.index("f")].any()


def test_the_example_decays_as_lambda_says(tmp_path, monkeypatch, capsys):
    example = Path(__file__).parents[2] / "docs/examples/followers.py"
    monkeypatch.setattr(sys, "argv", [example, str(tmp_path / "followers.png")])
    runpy.run_path(str(example))
    numbers = map(float, re.findall(r"\d\.\d+e[-+]\d+", capsys.readouterr().out))
    before, allowed_before, after, allowed_after = numbers
    assert 0.9 * allowed_before < before <= allowed_before
    assert 0.9 * allowed_after < after <= allowed_after < before / 10
    assert (tmp_path / "followers.png").stat().st_size > 0


@pytest.mark.parametrize("step", [7, 19])
def test_refine_keeps_up_with_fast_where_a_few_dear_lines_compete_with_hundreds_of_cheap_ones(step):
    cheap = [(a, b, 1e-6, 1) for a in range(1, 40) for b in range(a + 2, 40)][:330]
    dear = [(0, i, 1 + i % 4, 90 + step * i * i % 97) for i in range(2, 40, 3)]
    path = nx.path_graph(40)
    fast = gw.solve(path, [0], budget=320, candidate_edges=cheap + dear)
    refined = gw.solve(
        path, [0], budget=320, candidate_edges=cheap + dear, method="refine", sweeps=1
    )
    assert refined.lambda_final >= 0.999 * fast.lambda_final
