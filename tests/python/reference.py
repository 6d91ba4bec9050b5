"""Seeded graphs, and λ by a dense solve that shares nothing with the package."""

import random

import networkx as nx
import numpy as np
import pytest


def random_graph(seed, size=24, name=lambda node: node, directed=False):
    """Connected, and strongly so if directed, with weights and lengths."""
    draw = random.Random(seed)
    graph = nx.DiGraph() if directed else nx.Graph()
    pairs = [(node, (node + 1) % size) for node in range(size)]
    pairs += [draw.sample(range(size), 2) for _ in range(size // 2)]
    for source, target in pairs:
        graph.add_edge(
            name(source), name(target), weight=draw.uniform(0.2, 3), length=draw.uniform(1, 9)
        )
    return graph


def grounded_laplacian(graph, grounded, added=(), weight=None, gain=None):
    """Returns the followers too. `added` has rows of source, target and weight."""
    followers = [node for node in graph if gain or node not in grounded]
    row = {node: place for place, node in enumerate(followers)}
    edges = [(s, t, data[weight] if weight else 1) for s, t, data in graph.edges(data=True)]
    arcs = [*edges, *added]
    if not graph.is_directed():
        arcs += [(t, s, w) for s, t, w in arcs]
    matrix = np.diag([float(gain if node in grounded else 0) for node in followers])
    for source, target, strength in arcs:
        if target in row:
            matrix[row[target], row[target]] += strength
            if source in row:
                matrix[row[target], row[source]] -= strength
    return matrix, followers


def dense_lambda(*arguments, **keywords):
    """Compares equal to the smallest eigenvalue."""
    matrix, _ = grounded_laplacian(*arguments, **keywords)
    return pytest.approx(np.linalg.eigvals(matrix).real.min(), rel=1e-5, abs=1e-11)


def rows_of(edges):
    return [(edge.source, edge.target, edge.weight) for edge in edges]


def check_vector(vector, graph, grounded, added=(), weight=None):
    matrix, followers = grounded_laplacian(graph, grounded, added, weight)
    assert set(vector) == set(followers)
    expected = np.abs(np.linalg.eigh(matrix)[1][:, 0])
    assert [vector[node] for node in followers] == pytest.approx(expected, abs=2e-3)
