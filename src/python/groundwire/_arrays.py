"""From NetworkX graphs and matrices to the library's columns of numbers."""

import enum
import numbers
import zlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import Error, to_number
from ._kinds import is_networkx, is_view, shows_one_attribute
from ._nodes import Nodes
from ._tables import mixed

Reading = Mapping[str, Any]
Attributes = Sequence[Mapping[Any, Any]]


class Direction(enum.IntEnum):
    UNSTATED = 0
    DIRECTED = 1
    UNDIRECTED = 2


@dataclass
class EdgeArrays:
    """The struct of include/groundwire/detail/arrays.hpp, and what only Python keeps."""

    sources: NDArray[np.int64]
    targets: NDArray[np.int64]
    names: Nodes
    weights: NDArray[np.float64] = field(default_factory=lambda: np.empty(0))
    missing: NDArray[np.bool_] = field(default_factory=lambda: np.empty(0, bool))
    nodes: int = 0
    direction: Direction = Direction.UNSTATED
    is_matrix: bool = False
    weight_name: str = ""
    other_numbers: list[tuple[str, float, float]] = field(default_factory=list)
    """The name, the least and the most of each attribute that could be the weight."""
    is_multigraph: bool = False
    has_default_weight: bool = False

    @property
    def labels(self) -> list[str]:
        return self.names.labels()

    def is_empty(self) -> bool:
        return len(self.sources) == 0 and self.nodes == 0 and not self.labels

    def digest(self) -> tuple[int, int, int]:
        """The same for the same graph, in whatever order its nodes and edges come."""
        ends = np.stack([self.sources, self.targets])
        if labels := self.labels:
            ends = np.array([zlib.crc32(label.encode()) for label in labels], np.int64)[ends]
        if self.direction == Direction.UNDIRECTED:
            ends.sort(axis=0)
        edges = mixed(mixed(ends[0].view(np.uint64)) + ends[1].view(np.uint64))
        if len(self.weights):
            edges = mixed(edges + self.weights.view(np.uint64))
        return int(edges.sum()), self.nodes, len(labels)

    def drop_all(self) -> None:
        """For a rank that leaves the graph to another."""
        self.sources = self.targets = np.empty(0, np.int64)
        self.weights, self.missing = np.empty(0), np.empty(0, bool)
        self.nodes, self.names = 0, Nodes()


def _integers(values: Any) -> NDArray[np.int64]:
    return np.ascontiguousarray(values, np.int64)


def _numeric_attributes(data: Attributes) -> dict[Hashable, list[float]]:
    found: dict[Hashable, list[float]] = {}
    for attributes in data:
        for name, value in attributes.items():
            if isinstance(value, numbers.Real) and not isinstance(value, bool):
                found.setdefault(name, []).append(float(value))
    return found


def _find_weight(
    arrays: EdgeArrays, graph: Any, data: Attributes, reading: Reading
) -> Hashable | None:
    """The attribute that holds the weights. If that is in doubt, the library is left to ask."""
    name = reading.get("weight", "weight")
    if any(name in attributes for attributes in data):
        return name
    numeric = _numeric_attributes(data)
    if "weight" in reading:
        if data and not reading.get("distributed"):
            known = f"; choose from {', '.join(map(repr, numeric))}" if numeric else ""
            raise Error(f"no edge has the attribute {name!r}{known}")
        return name
    names = [name for name in numeric if str(name).lower() == "weight"]
    is_asked_for = reading.get("weighted") or reading.get("invert_weights")
    if not names and is_asked_for:
        names = list(numeric)
    if len(names) == 1:
        return names[0]
    if shows_one_attribute(graph):
        names = list(numeric)
    # A file's reader takes these for weights, and NetworkX does not.
    names = names or [n for n in numeric if str(n).lower() in ("weights", "edge_weight", "value")]
    arrays.other_numbers = [(str(name), min(numeric[name]), max(numeric[name])) for name in names]
    return None


def from_networkx(
    graph: Any, edges: Sequence[tuple[Any, Any, Any]], reading: Reading
) -> EdgeArrays:
    """`graph` may also be a view of a graph's edges."""
    if is_networkx(graph):
        nodes, is_directed, is_multigraph = graph, graph.is_directed(), graph.is_multigraph()
    else:
        nodes = dict.fromkeys(end for edge in edges for end in edge[:2])
        is_multigraph = is_view(graph, "OutMultiEdgeView", "OutMultiEdgeDataView")
        is_directed = not is_view(
            graph, "EdgeView", "EdgeDataView", "MultiEdgeView", "MultiEdgeDataView"
        )
    places = {node: place for place, node in enumerate(nodes)}
    arrays = EdgeArrays(
        _integers([places[edge[0]] for edge in edges]),
        _integers([places[edge[1]] for edge in edges]),
        Nodes(places),
        direction=Direction.DIRECTED if is_directed else Direction.UNDIRECTED,
        is_multigraph=is_multigraph,
        has_default_weight=True,
    )
    name = (
        None
        if reading.get("unweighted")
        else _find_weight(arrays, graph, [e[2] for e in edges], reading)
    )
    if name is not None:
        weights = [edge[2].get(name) for edge in edges]
        arrays.weight_name = str(name)
        arrays.missing = np.array([weight is None for weight in weights], bool)
        arrays.weights = np.array(
            [
                1.0 if weight is None else to_number(weight, f"the weight of edge {index}")
                for index, weight in enumerate(weights)
            ]
        )
    return arrays


def _check_square(shape: tuple[int, ...], kind: str) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise Error(f"the matrix is {' by '.join(map(str, shape))}; it must be square")
    if kind not in "biuf":
        raise Error("the matrix must have real numbers; take their absolute values, or convert it")


def _from_entries(
    size: int, entries: tuple[Any, Any, Any], is_symmetric: bool, reading: Reading
) -> EdgeArrays:
    rows, columns, values = entries
    if is_symmetric:
        upper = rows <= columns
        rows, columns, values = rows[upper], columns[upper], values[upper]
    arrays = EdgeArrays(
        _integers(rows),
        _integers(columns),
        Nodes(are_integers=True),
        nodes=size,
        direction=Direction.UNDIRECTED if is_symmetric else Direction.DIRECTED,
        is_matrix=True,
    )
    if reading.keys() & {"weighted", "invert_weights", "distributed"} or np.any(values != 1):
        arrays.weights = np.ascontiguousarray(values, np.float64)
    return arrays


def from_sparse(matrix: Any, reading: Reading) -> EdgeArrays:
    _check_square(matrix.shape, matrix.dtype.kind)
    matrix = matrix.tocsr()
    if not matrix.has_canonical_format or np.isnan(matrix.data).any():
        matrix = matrix.copy()
        matrix.data[np.isnan(matrix.data)] = 0
        matrix.sum_duplicates()
    is_symmetric = not reading.get("distributed") and (matrix != matrix.T).nnz == 0
    listed = matrix.tocoo(copy=False)
    entries = (listed.row, listed.col, listed.data)
    return _from_entries(matrix.shape[0], entries, is_symmetric, reading)


def from_dense(matrix: NDArray[Any], reading: Reading) -> EdgeArrays:
    _check_square(matrix.shape, matrix.dtype.kind)
    rows, columns = np.nonzero(matrix)
    is_symmetric = not reading.get("distributed") and np.array_equal(matrix, matrix.T)
    return _from_entries(len(matrix), (rows, columns, matrix[rows, columns]), is_symmetric, reading)
