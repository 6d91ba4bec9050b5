"""The ranking of outages, and the design against the worst, through the package."""

import groundwire as gw
import networkx as nx
import numpy as np
import pytest


def ring_with_twin_and_tail():
    graph = nx.MultiGraph(nx.cycle_graph(6))
    graph.add_edge(0, 1, weight=3)
    graph.add_edge(3, 6)
    return graph


def lowest(graph):
    weights = nx.to_numpy_array(graph, range(7))
    return np.linalg.eigvalsh((np.diag(weights.sum(1)) - weights)[1:, 1:])[0]


def test_outages_takes_one_circuit_at_a_time():
    graph = ring_with_twin_and_tail()
    values = sorted(
        lowest(nx.restricted_view(graph, [], [circuit])) for circuit in graph.edges(keys=True)
    )
    result = gw.outages(graph, [0], quiet=True)
    assert [outage.lambda_ for outage in result.outages] == pytest.approx(values[1:], rel=1e-5)
    assert result.lambda_intact == pytest.approx(lowest(graph), rel=1e-5)
    assert (result.bridges, result.proven) == (1, True)
    assert result.largest_cuts == [gw.Outage(3, 6, 1, 0, 1)]
    assert result.to_dataframe()["lambda"].tolist() == [item.lambda_ for item in result.outages]
    for outage in result.outages:
        after = gw.evaluate(graph, [0], remove=[outage], quiet=True)
        assert after.lambda_final == pytest.approx(outage.lambda_, rel=1e-5)


def test_a_listed_bridge_is_backed_up():
    graph = ring_with_twin_and_tail()
    result = gw.solve(graph, [0], 1, objective="worst-outage", outage_edges=[(3, 6)], quiet=True)
    assert [edge.target for edge in result.added] == [6]
    assert result.lambda_initial == 0 < result.lambda_final < result.lambda_intact
    assert (result.worst_outage.source, result.worst_outage.target) == (3, 6)
    with pytest.raises(gw.Error, match="not for solve"):
        gw.solve(graph, [0], 1, worst=3)
