"""What-ifs."""

import copy
import random

import groundwire as gw
import networkx as nx
import pytest
from reference import check_vector, dense_lambda, random_graph


def change_at_random(seed, directed, steps=40, **options):
    """Makes the same changes to a System and to a graph."""
    draw = random.Random(seed)
    graph = random_graph(seed, name=lambda node: (node, "x"), directed=directed)
    nodes = list(graph)
    grounded = {nodes[0]}
    system = gw.System(graph, grounded, weighted=True, directed=directed, quiet=True, **options)
    for _ in range(steps):
        source, target = draw.sample(nodes, 2)
        weight = draw.uniform(0.5, 2)
        old = graph.get_edge_data(source, target, {"weight": 0})["weight"]
        assert system.weight(source, target) == pytest.approx(old)
        action = draw.randrange(5)
        if action == 0:
            system.add_edge(source, target, weight=weight)
            graph.add_edge(source, target, weight=old + weight)
        elif action == 1:
            system.set_weight(source, target, weight)
            graph.add_edge(source, target, weight=weight)
        elif action == 2:
            source, target, old = draw.choice(list(graph.edges(data="weight")))
            assert system.remove_edge(source, target) == pytest.approx(old)
            graph.remove_edge(source, target)
        elif action == 3 and source not in grounded:
            system.ground(source)
            grounded.add(source)
        elif len(grounded) > 1:
            node = draw.choice(sorted(grounded))
            system.free(node)
            grounded.remove(node)
        assert system.eigenvalue() == dense_lambda(graph, grounded, weight="weight")
    assert set(system.grounded()) == grounded
    assert len(system.edges()) == graph.number_of_edges()
    assert all(graph[s][t]["weight"] == pytest.approx(weight) for s, t, weight in system.edges())


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_random_changes_agree_with_a_dense_solve(seed, directed):
    change_at_random(seed, directed)


def test_a_bridge_out_and_back():
    graph = nx.path_graph("abcde")
    system = gw.System(graph, grounded=["a"], quiet=True)
    weight = system.remove_edge("c", "b")
    assert (system.eigenvalue(), system.cut_off()) == (0, 3)
    system.add_edge("b", "c", weight)
    assert system.eigenvalue() == dense_lambda(graph, ["a"])
    check_vector(system.eigenvector(), graph, ["a"])


def test_an_error_changes_nothing():
    graph = nx.path_graph(5)
    with gw.System(graph, [0]) as system:
        for change in (
            lambda: system.remove_edge(0, 4),
            lambda: system.add_edge(0, "absent"),
            lambda: system.add_edge(0, 3, -1),
            lambda: system.set_weight(0, 3, "heavy"),
        ):
            with pytest.raises(gw.Error) as caught:
                change()
            assert caught.value.kind == gw.ErrorKind.USAGE
        assert system.eigenvalue() == dense_lambda(graph, [0])
    with pytest.raises(gw.Error, match="closed"):
        system.eigenvalue()


def test_evaluate_removes_edges():
    graph = nx.cycle_graph(8)
    result = gw.evaluate(graph, [0], edges=[(0, 4)], remove=[(2, 3)])
    graph.remove_edge(2, 3)
    assert result.lambda_final == dense_lambda(graph, [0], [(0, 4, 1)])
    assert [{edge.source, edge.target} for edge in result.removed] == [{2, 3}]
    assert result.to_dataframe()["change"].tolist() == ["added", "removed"]


def test_a_new_edge_has_the_edge_weight():
    system = gw.System(nx.path_graph(5), [0], edge_weight=3)
    system.add_edge(0, 4)
    assert system.weight(0, 4) == 3


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_no_copy_shares_a_systems_changes(duplicate):
    with pytest.raises(TypeError, match="cannot be copied"):
        duplicate(gw.System(nx.path_graph(5), [0]))
