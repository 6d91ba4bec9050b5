"""Masses in each form that Python has for them."""

import groundwire as gw
import networkx as nx
import pandas as pd
import pytest

MASSES = {"b": 0, "c": 2.5}


@pytest.fixture
def path():
    graph = nx.path_graph("abc")
    nx.set_node_attributes(graph, MASSES, "rating")
    return graph


@pytest.mark.parametrize(
    "masses",
    [MASSES, pd.Series(MASSES), "rating", pd.DataFrame({"node": ["b", "c"], "mass": [0, 2.5]})],
)
def test_the_only_mass_hangs_on_two_edges_in_series(path, masses):
    assert gw.evaluate(path, ["a"], masses=masses).lambda_final == pytest.approx(0.2)
    assert gw.System(path, ["a"], masses=masses).eigenvalue() == pytest.approx(0.2)


def test_a_follower_without_a_mass_needs_a_default(path):
    with pytest.raises(gw.Error, match="other_masses"):
        gw.evaluate(path, ["a"], masses={"c": 2.5})
    result = gw.evaluate(path, ["a"], masses={"c": 2.5}, other_masses=0)
    assert result.lambda_final == pytest.approx(0.2)
