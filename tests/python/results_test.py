"""What the calls return, and what they raise."""

import html
import io
import json
import pickle
import re

import groundwire as gw
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reference import check_vector, dense_lambda, random_graph, rows_of
from scipy import sparse

GRAPH = nx.Graph(random_graph(5, name="n{}".format).edges)
PATH = nx.path_graph(6)


@pytest.mark.parametrize("method", gw.method_names())
def test_each_method_reports_its_designs_lambda(method):
    result = gw.solve(GRAPH, ["n0"], 2, method=method, certify=True, eigenvector=True)
    assert result.lambda_final == dense_lambda(GRAPH, ["n0"], rows_of(result.added))
    assert result.lambda_lower <= result.lambda_final <= result.upper_bound * (1 + 1e-6)
    check_vector(result.eigenvector, GRAPH, ["n0"], rows_of(result.added))


@pytest.mark.parametrize("gain", [None, 2.5])
def test_leaders(gain):
    result = gw.leaders(GRAPH, k=3, gain=gain)
    nodes = [leader.node for leader in result.leaders]
    assert (result.method, result.added) == ("refine", [])
    assert result.lambda_final == dense_lambda(GRAPH, nodes, gain=gain)
    assert gw.evaluate(GRAPH, nodes, gain=gain).lambda_final == dense_lambda(
        GRAPH, nodes, gain=gain
    )
    assert result.to_dataframe()["node"].tolist() == nodes


def test_a_design_goes_back_in():
    network = gw.Network(GRAPH)
    result = gw.solve(network, ["n0"], 3, edge_weight=2)
    frame = result.to_dataframe()
    assert frame["lambda"].tolist() == [edge.lambda_ for edge in result.added]
    for edges in (result.added, frame, result.to_dict()["added"]):
        again = gw.evaluate(network, ["n0"], edges=edges)
        assert again.lambda_final == pytest.approx(result.lambda_final, rel=1e-5)


def test_every_field_of_the_document_is_an_attribute():
    result = gw.solve(GRAPH, ["n0"], 2, method="greedy", certify=True, budget=5)
    document = result.to_dict()
    assert document == json.loads(result.to_json())
    for name in document.keys() - {"format_version", "version", "added"}:
        assert getattr(result, name) == document[name]
    assert document["version"] == gw.__version__


def test_the_library_settles_defaults_and_refusals():
    assert gw.leaders(PATH, k=1).method == "refine"
    assert gw.solve(PATH, [0], candidates=[2, 3], target=0.2).target_reached
    with pytest.raises(gw.Error, match="^k is for solve, leaders and compare, not for evaluate"):
        gw.evaluate(PATH, [0], k=1)


def test_no_edges_are_an_empty_frame():
    with pytest.warns(gw.Notice, match="nothing is chosen"):
        frame = gw.solve(GRAPH, ["n0"], 0, budget=5).to_dataframe()
    assert frame.empty and "target" in frame.columns


def test_compare(tmp_path):
    options = {"random_grounded": 2, "k": 3, "trials": 2, "csv": tmp_path / "curves.csv"}
    comparison = gw.compare(GRAPH, methods=["fast", "degree"], **options)
    runs = [(result.trial, result.method) for result in comparison.results]
    assert runs == [(1, "fast"), (1, "degree"), (2, "fast"), (2, "degree")]
    for result in comparison.results:
        assert result.lambda_final == dense_lambda(GRAPH, result.grounded, rows_of(result.added))
    pd.testing.assert_frame_equal(comparison.to_dataframe(), pd.read_csv(options["csv"]))
    assert "<svg" in comparison.to_html()


def test_a_notebook_shows_the_report_in_a_frame():
    result = gw.solve(nx.path_graph(["<b>", '"', "c", "d"]), ["<b>"], 1)
    shown = result._repr_html_()
    assert shown.startswith("<iframe") and shown.count("<") == 2
    assert html.unescape(shown.split('"')[1]) == result.to_html()
    assert "λ after" in repr(result)
    plain = gw.solve(PATH, [0], 1, keep_drawing=False)
    assert plain.to_html().count("<svg") < result.to_html().count("<svg")


def test_results_and_errors_can_be_pickled():
    result = gw.solve(nx.grid_2d_graph(3, 3), [(0, 0)], 2)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.added, str(copy), copy._repr_html_()) == (result.added, str(result), None)
    error = pickle.loads(pickle.dumps(gw.Error("gone", 3)))
    assert (str(error), error.kind) == ("gone", 3)


def test_exported_ids_follow_the_schema_and_labels_stay(tmp_path):
    labels = [
        "(0, 0)",
        "a b",
        "a_x0020_b",
        "_x0028(",
        "(x0028_",
        "5 €",
        "m²",
        "😀",
        "<&>",
        "x_y:1.5",
    ]
    labels += ["Müller", "東京"]
    path = tmp_path / "g.graphml"
    gw.solve(nx.path_graph(labels), labels[:1], 1, export=path)
    ids = {label: node for node, label in nx.read_graphml(path).nodes(data="label")}
    assert set(ids) == set(labels) and ids["(0, 0)"] == "_x0028_0_x002C__x0020_0_x0029_"
    assert [ids[label] for label in labels[-3:]] == labels[-3:]
    assert all(re.fullmatch(r"[\w.:-]+", ids[label], re.ASCII) for label in labels[:-2])
    assert gw.info(path, labels="name").edges == len(labels)
    assert gw.evaluate(path, labels[:1], labels="name").lambda_final > 0


def test_files(tmp_path):
    names = {"output": "e.tsv", "result": "r.json", "report": "r.html", "eigenvector": "v.csv"}
    files = {option: tmp_path / name for option, name in {**names, "export": "g.graphml"}.items()}
    result = gw.solve(GRAPH, ["n0"], 2, **files)
    assert files["result"].read_text() == result.to_json()
    assert files["report"].read_text() == result.to_html()
    assert pd.read_csv(files["output"], sep="\t").target.tolist() == [
        e.target for e in result.added
    ]
    assert len(pd.read_csv(files["eigenvector"])) == len(GRAPH) - 1
    assert set(nx.read_graphml(files["export"])) == set(GRAPH)
    gw.convert(GRAPH, tmp_path / "graph.gwb")
    again = gw.evaluate(tmp_path / "graph.gwb", ["n0"], edges=files["output"])
    assert again.lambda_final == pytest.approx(result.lambda_final, rel=1e-5)


def test_progress_cancel_and_checkpoint(tmp_path):
    heard = []
    options = {"checkpoint": tmp_path / "saved", "quiet": True}
    first = gw.solve(
        GRAPH, ["n0"], 6, progress=heard.append, cancel=lambda: heard[-1].done == 2, **options
    )
    assert first.cancelled and [step.done for step in heard if not step.phase] == [0, 1, 2]
    second = gw.solve(GRAPH, ["n0"], 6, **options)
    assert (second.resumed_edges, len(second.added)) == (2, 6)


def test_what_a_callable_raises_comes_out(tmp_path):
    with pytest.raises(ZeroDivisionError):
        gw.solve(GRAPH, ["n0"], 3, progress=lambda _: 1 / 0, output=tmp_path / "edges.csv")
    assert not list(tmp_path.iterdir())


def test_a_callable_may_call_the_package():
    inner = []
    gw.solve(GRAPH, ["n0"], 1, progress=lambda _: inner.append(gw.evaluate(PATH, [0])))
    assert inner[-1].lambda_final == dense_lambda(PATH, [0])


@pytest.mark.parametrize(
    ("graph", "options", "kind", "words"),
    [
        ("absent.csv", {}, 3, "absent.csv"),
        (b"absent\xff.csv", {}, 3, "absent"),
        ("a\0b", {}, 2, "file's name"),
        ("absent.csv", {"method": "fats"}, 2, "no method 'fats'"),
        (PATH, {"grounded": [77]}, 2, "77"),
        (PATH, {"grounded": [[0]]}, 2, r"\[0\]"),
        (PATH, {"grounded": []}, 2, "name the grounded nodes"),
        (PATH, {"k": None}, 2, "k is required"),
        (PATH, {"k": -1}, 2, "k is -1"),
        (PATH, {"k": 1.5}, 2, "k needs a whole number, not 1.5"),
        (PATH, {"k": 2**70}, 2, "k needs a whole number"),
        (PATH, {"seed": -1}, 2, "from 0 up"),
        (PATH, {"certify": "no"}, 2, "True or False"),
        (PATH, {"certfy": True}, 2, "did you mean certify"),
        (PATH, {"gain": 1}, 2, "gain= is for leaders, evaluate, .* not for solve"),
        (PATH, {"condense": True, "no_condense": True}, 2, "contradict"),
        (PATH, {"directed": True, "undirected": True}, 2, "directed=True and undirected=True"),
        (PATH, {"edges": [(0,)]}, 2, "edge 0 of edges"),
        (PATH, {"edges": 5}, 2, "cannot use edges"),
        (PATH, {"edges": [(0, 3, "x")]}, 2, "the weight of edge 0 of edges"),
        (PATH, {"candidates": []}, 2, "empty"),
        (PATH, {"coordinates": {0: 1}}, 2, "cannot use coordinates"),
        (PATH, {"output": "absent/edges.csv"}, 3, "absent"),
        (PATH, {"output": 3}, 2, "file's name"),
        (PATH, {"output": "one.csv", "edges": "./one.csv"}, 2, "would overwrite"),
        (PATH, {"comm": 0}, 2, "mpi4py communicator"),
        (PATH, {"progress": 3}, 2, "needs a function"),
        (PATH, {"weight": "length"}, 2, "no edge has the attribute 'length'"),
        (PATH, {"format": "gml"}, 2, "in memory"),
        (PATH, {"petsc_options": "-options_file absent"}, 2, "cannot read 'absent'"),
        (None, {}, 2, "NoneType"),
        (io.StringIO("0 1"), {}, 2, "StringIO"),
        (nx.Graph(), {}, 2, "empty"),
        ([], {}, 2, "empty"),
        ({(0, 1): 2.0}, {}, 2, "type dict"),
        ([0, 1], {}, 2, "edge 0 is 0"),
        ([([0], 1)], {}, 2, "unhashable"),
        ([(0, 1, -2)], {"weighted": True}, 3, "row 0: .* -2 is negative.*absolute_weights=True"),
        ([(0, 1, "x")], {"weighted": True}, 3, "the weight 'x' is not a number"),
        (np.array([[0, 1, 2], [1, 2, np.nan]]), {"weighted": True}, 3, "row 1: .*weight"),
        (nx.Graph([(0, 1, {"weight": np.nan})]), {}, 3, "nan"),
        (np.array([[0, 1], [1, 2], [2, np.nan]]), {}, 3, "row 2: expected two node labels"),
        (np.ones((2, 5)), {}, 2, "Transpose"),
        (sparse.eye(3, 4), {}, 2, "3 by 4"),
        (sparse.eye(3, dtype=complex), {}, 2, "real numbers"),
        (pd.DataFrame({"a": [0]}), {}, 3, "two node labels"),
        (
            pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}),
            {},
            3,
            "row 1: expected two node labels",
        ),
        (pd.DataFrame({"a": [0], "b": [1]}), {"weight": "w"}, 2, "its columns are a, b"),
    ],
)
def test_bad_input_is_an_error_that_names_the_cause(graph, options, kind, words):
    with pytest.raises(gw.Error, match=words) as caught:
        gw.solve(graph, **{"grounded": [0], "k": 1, **options})
    assert caught.value.kind == kind
    assert gw.evaluate(PATH, [0]).lambda_final == dense_lambda(PATH, [0])


def test_a_network_is_not_read_again():
    network = gw.Network(random_graph(0), weighted=True)
    assert gw.info(network, weighted=True).nodes == network.info.nodes == 24
    with pytest.raises(gw.Error, match="give directed to groundwire.Network"):
        gw.info(network, directed=True)


def test_leaders_go_back_in():
    result = gw.leaders(nx.path_graph(8), k=2)
    again = gw.evaluate(nx.path_graph(8), result.leaders)
    assert again.lambda_final == pytest.approx(result.lambda_final, rel=1e-5)


def test_flags_are_truth_values():
    assert len(gw.evaluate(nx.path_graph(4), [0], eigenvector=np.True_).eigenvector) == 3
    with pytest.raises(gw.Error, match="no_condense needs True or False"):
        gw.evaluate(nx.path_graph(4), [0], no_condense="no")


def test_a_path_may_start_at_home(tmp_path, monkeypatch):
    network = gw.Network(nx.path_graph(4))
    monkeypatch.setenv("HOME", str(tmp_path))
    network.write("~/path.txt")
    assert (tmp_path / "path.txt").exists() and gw.info("~/path.txt").edges == 3
