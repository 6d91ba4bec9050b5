"""Runs under mpirun."""

import os
import signal

import groundwire as gw
import networkx as nx
import numpy as np
import pytest
from graphs_test import FORMS, table_of
from mpi4py import MPI
from reference import check_vector, dense_lambda, random_graph, rows_of
from system_test import change_at_random

WORLD = MPI.COMM_WORLD
IS_LAST = WORLD.rank == WORLD.size - 1
PATH = nx.path_graph(12)


@pytest.fixture(autouse=True)
def still_works_afterwards():
    yield
    assert gw.evaluate(PATH, [0]).lambda_final == dense_lambda(PATH, [0])


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("form", ["networkx", "csr", "array", "frame"])
def test_all_ranks_give_the_whole_graph(form, directed):
    graph = random_graph(1, directed=directed)
    result = gw.solve(FORMS[form](graph), [0], 2, weighted=True, directed=directed, comm=WORLD)
    assert result.ranks == WORLD.size > 1
    assert result.lambda_final == dense_lambda(graph, [0], rows_of(result.added), "weight")


def test_the_order_of_a_graph_may_differ():
    graph = random_graph(2, name=lambda node: (node, "x"))
    edges = [(t, s, data) for s, t, data in graph.edges(data=True)]
    mine = nx.Graph(edges[::-1]) if IS_LAST else graph
    result = gw.evaluate(mine, [(0, "x")], weighted=True, eigenvector=True)
    check_vector(result.eigenvector, graph, [(0, "x")], weight="weight")


@pytest.mark.parametrize("name", [int, "n{}".format])
def test_each_rank_gives_a_part(name):
    graph = random_graph(3, name=name)
    part = list(graph.edges(data="weight"))[WORLD.rank :: WORLD.size - 1] if not IS_LAST else []
    result = gw.solve(part, [name(0)], 2, weighted=True, distributed=True)
    assert result.lambda_final == dense_lambda(graph, [name(0)], rows_of(result.added), "weight")


def test_each_rank_gives_a_part_of_a_frame():
    graph = random_graph(4, name="n{}".format)
    part = FORMS["frame"](graph)[WORLD.rank :: WORLD.size]
    result = gw.evaluate(part, ["n0"], distributed=True)
    assert result.lambda_final == dense_lambda(graph, ["n0"], weight="weight")


def test_the_order_of_columns_may_differ():
    graph = random_graph(4, name="n{}".format)
    frame = FORMS["frame"](graph)
    result = gw.evaluate(frame.iloc[:, ::-1] if IS_LAST else frame, ["n0"], eigenvector=True)
    check_vector(result.eigenvector, graph, ["n0"], weight="weight")


def test_a_question_is_asked_on_all():
    with pytest.raises(gw.Error, match='weight="length"'):
        gw.evaluate(FORMS["frame"](random_graph(4)).drop(columns="weight"), [0])


def test_parts_are_not_taken_for_the_whole():
    part = table_of(random_graph(3))[WORLD.rank :: WORLD.size][:8]
    with pytest.raises(gw.Error, match="distributed=True"):
        gw.info(part)


def test_groups_work_apart():
    for _ in range(2):
        group = WORLD.Split(WORLD.rank % 2)
        graph = nx.path_graph(10 + WORLD.rank % 2)
        network, size = gw.Network(graph, comm=group), group.size
        group.Free()
        result = gw.evaluate(network, [0])
        assert (result.ranks, result.lambda_final) == (size, dense_lambda(graph, [0]))
    assert gw.evaluate(PATH, [WORLD.rank], comm=MPI.COMM_SELF).grounded == [WORLD.rank]
    with pytest.raises(gw.Error, match="COMM_NULL"):
        gw.info(PATH, comm=MPI.COMM_NULL)


@pytest.mark.parametrize(
    ("graph", "options", "words"),
    [
        (np.ones((5, 6)), {}, "shape"),
        ("gen:road:100", {}, "some ranks give a path"),
        (PATH, {"k": "two"}, "k needs a whole number"),
        (PATH, {"k": 2}, "differ between the ranks"),
        (PATH, {"edges": [3]}, "edge 0 of edges"),
        (PATH, {"output": "edges.csv"}, "differ between the ranks"),
        (PATH, {"eigenvector": True}, "differs between the ranks"),
    ],
)
def test_one_ranks_fault_is_raised_on_all(graph, options, words):
    with pytest.raises(gw.Error, match=words) as caught:
        gw.solve(
            graph if IS_LAST else PATH, **{"grounded": [0], "k": 1, **(options if IS_LAST else {})}
        )
    assert caught.value.kind == 2


def test_one_ranks_interrupt_stops_all(tmp_path):
    path = WORLD.bcast(tmp_path) / "r.json"

    def interrupt(progress):
        if IS_LAST and progress.done == 2:
            os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt) as caught:
        gw.solve(PATH, [0], 8, progress=interrupt, result=path)
    assert len(caught.value.result.added) == 2
    assert WORLD.bcast(caught.value.result.to_json()) == path.read_text()


def test_files_are_written_once(tmp_path):
    folder = WORLD.bcast(tmp_path)
    result = gw.solve(PATH, [0], 2, result=folder / "r.json", eigenvector=folder / "v.csv")
    assert WORLD.bcast(result.to_json()) == (folder / "r.json").read_text()
    assert len((folder / "v.csv").read_text().splitlines()) == len(PATH)


@pytest.mark.parametrize("directed", [False, True])
def test_a_system(directed):
    change_at_random(7, directed, steps=15, comm=WORLD)
