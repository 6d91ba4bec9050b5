"""The objective "trace", against NumPy's inverse."""

import math

import groundwire as gw
import networkx as nx
import numpy as np
import pytest

GRAPH = nx.Graph(list(nx.karate_club_graph().edges))


def trace_without(leaders: list[int]) -> float:
    laplacian = nx.laplacian_matrix(GRAPH, nodelist=range(34)).toarray()
    followers = np.setdiff1d(range(34), leaders)
    return float(np.trace(np.linalg.inv(laplacian[np.ix_(followers, followers)])))


def test_leaders_have_traces_and_no_lambda() -> None:
    result = gw.leaders(GRAPH, k=3, objective="trace", certify=True, explain=True)
    chosen = [leader.node for leader in result.leaders]
    assert result.objective == "trace"
    assert result.trace_initial == math.inf
    assert result.trace_final == pytest.approx(trace_without(chosen))
    assert 0.8 * result.trace_final < result.lower_bound <= result.trace_final
    assert result.leaders[0].trace == pytest.approx(trace_without(chosen[:1]))
    assert result.leaders[0].trace_without == pytest.approx(trace_without(chosen[1:]))
    assert result.lambda_final is result.leaders[0].lambda_ is result.upper_bound is None
    assert "lambda" not in result.to_dataframe()
    assert result.to_dataframe()["trace"].is_monotonic_decreasing


def test_without_grounding_it_is_the_pseudoinverse() -> None:
    result = gw.solve(GRAPH, k=2, objective="trace")
    joined = nx.Graph([*GRAPH.edges, *((edge.source, edge.target) for edge in result.added)])
    expected = np.trace(np.linalg.pinv(nx.laplacian_matrix(joined).toarray().astype(float)))
    assert result.trace_final == pytest.approx(expected)


def test_curves_fall() -> None:
    comparison = gw.compare(GRAPH, grounded=[0], k=3, objective="trace", methods=["greedy"])
    traces = comparison.to_dataframe()["trace"]
    assert traces[0] == pytest.approx(trace_without([0]))
    assert traces.is_monotonic_decreasing
    assert traces.iloc[-1] == pytest.approx(comparison.results[0].trace_final)
