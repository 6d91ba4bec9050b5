"""Each kind of graph, and of list, against a dense solve."""

import dataclasses

import groundwire as gw
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reference import dense_lambda, random_graph, rows_of
from scipy import sparse


def matrix_of(graph):
    return sparse.csr_matrix(nx.to_numpy_array(graph, nodelist=sorted(graph)))


def table_of(graph):
    return np.array(list(graph.edges(data="weight")))


def halves_of(graph):
    """Repeated entries, which SciPy adds up."""
    matrix = matrix_of(graph).tocoo()
    places = (np.tile(matrix.row, 2), np.tile(matrix.col, 2))
    return sparse.coo_matrix((np.tile(matrix.data / 2, 2), places))


FORMS = {
    "networkx": lambda graph: graph,
    "csr": matrix_of,
    "csc": lambda graph: sparse.csc_array(matrix_of(graph)),
    "coo": halves_of,
    "array": table_of,
    "fortran": lambda graph: np.asfortranarray(table_of(graph))[::-1],
    "frame": nx.to_pandas_edgelist,
    "nullable": lambda graph: nx.to_pandas_edgelist(graph).convert_dtypes(),
    "tuples": lambda graph: list(graph.edges(data="weight")),
    "generator": lambda graph: iter(graph.edges(data=True)),
}


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_the_same_network(form, directed):
    for seed in range(3):
        graph = random_graph(seed, directed=directed)
        is_unnamed = form in ("array", "fortran", "tuples")
        result = gw.solve(FORMS[form](graph), [0, 7], 2, weighted=is_unnamed, directed=directed)
        assert result.graph == {"nodes": len(graph), "edges": graph.number_of_edges()}
        assert result.lambda_initial == dense_lambda(graph, [0, 7], weight="weight")
        assert result.lambda_final == dense_lambda(graph, [0, 7], rows_of(result.added), "weight")
        assert all(type(edge.target) is int for edge in result.added)


@dataclasses.dataclass(frozen=True)
class Bus:
    number: int


NAMES = {
    "tuples": lambda node: (node // 5, node % 5),
    "objects": Bus,
    "text": lambda node: f' é,"{node}"\n#',
    "one spelling": lambda node: node // 2 if node % 2 else str(node // 2),
    "one number": lambda node: f"{node // 2}.0" if node % 2 else str(node // 2),
    "huge": lambda node: 10**30 + node,
    "negative": lambda node: -(2**63) + node,
    "fractions": lambda node: node + 0.5,
    "surrogates": lambda node: f"\udce9{node}",
    "sets": lambda node: frozenset([node]),
}


# In a DataFrame, as in a file, these are two spellings of one node.
ALIKE = [("one spelling", "frame"), ("one number", "frame")]
KINDS = [(names, form) for names in NAMES for form in ("networkx", "tuples", "frame")]


@pytest.mark.parametrize(("names", "form"), [kind for kind in KINDS if kind not in ALIKE])
def test_nodes_come_back_as_they_were_given(names, form):
    name = NAMES[names]
    graph = random_graph(1, name=name)
    grounded = [name(0), name(1)]
    given = FORMS[form](graph) if form != "frame" else pd.DataFrame(table_of_objects(graph))
    result = gw.solve(given, grounded, 3, weighted=True, eigenvector=True, quiet=True)
    assert result.grounded == grounded
    assert set(result.eigenvector) == set(graph) - set(grounded)
    assert result.lambda_final == dense_lambda(graph, grounded, rows_of(result.added), "weight")


def table_of_objects(graph):
    return {
        name: pd.Series(column, dtype=object)
        for name, column in zip(["source", "target", "weight"], zip(*graph.edges(data="weight")))
    }


def test_the_very_objects_come_back():
    nodes = [object() for _ in range(5)]
    edge = gw.solve(nx.path_graph(nodes), [nodes[0]], 1, candidates=[nodes[3]]).added[0]
    assert edge.source is nodes[0] and edge.target is nodes[3]


def test_one_grounded_node_needs_no_list():
    assert gw.evaluate(nx.grid_2d_graph(3, 3), (0, 1)).grounded == [(0, 1)]
    assert gw.evaluate(nx.path_graph(["a,b", "a", "b"]), "a,b").grounded == ["a,b"]
    assert gw.evaluate("gen:road:100", "3,5").grounded == ["3", "5"]
    assert gw.evaluate(np.array([[0, 1], [1, 2], [2, 3]]), np.int32(2)).grounded == [2]


def test_a_laplacian_and_dense_matrices():
    graph = random_graph(2)
    expected = dense_lambda(graph, [3], weight="weight")
    dense = matrix_of(graph).toarray()
    laplacian = sparse.csr_matrix(np.diag(dense.sum(axis=1)) - dense)
    names = [f"n{node}" for node in range(len(dense))]
    gaps = np.where(dense > 0, dense, np.nan)
    numbered = pd.DataFrame(dense)
    for matrix in (
        laplacian,
        laplacian.todense(),
        dense,
        dense.tolist(),
        gaps,
        sparse.csr_matrix(gaps),
        np.ma.masked_equal(np.where(dense > 0, dense, 999), 999),
        numbered,
        numbered.rename(columns=str),
        pd.DataFrame(gaps).convert_dtypes().iloc[::-1],
    ):
        result = gw.evaluate(matrix, [3], quiet=True)
        assert (result.lambda_final, result.grounded) == (expected, [3])
    frame = pd.DataFrame(dense, names, names)[names[::-1]]
    for matrix in (frame, frame.reset_index(), frame.rename(columns=" {}".format)):
        assert gw.evaluate(matrix, ["n3"]).lambda_final == expected
    assert (
        gw.evaluate(pd.DataFrame(dense, None, names), "n3", format="matrix").lambda_final
        == expected
    )


def test_the_callers_matrix_stays_as_it_is():
    matrix = sparse.csr_matrix(([1.0, 1, 1, 1], [2, 1, 1, 0], [0, 3, 4, 4]), (3, 3))
    gw.info(matrix, quiet=True)
    assert matrix.indices.tolist() == [2, 1, 1, 0]


def test_lone_nodes_count():
    graph = nx.path_graph(4)
    graph.add_node(4)
    for form in (graph, matrix_of(graph)):
        assert (gw.info(form).nodes, gw.info(form).components) == (5, 2)
        result = gw.solve(form, [0], 1, all_components=True, quiet=True)
        assert (result.lambda_initial, result.added[0].target) == (0, 4)


def test_parallel_edges_add_up():
    graph = nx.MultiGraph([(0, 1, {"weight": 2}), (1, 0, {"weight": 3})])
    plain = nx.MultiGraph([(0, 1), (1, 0)])
    for given, options, expected in (
        (graph, {}, 5),
        (graph.edges, {}, 5),
        (graph.edges(), {}, 5),
        (graph.edges(keys=True, data="weight"), {}, 5),
        (graph, {"unweighted": True}, 1),
        (plain, {}, 2),
        (plain.edges(keys=True), {}, 2),
    ):
        assert gw.evaluate(given, [0], quiet=True, **options).lambda_final == pytest.approx(
            expected
        )


@pytest.mark.parametrize("form", ["networkx", "frame"])
def test_new_edges_in_the_networks_units_are_inverted_too(form):
    graph = random_graph(3)
    for _, _, data in graph.edges(data=True):
        data["strength"] = 1 / data["length"]
    network = gw.Network(FORMS[form](graph), weight="length", invert_weights=True)
    expected = dense_lambda(graph, [0], [(0, 12, 0.25)], "strength")
    for edges in (
        [(0, 12, 0.25)],
        [(0, 12, {"length": 4})],
        pd.DataFrame({"to": [12], "from": [0], "length": [4]}),
        pd.DataFrame({"source": [0], "target": [12], "weight": [0.25], "length": [9]}),
    ):
        assert gw.evaluate(network, [0], edges=edges, quiet=True).lambda_final == expected


def test_columns_and_reverse():
    graph = random_graph(4, directed=True)
    frame = nx.to_pandas_edgelist(graph, "a", "b")[["length", "b", "a"]]
    expected = dense_lambda(graph, [0], weight="length")
    for table, columns in ((frame, ["b", "a", "length"]), (frame.to_numpy(), "2,3,1")):
        options = {"weighted": True, "directed": True, "reverse": True}
        assert gw.evaluate(table, [0], columns=columns, **options).lambda_final == expected


def test_a_call_warns_once():
    graph = nx.MultiGraph([(0, 1), (0, 1), (1, 1), (1, 2), (2, 3)])
    with pytest.warns(gw.Notice) as heard:
        result = gw.solve(graph, [0], 0, budget=3, header=True, labels="name")
    assert len(result.notices) >= 3
    assert [(str(w.message), w.filename) for w in heard] == [("\n".join(result.notices), __file__)]


def test_a_missing_weight_is_1_only_in_networkx():
    graph = nx.Graph([(0, 2, {"weight": 3}), (1, 2)])
    result = gw.evaluate(graph, [0, 1], quiet=True)
    assert (result.lambda_final, result.input["missing_weights"]) == (pytest.approx(4), 1)
    masked = np.ma.masked_equal([[0, 2, 3], [1, 2, 99]], 99)
    for table in (nx.to_pandas_edgelist(graph), masked):
        with pytest.raises(gw.Error, match="row 1.*weight"):
            gw.evaluate(table, [0, 1], weighted=True)


@pytest.mark.parametrize(("name", "expected"), [("Weight", 2), ("length", 1)])
def test_networkx_has_one_attribute_for_weights(name, expected):
    graph = nx.Graph([(0, 1, {name: 2}), (0, 2, {name: 3})])
    assert gw.evaluate(graph, [0]).lambda_final == pytest.approx(expected)
    assert gw.evaluate(graph, [0], weighted=True).lambda_final == pytest.approx(2)


def test_priced_candidate_edges():
    graph = nx.path_graph("abcdefgh")
    lines = [("a", "h", 2.0, 7.0), ("b", "g", 1.0, 3.0), ("a", "e", 1.0, 2.0)]
    frame = pd.DataFrame(lines, columns=["source", "target", "weight", "cost"])
    for given in (
        lines,
        frame,
        frame.to_dict("records"),
        nx.from_pandas_edgelist(frame, edge_attr=True),
    ):
        result = gw.solve(graph, ["a"], candidate_edges=given, budget=5, method="optimum")
        assert result.cost == 5 and sorted(edge.cost for edge in result.added) == [2, 3]
        assert result.lambda_final == dense_lambda(graph, ["a"], [("b", "g", 1), ("a", "e", 1)])


def test_priced_candidates():
    graph = nx.path_graph(9)
    costs = {8: 10, 7: 9, 3: 1}
    series = pd.Series(costs, name="cost")
    for given in (costs, series, series.to_frame(), series.rename_axis("bus").reset_index()):
        result = gw.leaders(graph, [0], candidates=given, budget=9, method="optimum")
        assert [(leader.node, leader.cost) for leader in result.leaders] == [(7, 9)]
    for given in ({3, 4}, np.array([3, 4]), pd.Series([3, 4]), graph.subgraph([3, 4]).nodes):
        assert gw.solve(graph, [0], 1, candidates=given).added[0].target == 4


def test_coordinates_pick_the_nearest_source():
    graph = nx.path_graph(9)
    places = np.array([[node if node else 100, 0] for node in graph])
    frame = pd.DataFrame(places, columns=["x", "y"])
    by_node = dict(enumerate(places))
    nx.set_node_attributes(graph, by_node, "pos")
    for given in (
        places,
        by_node,
        pd.Series(by_node),
        graph.nodes(data="pos"),
        frame,
        frame.reset_index(),
        frame.assign(coords=None),
        pd.DataFrame(by_node).T,
        frame.rename_axis("bus").assign(load=[1, 0, *range(2, 9)]),
    ):
        result = gw.solve(graph, [0, 1], 1, coordinates=given, sources="nearest")
        assert result.added[0].source == 1


def test_the_column_of_nodes_is_not_guessed():
    frame = pd.DataFrame({"x": range(4), "y": 0, "load": [3, 2, 1, 0]})
    with pytest.raises(gw.Error, match="which column holds the nodes"):
        gw.solve(nx.path_graph(4), [0], 1, coordinates=frame)
    buses = pd.DataFrame({"name": [2, 3], "vn_kv": 20.0}, index=[1, 2])
    with pytest.raises(gw.Error, match="which column holds the nodes"):
        gw.solve(nx.path_graph(4), [0], 1, candidates=buses)


def test_an_index_of_names_holds_the_nodes():
    frame = pd.DataFrame({"town": ["a", "b"], "cost": [1, 2]}, index=["c", "d"])
    result = gw.solve(nx.path_graph("abcd"), ["a"], candidates=frame, budget=1)
    assert result.added[0].target == "c"


@pytest.mark.parametrize("form", [np.array, pd.DataFrame, list])
def test_a_small_square_may_be_a_matrix_or_edges(form):
    assert gw.info(form([[0, 1], [1, 2]])).nodes == 3
    assert gw.info(form([[0, 5, 0], [5, 0, 7], [0, 7, 0]])).nodes == 3
    doubtful = form([[0, 5, 1], [3, 0, 7], [4, 7, 0]])
    with pytest.raises(gw.Error, match='format="matrix".*format="edges"'):
        gw.info(doubtful)
    assert [gw.info(doubtful, format=name, quiet=True).nodes for name in ("matrix", "edges")] == [
        3,
        5,
    ]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_a_view_of_edges_brings_their_data_and_not_their_keys(kind):
    graph, lines = nx.path_graph(6), kind([(0, 5, {"weight": 2.5})])
    assert rows_of(gw.evaluate(graph, [0], edges=lines.edges).added) == [(0, 5, 2.5)]
    assert gw.evaluate(lines.edges, [0], undirected=True, quiet=True).lambda_final == pytest.approx(
        2.5
    )
    assert bool(gw.info(lines.edges, quiet=True).questions) == lines.is_directed()


@pytest.mark.parametrize("name", ["edges", "candidate_edges"])
def test_the_values_of_a_dict_of_edges_are_not_dropped(name):
    with pytest.raises(gw.Error, match="weights or costs"):
        gw.solve(nx.path_graph(6), [0], 1, **{name: {(0, 5): 2.5}})


@pytest.mark.parametrize("name", ["grounded", "candidates"])
@pytest.mark.parametrize("form", [np.array, pd.Series, list])
def test_a_mask_does_not_pass_for_the_nodes_0_and_1(name, form):
    lists = {"grounded": [3], name: form(np.arange(8) > 5)}
    with pytest.raises(gw.Error, match=f"{name}: it is a mask"):
        gw.solve(nx.path_graph(8), k=1, **lists)
