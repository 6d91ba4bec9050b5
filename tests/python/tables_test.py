"""Tables as other packages shape them, and the questions that graphs leave open."""

import re

import groundwire as gw
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reference import dense_lambda

# Each table holds the path 1 - 2 - 3 - 4, with these strengths.
STRENGTHS = [4.0, 2.0, 5.0]
LENGTHS = [1 / strength for strength in STRENGTHS]
PATH = nx.Graph([(node, node + 1, {"weight": w}) for node, w in enumerate(STRENGTHS, 1)])
EXPECTED = dense_lambda(PATH, [1], weight="weight")


def inverted(name):
    return {"weight": name, "invert_weights": True}


TABLES = {
    "pandapower": (
        pd.DataFrame(
            {
                "name": None,
                "from_bus": np.array([1, 2, 3, 1], np.uint32),
                "to_bus": np.array([2, 3, 4, 4], np.uint32),
                "length_km": [*LENGTHS, 0.1],
                "r_ohm_per_km": [0.6, 0.2, 0.2, 0.6],
                "in_service": [True, True, True, False],
            },
            index=[0, 1, 5, 7],
        ),
        inverted("length_km"),
    ),
    "PyPSA": (
        pd.DataFrame(
            {"bus0": list("123"), "bus1": list("234"), "x": LENGTHS, "s_nom": [90, 70, 80]},
            index=pd.Index(list("abc"), name="Line"),
        ),
        inverted("x"),
    ),
    "OSMnx": (
        pd.DataFrame(
            {"osmid": [71, [72, 73], 74, 75], "oneway": False, "length": [0.25, 1, 1, 0.2]},
            index=pd.MultiIndex.from_tuples(
                [(1, 2, 0), (2, 3, 0), (2, 3, 1), (3, 4, 0)], names=["u", "v", "key"]
            ),
        ),
        inverted("length"),
    ),
    "GMNS": (
        pd.DataFrame(
            {
                "link_id": [10, 20, 30],
                "to_node_id": [2, 3, 4],
                "from_node_id": [1, 2, 3],
                "directed": False,
                "capacity": STRENGTHS,
            }
        ),
        {"weight": "capacity"},
    ),
    "STRING": (
        pd.DataFrame(
            {
                "protein1": list("123234"),
                "protein2": list("234123"),
                "combined_score": STRENGTHS * 2,
            },
            dtype="category",
        ),
        {"weight": "combined_score"},
    ),
    "RTS-GMLC": (
        pd.DataFrame(
            {
                "UID": ["A1", "A2", "A3"],
                "From Bus": [1, 2, 3],
                "To Bus": [2, 3, 4],
                "R": [0.01, 0.03, 0.02],
                "X": LENGTHS,
            }
        ),
        inverted("X"),
    ),
    "blanks": (
        pd.DataFrame({"source": ["1", "2 ", 3], " target": [" 2", " 3", 4.0], "Weight": STRENGTHS}),
        {},
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_a_frame_is_read_like_its_file(name, tmp_path):
    frame, options = TABLES[name]
    frame.to_csv(tmp_path / "table.csv")
    for table in (frame, tmp_path / "table.csv"):
        assert gw.evaluate(table, [1], quiet=True, **options).lambda_final == EXPECTED
        if options:
            with pytest.raises(gw.Error, match=f'weight="{options["weight"]}"'):
                gw.evaluate(table, [1])


def test_the_ends_go_by_their_names_and_not_their_order():
    frame = pd.DataFrame({"to_node_id": [2, 3, 4], "from_node_id": [1, 2, 3], "weight": STRENGTHS})
    result = gw.evaluate(frame, [1], directed=True, quiet=True)
    assert (result.lambda_final, result.grounded) == (pytest.approx(2), [1])


def test_padded_labels_are_one_node():
    frame = pd.DataFrame({"from": ["a ", "b", "c"], "to": [" b", " c", " d"]})
    for grounded in ("a", "a ", ["a"]):
        result = gw.evaluate(frame, grounded, eigenvector=True)
        assert (result.grounded, set(result.eigenvector)) == (["a "], {"b", "c", " d"})


def test_lists_are_read_like_their_files():
    generators = pd.DataFrame({"bus": [1], "p_nom": [3]}, index=pd.Index([4], name="Generator"))
    assert gw.evaluate(PATH, generators).grounded == [1]
    lines = pd.DataFrame({"u": [1, 1], "v": [4, 3], "x": [9.0, 1.0], "capex": [80, 40]})
    with pytest.raises(gw.Error, match='such as: cost="capex", list_weight="x"'):
        gw.solve(PATH, [1], candidate_edges=lines, budget=50)
    plan = gw.solve(PATH, [1], candidate_edges=lines, budget=50, list_weight="x", cost="capex")
    assert plan.cost == 40
    assert plan.lambda_final == dense_lambda(PATH, [1], [(1, 3, 1.0)], "weight")
    with pytest.raises(gw.Error, match="row 1.*cost"):
        gw.solve(PATH, [1], candidate_edges=[(1, 4, 1, 80), (1, 3, 1)], budget=50)


def test_a_list_names_nodes_that_are_objects():
    grid = nx.grid_2d_graph(3, 3)
    lines = pd.DataFrame({"source": [(0, 0)], "target": [(2, 2)]})
    assert gw.evaluate(grid, [(0, 0)], edges=lines).added[0].target == (2, 2)
    prices = pd.Series({(1, 1): 1, (2, 2): 5}, name="cost")
    assert gw.leaders(grid, candidates=prices, budget=2).leaders[0].node == (1, 1)


DOUBTS = {
    "arcs": nx.DiGraph([(1, 2), (2, 3), (3, 1)]),
    "view of arcs": nx.DiGraph([(1, 2), (2, 3), (3, 1)]).edges(data=True),
    "value": nx.Graph([(1, 2, {"value": 2}), (2, 3, {"value": 3})]),
    "view of lengths": nx.Graph([(1, 2, {"km": 2}), (2, 3, {"km": 3})]).edges(data="km"),
    "island": nx.Graph([(1, 2), (2, 3), (4, 5)]),
    "third number": [(1, 2, 0.5), (2, 3, 4)],
    "repeats": np.array([[1, 2], [1, 2], [2, 3]]),
    "one-way entries": np.roll(np.eye(4), 1, axis=1),
    "diagonal": np.array([[2, -1, 0, 0], [-1, 2, -1, 0], [0, -1, 2, -1], [0, 0, -1, 1]]),
    "no usual names": pd.DataFrame({"kind": "x", "Jo's a": [1, 2], 'b "c"': [2, 3]}),
    "numbers as names": pd.DataFrame({"u": [1, 2], "v": [2, 3], 7: [1, 5]}).set_index("u"),
    "two at once": pd.DataFrame({"u": [1, 2, 4], "v": [2, 3, 5], "km --x": [2, 3, 1]}),
}


@pytest.mark.parametrize("name", DOUBTS)
def test_a_question_ends_with_keywords_to_paste(name):
    with pytest.raises(gw.Error) as caught:
        gw.evaluate(DOUBTS[name], [1])
    message = str(caught.value)
    assert caught.value.kind == 3 and not re.search(r"--[a-z]{2}|\bfile\b", message)
    answer = eval(f"dict({message.rpartition('such as: ')[2]})")
    assert gw.evaluate(DOUBTS[name], [1], quiet=True, **answer).lambda_final > 0


def test_info_lists_the_questions():
    found = gw.info(DOUBTS["arcs"], quiet=True)
    (question,) = found.questions
    assert (
        found.edges == 3 and "the graph" in question and "directed=True, reverse=True" in question
    )
    assert "--" not in str(found)


def test_a_label_like_an_option_stays_as_it_is():
    with pytest.raises(gw.Error, match="'a --directed'"):
        gw.evaluate(PATH, ["a --directed"])
